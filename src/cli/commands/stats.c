#include "cli/commands/stats.h"

#include "cli/messages.h"

#include <inttypes.h>
#include <stdio.h>

static const char *const reasons[SCAN_REASON_COUNT] = {
    [SCAN_UNINDEXED] = "there is no index",
    [SCAN_INDEX_UNUSABLE] = "the index is stale or unusable",
    [SCAN_INDEX_DECLINED] = "--index=never was given",
    [SCAN_NO_LITERAL] = "the pattern requires no literal",
    [SCAN_INVERTED] = "-v needs the lines that do not match",
    [SCAN_CHEAPER] = "scanning is cheaper for this many hits",
};

static const char *const sources[] = {
    [FRESHNESS_WATCHER] = "watcher",
    [FRESHNESS_SWEEP] = "sweep",
    [FRESHNESS_TRUSTED] = "trusted",
};

static void print_plan(const struct search_stats *stats)
{
    uint64_t scans = 0;
    for (size_t i = 0; i < SCAN_REASON_COUNT; i++)
        scans += stats->scans[i];
    const char *with_index = scans ? "mixed" : "index";
    fprintf(stderr, "plan: %s\nwhy: ", stats->segments_answered ? with_index : "scan");
    const char *separator = "";
    if (stats->segments_answered) {
        fprintf(stderr, "the index narrowed %" PRIu64 " segment%s to %" PRIu64 " chunk%s",
                stats->segments_answered, plural(stats->segments_answered), stats->candidate_chunks,
                plural(stats->candidate_chunks));
        separator = "; ";
    }
    for (size_t i = 0; i < SCAN_REASON_COUNT; i++) {
        if (stats->scans[i] == 0)
            continue;
        fprintf(stderr, "%s%s (%" PRIu64 " scanned)", separator, reasons[i], stats->scans[i]);
        separator = "; ";
    }
    fputs(*separator ? "\n" : "there was nothing to read\n", stderr);
}

static void print_byte(unsigned byte)
{
    if (byte < ' ' || byte > '~' || byte == '"' || byte == '\\')
        fprintf(stderr, "\\x%02x", byte);
    else
        fputc((int)byte, stderr);
}

static void print_needle(const struct needle *needle)
{
    enum {
        LONGEST = 80
    };
    fputc('"', stderr);
    for (size_t i = 0; i < needle->length && i < LONGEST; i++) {
        const struct needle_class *class = unit_class(needle, needle->units[i]);
        if (!class) {
            print_byte(needle->units[i]);
            continue;
        }
        fputc('[', stderr);
        for (size_t choice = 0; choice < class->count; choice++)
            for (size_t n = 0; n < class->spellings[choice].length; n++)
                print_byte(class->spellings[choice].bytes[n]);
        fputc(']', stderr);
    }
    fputs(needle->length > LONGEST ? "\"..." : "\"", stderr);
}

static void print_byte_set(const struct byte_set *set)
{
    fputc('[', stderr);
    for (unsigned first = 0; first <= UINT8_MAX; first++) {
        if (!byte_set_has(set, (uint8_t)first))
            continue;
        print_byte(first);
        unsigned last = first;
        while (last < UINT8_MAX && byte_set_has(set, (uint8_t)(last + 1)))
            last++;
        if (last > first + 1) {
            fputc('-', stderr);
            print_byte(first = last);
        }
    }
    fputc(']', stderr);
}

static void print_shape(const struct word_shape *shape)
{
    for (size_t i = 0; i < shape->run_count; i++) {
        const struct shape_run *run = &shape->runs[i];
        print_byte_set(&run->bytes);
        if (run->most == SHAPE_UNBOUNDED)
            fprintf(stderr, "{%d,}", run->least);
        else if (run->most > run->least)
            fprintf(stderr, "{%d,%d}", run->least, run->most);
        else if (run->least > 1)
            fprintf(stderr, "{%d}", run->least);
    }
    if (!byte_set_is_empty(&shape->others)) {
        fputc('|', stderr);
        print_byte_set(&shape->others);
    }
}

void print_search_stats(const struct search_stats *stats, double seconds)
{
    print_plan(stats);
    fprintf(stderr, "literals: %zu\n", stats->literal_count - stats->shape_count);
    for (size_t i = 0; i < stats->literal_count && i < LITERALS_LISTED; i++) {
        const struct literal_stats *literal = &stats->literals[i];
        bool is_shape = literal->leaf->kind == QUERY_SHAPE;
        fputs(is_shape ? "shape: " : "literal: ", stderr);
        if (is_shape)
            print_shape(literal->leaf->shape);
        else
            print_needle(&literal->leaf->needle);
        if (literal->counted)
            fprintf(stderr, ", %" PRIu64 " places%s", literal->places,
                    literal->located ? ", located" : "");
        fputc('\n', stderr);
    }
    fprintf(stderr, "freshness: %s\n", sources[stats->freshness]);
    fprintf(stderr,
            "files: %" PRIu64 "\ntext bytes read: %" PRIu64 "\nindex bytes read: %" PRIu64
            "\ntime: %.6f s\n",
            stats->files, stats->text_bytes, stats->index_bytes, seconds);
}
