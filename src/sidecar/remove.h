/* Deleting sidecars. */
#ifndef IDXGREP_SIDECAR_REMOVE_H
#define IDXGREP_SIDECAR_REMOVE_H

#include "base/status.h"

/* Delete a file's own sidecar, even if the file is gone; or, for a folder, every sidecar in its
 * store. The store goes too if nothing else is in it. STATUS_UNINDEXED if there was none. */
enum status remove_index(const char *path, const char *index_dir);

#endif
