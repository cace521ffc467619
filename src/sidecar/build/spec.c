#include "sidecar/build/spec.h"

enum status target_locate(struct target *target, const char *path)
{
    target->given = path;
    target->path = realpath(path, NULL);
    struct stat info;
    if (!target->path || stat(target->path, &info) != 0)
        return status_from_errno();
    target->is_tree = S_ISDIR(info.st_mode);
    if (!target->is_tree && !S_ISREG(info.st_mode))
        return STATUS_NOT_REGULAR;
    size_t length = strlen(target->path);
    target->folder =
        strndup(target->path, target->is_tree ? length : path_parent_length(target->path, length));
    target->key =
        target->is_tree ? (struct store_name){TREE_KEY} : key_of_file(path_base(target->path));
    return target->folder ? STATUS_OK : STATUS_NO_MEMORY;
}

void target_free(struct target *target)
{
    free(target->path);
    free(target->folder);
}

static bool is_usable(const struct settings *settings)
{
    return (settings->type_id == TYPE_AUTO || index_type_with_id(settings->type_id)) &&
           settings->segment_size <= INDEX_MAX_TEXT &&
           (settings->segment_size == 0 || settings->segment_size >= MIN_SEGMENT_SIZE);
}

enum status choose_settings(struct spec *spec, int store, const struct build_options *options,
                            struct catalog **old)
{
    struct stat info;
    if (stat(spec->target.path, &info) != 0)
        return status_from_errno();
    struct settings *settings = &spec->settings;
    *settings = (struct settings){.type_id = TYPE_AUTO, .pack_below = DEFAULT_PACK_BELOW};
    enum status opened = catalog_open(store, spec->target.key.text, info.st_uid, old);
    if (status_is_shortage(opened))
        return opened;
    if (opened == STATUS_OK && is_usable(&(*old)->header.settings))
        *settings = (*old)->header.settings;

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
    if (options->given & GIVEN_GITIGNORE)
        settings->gitignore = options->settings.gitignore;
    if (options->given & GIVEN_DECOMPRESS)
        settings->decode.decompress = options->settings.decode.decompress;
    if (options->given & GIVEN_ENCODING)
        memcpy(settings->decode.encoding, options->settings.decode.encoding, ENCODING_NAME_SIZE);

    spec->ignore_rules = settings->gitignore ? &options->ignore_rules : NULL;
    struct byte_array *rules = &spec->globs.rules;
    if (options->globs->rules.count > 0 || !*old)
        return bytes_append(rules, options->globs->rules.items, options->globs->rules.count);
    if (catalog_bytes(*old, TABLE_GLOBS, rules) == STATUS_NO_MEMORY)
        return STATUS_NO_MEMORY;
    if (rules->count > 0 && rules->items[rules->count - 1] != '\0')
        rules->count = 0;
    return STATUS_OK;
}

struct recipe recipe_for(const struct spec *spec, const struct entry *file)
{
    /* Packing only files below half a segment keeps every pack but the last half full. */
    uint64_t pack_below = MIN(spec->settings.pack_below, spec->segment_limit / 2);
    return (struct recipe){
        .type_id = spec->settings.type_id,
        .segment_size = spec->settings.segment_size,
        .packed = spec->target.is_tree && !is_decoded(file) && file->stamp.size < pack_below,
        .decoded = is_decoded(file),
        .lean = spec->settings.lean && !is_decoded(file) && may_be_words(spec->settings.type_id),
    };
}
