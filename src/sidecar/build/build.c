#include "sidecar/build/build.h"

#include "base/threads.h"
#include "os/writeback.h"
#include "sidecar/build/decoded_jobs.h"
#include "sidecar/build/holes.h"
#include "sidecar/build/memory_budget.h"
#include "sidecar/build/reuse/reuse.h"
#include "sidecar/build/survey/survey.h"
#include "sidecar/build/write/publish.h"
#include "sidecar/format/new_file.h"

#include <unistd.h>

enum {
    SYNC_EACH_UP_TO = 64
};

/* Operands that follow each other and share a store are built together: their segments keep all
 * threads busy, and a rotated log finds its old name's segments before they are deleted. */
struct batch {
    const struct build_options *options;
    unsigned threads;
    struct ARRAY_OF(struct draft) drafts;
    struct job_context shared;
    struct pool pool;
    struct jobs jobs;
    struct decoding decoding;
    struct memory_budget budget;
};

static void draft_free(struct draft *draft)
{
    target_free(&draft->spec.target);
    globs_free(&draft->spec.globs);
    inventory_free(&draft->inventory);
    text_plan_free(&draft->plan);
}

static void notify(const struct batch *batch, struct build_event event)
{
    batch->shared.observer->notify(batch->shared.observer->context, &event);
}

static void fail(const struct batch *batch, struct draft *draft, enum build_event_kind kind,
                 enum status status)
{
    if (status == STATUS_OK || draft->failure != STATUS_OK)
        return;
    draft->failure = status;
    notify(batch,
           (struct build_event){.kind = kind, .path = draft->spec.target.given, .status = status});
}

static void fail_all(struct batch *batch, enum status status)
{
    for (size_t i = 0; i < batch->drafts.count; i++)
        fail(batch, &batch->drafts.items[i], BUILD_STORE_FAILED, status);
}

/* Whether an entry's problem is no failure: searches scan it, if they find it at all. */
static bool is_excused(const struct inventory *inventory, uint32_t number)
{
    return inventory->entries.items[number].problem == STATUS_OPEN_FOR_WRITING ||
           inventory_lost(inventory, number);
}

static enum status root_problem(const struct inventory *inventory)
{
    return is_excused(inventory, 0) ? STATUS_OK : inventory->entries.items[0].problem;
}

static enum status plan_draft(struct batch *batch, struct draft *draft, struct catalog **old)
{
    struct spec *spec = &draft->spec;
    struct inventory *inventory = &draft->inventory;
    unsigned threads = MIN(batch->threads, 16);
    TRY(choose_settings(spec, batch->shared.store, batch->options, old));
    TRY(globs_seal(&spec->globs));
    TRY(survey(spec, old, false, threads, inventory));
    TRY(root_problem(inventory));
    TRY(budget_admit(&batch->budget, inventory->entries.count, spec));
    TRY(reuse(spec, inventory, old, &batch->pool, threads, &draft->plan));
    TRY(decoding_add(&batch->decoding, spec, inventory, &draft->plan));
    return layout(spec, inventory, &draft->plan, &batch->pool.next_serial, &batch->jobs);
}

static void plan_all(struct batch *batch)
{
    fail_all(batch, pool_load(&batch->pool, batch->shared.store));
    for (size_t i = 0; i < batch->drafts.count; i++) {
        struct draft *draft = &batch->drafts.items[i];
        size_t jobs = batch->jobs.count;
        size_t files = batch->decoding.files.count;
        struct catalog *old = NULL;
        if (draft->failure == STATUS_OK)
            fail(batch, draft, BUILD_TEXT_FAILED, plan_draft(batch, draft, &old));
        if (draft->failure != STATUS_OK) {
            batch->jobs.count = jobs;
            batch->decoding.files.count = files;
        }
        catalog_close(old);
    }
}

static enum status try_job(void *context, size_t item, unsigned worker)
{
    struct batch *batch = context;
    return job_attempt(&batch->shared, &batch->jobs.items[item], worker, ATTEMPT_LIGHT);
}

static enum status run_job(void *context, size_t item, unsigned worker)
{
    struct batch *batch = context;
    struct job *job = &batch->jobs.items[item];
    TRY(job_attempt(&batch->shared, job, worker, ATTEMPT_FULL));
    return job_attempt(&batch->shared, job, worker, ATTEMPT_SELF_INDEX);
}

static unsigned workers_for(const struct batch *batch, enum attempt attempt)
{
    uint64_t largest = 0;
    for (size_t i = 0; i < batch->jobs.count; i++) {
        const struct job *job = &batch->jobs.items[i];
        if (!job->is_done)
            largest = MAX(largest, job_memory(job->spec, job->length, attempt));
    }
    return budget_workers(&batch->budget, largest, batch->threads);
}

static enum status run_decoder(void *context, size_t item, unsigned worker)
{
    (void)item;
    return decoding_work(&((struct batch *)context)->decoding, worker);
}

/* Long jobs go first, so that no worker starts one as the others run out. */
static int compare_jobs(const void *left, const void *right)
{
    const struct job *a = left;
    const struct job *b = right;
    int order = compare_u64(bit_width(b->length - 1), bit_width(a->length - 1));
    if (order == 0)
        order = compare_u64((uintptr_t)a->plan, (uintptr_t)b->plan);
    return order ? order : compare_u64(a->segment, b->segment);
}

static enum status run_jobs(struct batch *batch)
{
    const struct decoding *decoding = &batch->decoding;
    unsigned threads = batch->threads;
    size_t segments = batch->jobs.count + decoding->files.count;
    for (size_t i = 0; i < batch->drafts.count; i++)
        segments += batch->drafts.items[i].plan.holes.count > 0;
    batch->shared.sync_each = segments <= SYNC_EACH_UP_TO;
    for (size_t i = 0; i < batch->jobs.count; i++)
        jobs_expect(&batch->shared, batch->jobs.items[i].length);
    for (size_t i = 0; i < batch->drafts.count; i++) {
        struct draft *draft = &batch->drafts.items[i];
        if (draft->failure == STATUS_OK)
            TRY(holes_build(&draft->spec, &draft->inventory, &batch->shared, &draft->plan,
                            &batch->pool.next_serial));
    }
    ARRAY_SORT(&batch->jobs, compare_jobs);
    if (workers_for(batch, ATTEMPT_LIGHT) > workers_for(batch, ATTEMPT_FULL))
        TRY(parallel_for(batch->jobs.count, workers_for(batch, ATTEMPT_LIGHT), try_job, batch));
    TRY(parallel_for(batch->jobs.count, workers_for(batch, ATTEMPT_FULL), run_job, batch));

    uint64_t largest = 0;
    for (size_t i = 0; i < decoding->files.count; i++) {
        const struct spec *spec = decoding->files.items[i].spec;
        largest = MAX(largest, job_memory(spec, spec->segment_limit, ATTEMPT_FULL));
    }
    unsigned workers = decoding->files.count ? budget_workers(&batch->budget, largest, threads) : 0;
    TRY(parallel_for(workers, workers, run_decoder, batch));

    int store = batch->shared.store;
    return status_of_sync(batch->shared.sync_each ? fsync(store) : os_sync_filesystem(store));
}

/* A tree does without a file that cannot be read, unless memory or descriptors ran short. */
static enum status fatal_problem(const struct inventory *inventory)
{
    for (size_t i = 1; i < inventory->entries.count; i++)
        if (status_is_shortage(inventory->entries.items[i].problem))
            return inventory->entries.items[i].problem;
    return root_problem(inventory);
}

static void report_problems(const struct batch *batch, const struct inventory *inventory,
                            const char *given)
{
    struct byte_array path = {0};
    for (uint32_t i = 0; i < inventory->entries.count; i++) {
        struct build_event event = {.path = given, .status = inventory->entries.items[i].problem};
        if (event.status == STATUS_OK || inventory_lost(inventory, i))
            continue;
        event.kind = is_excused(inventory, i) ? BUILD_LEFT_OUT : BUILD_TEXT_FAILED;
        if (inventory_path(inventory, given, i, &path) == STATUS_OK)
            event.path = path_text(&path);
        notify(batch, event);
    }
    ARRAY_FREE(&path);
}

static int compare_keys(const void *left, const void *right)
{
    return strcmp(((const struct draft *)left)->spec.target.key.text,
                  ((const struct draft *)right)->spec.target.key.text);
}

/* Delete the segments that the new catalogs have no use for. Failing to is harmless. */
static void collect_garbage(struct batch *batch, struct u32_array *live)
{
    ARRAY_SORT(live, compare_u32_items);
    struct listing listing = {0};
    bool listed = store_list(batch->shared.store, &listing) == STATUS_OK;
    for (size_t i = 0; listed && i < listing.children.count; i++) {
        struct draft sought;
        uint32_t serial;
        if (!parse_segment_name(listing_name(&listing, i), &sought.spec.target.key, &serial) ||
            (live->count &&
             bsearch(&serial, live->items, live->count, sizeof serial, compare_u32_items)))
            continue;
        const struct draft *owner =
            bsearch(&sought, batch->drafts.items, batch->drafts.count, sizeof sought, compare_keys);
        if (owner && owner->failure == STATUS_OK)
            unlinkat(batch->shared.store, listing_name(&listing, i), 0);
    }
    listing_free(&listing);
}

static void withdraw(int store, const struct draft *draft)
{
    for (size_t i = 0; i < draft->plan.segments.count; i++) {
        const struct planned_segment *segment = &draft->plan.segments.items[i];
        if (segment->is_new)
            unlinkat(store, segment_name(draft->spec.target.key.text, segment->record.serial).text,
                     0);
    }
}

static void publish_all(struct batch *batch, struct sidecar_totals *totals)
{
    int store = batch->shared.store;
    struct u32_array live = {0};
    for (size_t i = 0; i < batch->drafts.count; i++) {
        struct draft *draft = &batch->drafts.items[i];
        if (draft->failure == STATUS_OK)
            fail(batch, draft, BUILD_TEXT_FAILED, fatal_problem(&draft->inventory));
        if (draft->failure == STATUS_OK) {
            report_problems(batch, &draft->inventory, draft->spec.target.given);
            fail(batch, draft, BUILD_STORE_FAILED, publish(store, draft, totals, &live));
        }
        if (draft->failure != STATUS_OK)
            withdraw(store, draft);
    }
    /* The new catalogs must be on disk before the old ones' segments leave it. */
    if (status_of_sync(fsync(store)) == STATUS_OK)
        collect_garbage(batch, &live);
    ARRAY_FREE(&live);
}

static void announce_wait(void *context)
{
    const struct batch *batch = context;
    notify(batch, (struct build_event){.kind = BUILD_WAITING,
                                       .path = batch->drafts.items[0].spec.target.given});
}

static void drop_repeats(struct batch *batch)
{
    struct draft *drafts = batch->drafts.items;
    ARRAY_SORT(&batch->drafts, compare_keys);
    size_t kept = 1;
    for (size_t i = 1; i < batch->drafts.count; i++) {
        if (compare_keys(&drafts[kept - 1], &drafts[i]) == 0)
            draft_free(&drafts[i]);
        else
            drafts[kept++] = drafts[i];
    }
    batch->drafts.count = kept;
}

/* Build the batch's drafts, and leave it empty. */
static void build_batch(struct batch *batch, struct sidecar_totals *totals)
{
    if (batch->drafts.count == 0)
        return;
    drop_repeats(batch);
    batch->budget = (struct memory_budget){.shared = UINT64_MAX};
    batch->jobs.count = 0;
    const char *index_dir = batch->options->index_dir;
    const char *folder = batch->drafts.items[0].spec.target.folder;
    int *store = &batch->shared.store;
    enum status status = store_acquire(index_dir, folder, true, announce_wait, batch, store);
    fail_all(batch, status);
    if (status == STATUS_OK) {
        plan_all(batch);
        fail_all(batch, run_jobs(batch));
        pool_free(&batch->pool);
        decoding_free(&batch->decoding);
        publish_all(batch, totals);
        store_release(index_dir, folder, store);
    }
    while (batch->drafts.count > 0)
        draft_free(&batch->drafts.items[--batch->drafts.count]);
}

void build_indexes(char *const *paths, size_t count, const struct build_options *options,
                   const struct build_observer *observer, struct sidecar_totals *totals)
{
    struct batch batch = {
        .options = options,
        .threads = budget_threads(options->threads),
        .shared = {.observer = observer, .lock = PTHREAD_MUTEX_INITIALIZER},
        .decoding = {.shared = &batch.shared,
                     .pool = &batch.pool,
                     .lock = PTHREAD_MUTEX_INITIALIZER},
    };
    for (size_t i = 0; i < count; i++) {
        struct draft draft = {0};
        enum status status = target_locate(&draft.spec.target, paths[i]);
        if (status == STATUS_OK) {
            if (batch.drafts.count > 0 &&
                strcmp(batch.drafts.items[0].spec.target.folder, draft.spec.target.folder) != 0)
                build_batch(&batch, totals);
            status = ARRAY_PUSH(&batch.drafts, draft);
        }
        if (status != STATUS_OK) {
            fail(&batch, &draft, BUILD_TEXT_FAILED, status);
            draft_free(&draft);
        }
    }
    build_batch(&batch, totals);
    ARRAY_FREE(&batch.drafts);
    ARRAY_FREE(&batch.jobs);
}
