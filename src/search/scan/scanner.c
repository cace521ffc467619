#include "search/scan/scanner.h"

#include "base/costs.h"
#include "base/memory.h"
#include "base/threads.h"
#include "os/string.h"

#define SHORT_LOOK_BACK ((size_t)256)

/* Fresh memory is dearer than reading into the same again, so a job's buffer is used only as far as
 * the whole scan repays: ranges are gathered up to this share of it. */
#define JOB_SHARE 2048
#define SMALLEST_JOB (16 * KIB)

enum {
    MAX_PARTS = 64
};

/* A range, or as much of one as fits a block. A part owns the lines that end in it. */
struct part {
    const struct range *range;
    uint64_t begin;
    uint64_t end;
    bool is_hole; /* so that it need not be read: each of its bytes ends an empty line */
    struct block block;
};

struct scan_job {
    size_t part_count;
    struct part parts[MAX_PARTS];
    struct runs runs;
    /* Room to look back, and then the parts, each with a byte for a missing line end. */
    _Alignas(64) uint8_t bytes[MATCH_SLACK + 2 * BLOCK_SIZE + MAX_PARTS + MATCH_SLACK];
};

struct scan {
    struct scanner *scanner;
    const struct text *text;
    const struct range *range; /* the next to be handed out, from `produced` on */
    const struct range *ranges_end;
    uint64_t produced;
    size_t job_size;
    bool looks_ahead; /* for a NUL that ripgrep would read together with a block's last lines */
    bool skips_holes;
    bool selects_empty;     /* lines; set only if it skips holes */
    struct byte_range hole; /* the first that ends after `produced`, once it has been sought */
    struct text_share shares[SEARCH_MAX_THREADS]; /* by worker */
    uint64_t reported;                            /* where the last block ended */
};

static struct scan_job *use_job(struct scanner *scanner, size_t slot)
{
    scanner->jobs_used = MAX(scanner->jobs_used, slot + 1);
    return &scanner->jobs[slot];
}

/* Where a hole ends that starts before `begin`, if that is at least a block away; otherwise 0. */
static uint64_t end_of_hole(struct scan *scan, uint64_t begin, uint64_t limit)
{
    if (!scan->skips_holes || begin == 0)
        return 0;
    if (scan->hole.end < begin)
        text_next_hole(scan->text, begin - 1, &scan->hole.begin, &scan->hole.end);
    uint64_t end = MIN(scan->hole.end, limit);
    end -= end % BLOCK_SIZE;
    return scan->hole.begin < begin && end >= begin + BLOCK_SIZE ? end : 0;
}

static enum status produce(void *context, size_t slot)
{
    struct scan *scan = context;
    /* The second test ends the scan whatever ranges a damaged index has made up. */
    if (scan->range == scan->ranges_end || scan->produced >= scan->text->length)
        return STATUS_END;
    struct scan_job *job = use_job(scan->scanner, slot);
    size_t count = 0;
    for (uint64_t used = 0; scan->range < scan->ranges_end && count < MAX_PARTS;) {
        const struct range *range = scan->range;
        uint64_t begin = MAX(scan->produced, range->begin);
        /* Cutting at multiples of the size shows a part all the NULs that bear on its lines. */
        uint64_t end =
            range->end - begin <= BLOCK_SIZE ? range->end : begin - begin % BLOCK_SIZE + BLOCK_SIZE;
        if (count > 0 && (used + (end - begin) > scan->job_size || begin > range->begin))
            break;
        uint64_t hole_end = begin > range->begin ? end_of_hole(scan, begin, range->end) : 0;
        used += end - begin;
        end = MAX(end, hole_end);
        job->parts[count++] = (struct part){range, begin, end, .is_hole = hole_end > 0};
        scan->produced = end;
        scan->range += end == range->end;
    }
    job->part_count = count;
    return STATUS_OK;
}

/* Read back from `bytes`, which lies at part->begin, to the start of the line; false if that is
 * more than a block away. The first SHORT_LOOK_BACK bytes of the way are there already. */
static bool look_back(const struct scan_options *options, const struct text *text,
                      struct part *part, uint8_t *bytes, size_t *distance)
{
    uint64_t available = part->begin - part->range->begin;
    for (size_t reach = SHORT_LOOK_BACK;; reach = MIN(reach * 32, BLOCK_SIZE)) {
        size_t length = (size_t)MIN(reach, available);
        size_t got = length;
        if (reach > SHORT_LOOK_BACK)
            part->block.status =
                text_read(text, part->begin - length, bytes - length, length, &got);
        if (got < length)
            return false;
        block_prepare(&part->block, options, bytes - length, length, part->begin - length);
        const uint8_t *end = os_memrchr(bytes - length, options->line_end, length);
        *distance = end ? (size_t)(bytes - end) - 1 : length;
        if (end || length == available)
            return true;
        if (reach == BLOCK_SIZE)
            return false;
    }
}

/* Read a part to `bytes`, and make a block of its lines. If the first of them starts too far back,
 * the block begins after it. If no line ends in the part, the block is left without bytes. */
static void read_part(const struct scan_options *options, const struct text *text,
                      struct part *part, uint8_t *bytes)
{
    struct block *block = &part->block;
    size_t before = (size_t)MIN(part->begin - part->range->begin, SHORT_LOOK_BACK);
    size_t wanted = (size_t)(part->end - part->begin);
    size_t got;
    *block = (struct block){.offset = part->begin,
                            .lines_before = UNKNOWN_LINE,
                            .first_nul = NO_OFFSET,
                            .is_unmapped = text->reader};
    block->status = text_read(text, part->begin - before, bytes - before, before + wanted, &got);
    if (got <= before)
        return;
    size_t length = got - before;
    if (length < wanted || part->end == part->range->end) {
        block_from_lines(block, options, bytes, length);
    } else {
        block->lines = block_prepare(block, options, bytes, length, part->begin);
        if (block->lines == 0)
            return;
        block->length =
            (size_t)((uint8_t *)os_memrchr(bytes, options->line_end, length) - bytes) + 1;
    }
    size_t distance;
    if (look_back(options, text, part, bytes, &distance)) {
        block->bytes = bytes - distance;
        block->offset -= distance;
        block->length += distance;
        return;
    }
    size_t skipped = (size_t)((uint8_t *)os_rawmemchr(bytes, options->line_end) - bytes) + 1;
    block->bytes = bytes + skipped;
    block->offset += skipped;
    block->length -= skipped;
    block->lines--;
}

static void look_ahead(const struct scan_options *options, const struct text *text,
                       struct part *part, const struct runs *runs)
{
    struct block *block = &part->block;
    if (block->status != STATUS_OK || block->first_nul != NO_OFFSET ||
        (block->run_count == 0 && !options->rg.passthru))
        return;
    size_t last_end = options->after ? block->length : runs->items[runs->count - 1].end;
    block->status =
        text_find_nul(text, part->end, block->offset + last_end + RG_READ_SIZE, &block->first_nul);
}

static void work(void *context, size_t slot, unsigned worker)
{
    struct scan *scan = context;
    struct scanner *scanner = scan->scanner;
    struct scan_job *job = &scanner->jobs[slot];
    uint8_t *bytes = job->bytes + MATCH_SLACK + BLOCK_SIZE;
    const struct text *text = text_share(scan->text, worker, &scan->shares[worker]);
    job->runs.count = 0;
    for (struct part *part = job->parts; part < job->parts + job->part_count; part++) {
        if (part->is_hole)
            continue;
        read_part(scanner->options, text, part, bytes);
        if (part->block.bytes && part->block.status == STATUS_OK)
            select_as(&scanner->matchers, worker, &part->block, scanner->options, &job->runs);
        if (scan->looks_ahead)
            look_ahead(scanner->options, text, part, &job->runs);
        bytes += part->end - part->begin + 1;
    }
}

/* Only one such line is in memory at a time, since this runs in turn. */
static enum status report_long_line(struct scan *scan, uint64_t end, struct matcher *matcher)
{
    struct scanner *scanner = scan->scanner;
    size_t length = (size_t)(end - scan->reported);
    uint8_t *buffer = large_alloc(length + 2 * (size_t)MATCH_SLACK + 1, 1);
    if (!buffer)
        return STATUS_NO_MEMORY;
    struct block block = {.offset = scan->reported,
                          .lines_before = UNKNOWN_LINE,
                          .first_nul = NO_OFFSET,
                          .is_unmapped = scan->text->reader};
    enum status status = text_read(scan->text, block.offset, buffer + MATCH_SLACK, length, &length);
    if (status == STATUS_OK) {
        block_from_lines(&block, scanner->options, buffer + MATCH_SLACK, length);
        scanner->runs.count = 0;
        block_select(&block, scanner->options, scanner->matchers.hidden, matcher, &scanner->runs);
        status = report_block(scanner->report, &block, &scanner->runs);
    }
    large_free(buffer);
    return status;
}

static enum status commit(void *context, size_t slot)
{
    struct scan *scan = context;
    struct report *report = scan->scanner->report;
    const struct scan_job *job = &scan->scanner->jobs[slot];
    for (const struct part *part = job->parts; part < job->parts + job->part_count; part++) {
        const struct block *block = &part->block;
        if (part->begin == part->range->begin) {
            report_skip_to(report, part->range->lines_before);
            scan->reported = part->begin;
        }
        if (part->is_hole) {
            report_empty_lines(report, part->end - part->begin, scan->selects_empty);
            scan->reported = part->end;
            continue;
        }
        if (!block->bytes) {
            TRY(block->status);
            continue;
        }
        report_nul(report, block->first_nul);
        if (block->offset > scan->reported)
            TRY(report_long_line(scan, block->offset, report->matcher));
        TRY(report_block(report, block, &job->runs));
        scan->reported = block->offset + block->length;
    }
    return STATUS_OK;
}

/* Where NULs end lines, a hole is empty lines, which need no look unless they are to be printed. */
static enum status weigh_holes(struct scan *scan)
{
    const struct scan_options *options = scan->scanner->options;
    bool nul_ends_line = options->line_end == '\0' || (options->binary != BINARY_AS_TEXT &&
                                                       !rg_holds_whole_text(options, false));
    if (!scan->text->is_sparse || !nul_ends_line)
        return STATUS_OK;
    uint8_t room[2 * MATCH_SLACK + 1] = {0};
    room[MATCH_SLACK] = options->line_end;
    struct span empty = {room + MATCH_SLACK, room + MATCH_SLACK + 1};
    struct span found;
    TRY(matcher_find_line(scan->scanner->report->matcher, empty, &found));
    scan->selects_empty = (found.begin != NULL) != options->invert;
    scan->skips_holes = !scan->selects_empty || wants_only_count(options);
    return STATUS_OK;
}

enum status scan_ranges(struct scanner *scanner, const struct text *text,
                        const struct range *ranges, size_t count)
{
    if (count == 0)
        return STATUS_OK;
    unsigned most = MIN(scanner->options->threads, SEARCH_MAX_THREADS);
    if (!scanner->jobs &&
        !(scanner->jobs = sparse_alloc((size_t)most * SLOTS_PER_THREAD, sizeof *scanner->jobs)))
        return STATUS_NO_MEMORY;
    struct scan scan = {
        .scanner = scanner, .text = text, .range = ranges, .ranges_end = ranges + count};
    const struct file_report *file = &scanner->report->file;
    scan.looks_ahead = nuls_end_lines(&file->nuls) && (!file->is_indexed || file->has_grown);
    TRY(weigh_holes(&scan));
    uint64_t length = ranges_length(ranges, count);
    uint64_t cost = count * READ_NS + scan_cost(scanner->matchers.pattern, length);
    cost += text->reader ? count * INFLATE_NS + length / KIB * INFLATE_NS_PER_KIB : 0;
    unsigned threads = threads_worth(cost, most);
    scan.job_size = (size_t)MIN(MAX(length / JOB_SHARE, SMALLEST_JOB), BLOCK_SIZE);
    size_t slots = (size_t)threads * (scan.job_size == SMALLEST_JOB ? 2 : SLOTS_PER_THREAD);
    enum status status =
        pipeline_run(&(struct pipeline){&scan, threads, slots, produce, work, commit, false});
    for (unsigned worker = 0; worker < threads; worker++)
        text_unshare(text, &scan.shares[worker]);
    return status;
}

void scanner_free(struct scanner *scanner)
{
    for (size_t i = 0; i < scanner->jobs_used; i++)
        ARRAY_FREE(&scanner->jobs[i].runs);
    large_free(scanner->jobs);
    matchers_free(&scanner->matchers);
    ARRAY_FREE(&scanner->buffer);
    ARRAY_FREE(&scanner->runs);
}
