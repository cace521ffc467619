#include "index/index.h"

const struct index_type *const index_types[] = {
    &words_type, &fm_type, &fm_flat_type, &rlfm_type, &r_type, &lz78_type, &lz77_type, NULL,
};

void index_close(struct index *index)
{
    if (index && index->type->close)
        index->type->close(index);
    free(index);
}

enum status index_accept(struct index *made, struct index **index)
{
    enum status status = made->in->status;
    if (status == STATUS_OK)
        *index = made;
    else
        free(made);
    return status;
}

const struct index_type *index_type_named(const char *name)
{
    const struct index_type *const *type = index_types;
    while (*type && strcmp((*type)->name, name) != 0)
        type++;
    return *type;
}

const struct index_type *index_type_with_id(uint32_t id)
{
    const struct index_type *const *type = index_types;
    while (*type && (*type)->id != id)
        type++;
    return *type;
}
