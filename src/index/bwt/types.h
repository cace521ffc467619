/* The index types that docs/format-bwt.md specifies. */
#ifndef IDXGREP_INDEX_BWT_TYPES_H
#define IDXGREP_INDEX_BWT_TYPES_H

#include "index/bwt/bwt.h"

extern const struct index_type fm_flat_type;
extern const struct index_type rlfm_type;
extern const struct index_type r_type;

#endif
