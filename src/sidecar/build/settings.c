#include "sidecar/build/settings.h"

static bool is_usable(const struct settings *settings)
{
    return (settings->type_id == TYPE_AUTO || index_type_with_id(settings->type_id)) &&
           settings->segment_size <= INDEX_MAX_TEXT &&
           (settings->segment_size == 0 || settings->segment_size >= MIN_SEGMENT_SIZE);
}

enum status choose_settings(struct draft *draft, int store, const struct build_options *options)
{
    struct stat info;
    if (stat(draft->path, &info) != 0)
        return status_from_errno();
    struct settings *settings = &draft->settings;
    *settings = (struct settings){.type_id = TYPE_AUTO, .pack_below = DEFAULT_PACK_BELOW};
    enum status opened = catalog_open(store, draft->key.text, info.st_uid, &draft->old);
    if (status_is_shortage(opened))
        return opened;
    if (opened == STATUS_OK && is_usable(&draft->old->header.settings))
        *settings = draft->old->header.settings;

    if (options->given & GIVEN_TYPE)
        settings->type_id = options->settings.type_id;
    if (options->given & GIVEN_SEGMENT_SIZE)
        settings->segment_size = options->settings.segment_size;
    if (options->given & GIVEN_PACK_BELOW)
        settings->pack_below = options->settings.pack_below;
    if (options->given & GIVEN_MEMORY)
        settings->memory = options->settings.memory;
    if (options->given & GIVEN_APPEND_ONLY)
        settings->append_only = options->settings.append_only;
    if (options->given & GIVEN_LEAN)
        settings->lean = options->settings.lean;

    if (options->given & GIVEN_DECOMPRESS)
        settings->decode.decompress = options->settings.decode.decompress;
    if (options->given & GIVEN_ENCODING)
        memcpy(settings->decode.encoding, options->settings.decode.encoding, ENCODING_NAME_SIZE);

    struct byte_array *rules = &draft->globs.rules;
    if (options->globs->rules.count > 0 || !draft->old)
        return bytes_append(rules, options->globs->rules.items, options->globs->rules.count);
    if (catalog_bytes(draft->old, TABLE_GLOBS, rules) == STATUS_NO_MEMORY)
        return STATUS_NO_MEMORY;
    if (rules->count > 0 && rules->items[rules->count - 1] != '\0')
        rules->count = 0;
    return STATUS_OK;
}
