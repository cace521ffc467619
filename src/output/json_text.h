/* Any bytes as JSON. */
#ifndef IDXGREP_OUTPUT_JSON_TEXT_H
#define IDXGREP_OUTPUT_JSON_TEXT_H

#include "output/buffer.h"

/* {"text":"..."} if they are UTF-8, and otherwise {"bytes":"..."} in base64. */
void json_text(struct output *out, const void *bytes, size_t length);

#endif
