/* Making and freeing a codec of any type. */
#include "decode/codec.h"

#include <stdlib.h>

enum status codec_new(const struct codec_type *type, uint64_t memory, struct codec **codec)
{
    assert(type->size >= sizeof **codec);
    *codec = NULL;
    if (memory < type->least_memory)
        return STATUS_ARCHIVE_TOO_LARGE;
    if (type->library)
        TRY(library_load(type->library));
    struct codec *made = calloc(1, type->size);
    if (!made)
        return STATUS_NO_MEMORY;
    *made = (struct codec){type, memory, codec_free};
    enum status status = type->init ? type->init(made) : STATUS_OK;
    if (status == STATUS_OK)
        *codec = made;
    else
        codec_free(made);
    return status;
}

void codec_free(struct codec *codec)
{
    if (codec && codec->type->finish)
        codec->type->finish(codec);
    free(codec);
}
