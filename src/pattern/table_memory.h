/* Memory for tables whose size follows the pattern's. */
#ifndef IDXGREP_PATTERN_TABLE_MEMORY_H
#define IDXGREP_PATTERN_TABLE_MEMORY_H

#include <stddef.h>

/* Like reallocarray from NULL, but on huge pages as far as the table fills them: page faults would
 * be most of the time that a big pattern takes to compile. The table goes back through free. */
void *table_alloc(size_t count, size_t size);

#endif
