#include "base/threads.h"

#include "base/bytes.h"
#include "os/cgroup.h"
#include "os/scheduler.h"

#include <stdatomic.h>

static atomic_bool heeds_quota;

unsigned cpus_available(void)
{
    heeds_quota = true;
    long count = os_cpu_count();
    return (unsigned)MIN(MAX(count, 1), THREADS_MAX);
}

/* Workers 1 and up. */
struct crew {
    void (*run)(void *shared, unsigned worker);
    void *shared;
    atomic_uint named;
    unsigned count;
    bool steered; /* the members start on other CPUs than their creator's */
    struct affinity allowed;
    pthread_t threads[THREADS_MAX];
};

static void *crew_member(void *argument)
{
    struct crew *crew = argument;
    if (crew->steered)
        os_release_thread(&crew->allowed);
    crew->run(crew->shared, atomic_fetch_add(&crew->named, 1) + 1);
    return NULL;
}

static void crew_start(struct crew *crew, unsigned workers)
{
    if (workers > 1 && heeds_quota) {
        uint64_t quota = cgroup_cpus();
        workers = (unsigned)MIN(workers, quota);
    }
    pthread_attr_t attributes;
    if (workers < 2 || pthread_attr_init(&attributes) != 0)
        return;
    crew->steered = os_start_elsewhere(&attributes, &crew->allowed);
    while (crew->count + 1 < MIN(workers, THREADS_MAX) &&
           pthread_create(&crew->threads[crew->count], &attributes, crew_member, crew) == 0)
        crew->count++;
    pthread_attr_destroy(&attributes);
}

static void crew_join(struct crew *crew)
{
    while (crew->count > 0)
        pthread_join(crew->threads[--crew->count], NULL);
}

struct loop {
    loop_body *body;
    void *context;
    size_t count;
    atomic_size_t next;
    atomic_int status;
};

static void run_loop(void *shared, unsigned worker)
{
    struct loop *loop = shared;
    for (size_t item; loop->status == STATUS_OK && (item = loop->next++) < loop->count;) {
        int none = STATUS_OK;
        int status = (int)loop->body(loop->context, item, worker);
        if (status != STATUS_OK)
            atomic_compare_exchange_strong(&loop->status, &none, status);
    }
}

enum status parallel_for(size_t count, unsigned threads, loop_body *body, void *context)
{
    struct loop loop = {.body = body, .context = context, .count = count};
    struct crew crew = {.run = run_loop, .shared = &loop};
    crew_start(&crew, (unsigned)MIN(threads, count));
    run_loop(&loop, 0);
    crew_join(&crew);
    return (enum status)loop.status;
}

struct flow {
    const struct pipeline *pipeline;
    struct crew crew;
    pthread_mutex_t producing; /* taken before `lock` */
    pthread_mutex_t lock;      /* guards all that follows */
    pthread_cond_t slot_freed;
    enum status produce_status;
    enum status commit_status;
    bool committing;
    size_t produced;
    size_t committed;
    size_t free_count;
    uint8_t free[PIPELINE_MAX_SLOTS];       /* a stack, so that warm buffers are used again first */
    uint8_t order[PIPELINE_MAX_SLOTS];      /* a ring: the slot of each job under way */
    bool worked[PIPELINE_MAX_SLOTS];        /* by slot */
    uint16_t last_user[PIPELINE_MAX_SLOTS]; /* by slot: 1 + a worker, or 0 */
};

static bool is_over(const struct flow *flow)
{
    return flow->produce_status != STATUS_OK || flow->commit_status != STATUS_OK;
}

/* Buffers that another core has filled must be fetched from its cache, line by line. So a worker
 * takes a slot of its own if one is free, then a new one, and only then another's. */
static uint8_t take_slot(struct flow *flow, unsigned worker)
{
    size_t best = flow->free_count - 1;
    for (size_t i = flow->free_count; i-- > 0;) {
        unsigned user = flow->last_user[flow->free[i]];
        if (user == 0 || user == worker + 1) {
            best = i;
            break;
        }
    }
    uint8_t slot = flow->free[best];
    memmove(flow->free + best, flow->free + best + 1, --flow->free_count - best);
    flow->last_user[slot] = (uint16_t)(worker + 1);
    return slot;
}

/* Produce the next job, and give its slot. False if there is none. */
static bool take_job(struct flow *flow, unsigned worker, size_t *slot)
{
    pthread_mutex_lock(&flow->producing);
    pthread_mutex_lock(&flow->lock);
    while (flow->free_count == 0 && !is_over(flow))
        pthread_cond_wait(&flow->slot_freed, &flow->lock);
    bool taken = !is_over(flow);
    if (taken) {
        *slot = take_slot(flow, worker);
        pthread_mutex_unlock(&flow->lock);
        enum status status = flow->pipeline->produce(flow->pipeline->context, *slot);
        pthread_mutex_lock(&flow->lock);
        flow->produce_status = status;
        taken = status == STATUS_OK;
    }
    if (taken)
        flow->order[flow->produced++ % PIPELINE_MAX_SLOTS] = (uint8_t)*slot;
    pthread_mutex_unlock(&flow->lock);
    pthread_mutex_unlock(&flow->producing);
    return taken;
}

/* No worker waits for its turn: whoever finds the oldest job done commits all that are ready. */
static void finish_job(struct flow *flow, size_t slot)
{
    pthread_mutex_lock(&flow->lock);
    flow->worked[slot] = true;
    while (!flow->committing && flow->commit_status == STATUS_OK &&
           flow->committed < flow->produced) {
        uint8_t oldest = flow->order[flow->committed % PIPELINE_MAX_SLOTS];
        if (!flow->worked[oldest])
            break;
        flow->committing = true;
        pthread_mutex_unlock(&flow->lock);
        enum status status = flow->pipeline->commit(flow->pipeline->context, oldest);
        pthread_mutex_lock(&flow->lock);
        flow->committing = false;
        flow->commit_status = status;
        flow->committed++;
        flow->worked[oldest] = false;
        flow->free[flow->free_count++] = oldest;
        pthread_cond_signal(&flow->slot_freed);
    }
    pthread_mutex_unlock(&flow->lock);
}

static void run_flow(void *shared, unsigned worker)
{
    struct flow *flow = shared;
    size_t slot;
    for (size_t jobs = 0; take_job(flow, worker, &slot); jobs++) {
        if (worker == 0 && jobs == (flow->pipeline->is_eager ? 0 : 1))
            crew_start(&flow->crew, flow->pipeline->threads);
        flow->pipeline->work(flow->pipeline->context, slot, worker);
        finish_job(flow, slot);
    }
}

enum status pipeline_run(const struct pipeline *pipeline)
{
    struct flow flow = {
        .pipeline = pipeline,
        .crew = {.run = run_flow, .shared = &flow},
        .producing = PTHREAD_MUTEX_INITIALIZER,
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .slot_freed = PTHREAD_COND_INITIALIZER,
    };
    while (flow.free_count < pipeline->slots) {
        flow.free[flow.free_count] = (uint8_t)(pipeline->slots - 1 - flow.free_count);
        flow.free_count++;
    }
    run_flow(&flow, 0);
    crew_join(&flow.crew);
    if (flow.commit_status != STATUS_OK)
        return flow.commit_status;
    return flow.produce_status == STATUS_END ? STATUS_OK : flow.produce_status;
}
