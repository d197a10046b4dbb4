#include "capture/containers/inflater.h"

#include <sys/mman.h>

/* A block holds one of sigrok's members whole. */
enum { BLOCK = 4 * 1024 * 1024, HUGE_PAGE = 2 * 1024 * 1024, WORKERS = 2, BLOCKS_EACH = 2 };

typedef struct {
    Inflated inflated;
    char *buffer;
    Runs runs;
} Block;

/* Worker w takes members w, w + WORKERS, and so on. */
typedef struct {
    Inflater *inflater;
    guint member;
    MemberReader *reader;
    GThread *thread; /* NULL: the reading thread does this work itself */
    GAsyncQueue *empty, *full;
    Block blocks[BLOCKS_EACH];
} Worker;

struct Inflater {
    Archive *archive;
    const GPtrArray *members;
    unsigned width;
    Worker workers[WORKERS];
    bool started;  /* the workers have been */
    Block counted; /* for the members before that */
    guint member;
    Block *lent;
    gint stopping;
};

/* In huge pages where the system gives them: faulting in small ones costs more than inflating. */
static char *new_buffer(void)
{
    char *buffer = g_aligned_alloc(1, BLOCK, HUGE_PAGE);
    madvise(buffer, BLOCK, MADV_HUGEPAGE);
    return buffer;
}

static bool count_runs(const Inflater *inflater, const Member *member, Block *block)
{
    block->inflated.bytes.size = 0;
    block->inflated.runs = &block->runs;
    block->inflated.status = MEMBER_END;
    return member_read_runs(inflater->archive, member, inflater->width, &block->runs);
}

static void fill(Worker *worker, Block *block)
{
    Inflater *inflater = worker->inflater;
    const Member *member = inflater->members->pdata[worker->member];
    if (!worker->reader && count_runs(inflater, member, block)) {
        worker->member += WORKERS;
        return;
    }
    if (!worker->reader)
        worker->reader = member_open(inflater->archive, member);
    if (!block->buffer)
        block->buffer = new_buffer();
    Inflated *inflated = &block->inflated;
    inflated->bytes = (Span){block->buffer, BLOCK};
    inflated->runs = NULL;
    inflated->status =
        member_read(worker->reader, block->buffer, &inflated->bytes.size, &inflated->error);
    if (inflated->status != MEMBER_MORE) {
        member_close(g_steal_pointer(&worker->reader));
        worker->member += WORKERS;
    }
}

static void *work(void *argument)
{
    Worker *worker = argument;
    while (worker->member < worker->inflater->members->len) {
        Block *block = g_async_queue_pop(worker->empty);
        if (g_atomic_int_get(&worker->inflater->stopping))
            break;
        fill(worker, block);
        g_async_queue_push(worker->full, block);
    }
    return NULL;
}

static void start_worker(Inflater *inflater, guint member)
{
    Worker *worker = &inflater->workers[member % WORKERS];
    *worker = (Worker){.inflater = inflater,
                       .member = member,
                       .empty = g_async_queue_new(),
                       .full = g_async_queue_new()};
    /* Where a member is one block the workers take turns, and a second would only cost the
     * clearing of its pages. */
    const Member *first = inflater->members->pdata[member];
    for (size_t i = 0; i < (first->size > BLOCK ? BLOCKS_EACH : 1); i++)
        g_async_queue_push(worker->empty, &worker->blocks[i]);
    worker->thread = g_thread_try_new("inflate", work, worker, NULL);
}

static void end_worker(Worker *worker)
{
    g_async_queue_push(worker->empty, worker->blocks); /* wakes it */
    if (worker->thread)
        g_thread_join(worker->thread);
    member_close(worker->reader);
    g_async_queue_unref(worker->empty);
    g_async_queue_unref(worker->full);
    for (size_t i = 0; i < BLOCKS_EACH; i++) {
        g_aligned_free(worker->blocks[i].buffer);
        runs_clear(&worker->blocks[i].runs);
    }
}

Inflater *inflater_new(Archive *archive, const GPtrArray *members, unsigned width)
{
    Inflater *inflater = g_new0(Inflater, 1);
    inflater->archive = archive;
    inflater->members = members;
    inflater->width = width;
    return inflater;
}

void inflater_free(Inflater *inflater)
{
    if (!inflater)
        return;
    g_atomic_int_set(&inflater->stopping, 1);
    for (guint w = 0; w < WORKERS; w++)
        if (inflater->workers[w].inflater)
            end_worker(&inflater->workers[w]);
    runs_clear(&inflater->counted.runs);
    g_free(inflater);
}

const Inflated *inflater_next(Inflater *inflater)
{
    const GPtrArray *members = inflater->members;
    if (inflater->lent) {
        Worker *lender = &inflater->workers[inflater->member % WORKERS];
        inflater->member += inflater->lent->inflated.status != MEMBER_MORE;
        g_async_queue_push(lender->empty, g_steal_pointer(&inflater->lent));
    }
    if (inflater->member >= members->len)
        return NULL;
    /* Counting a member takes less time than waking a thread does. */
    if (!inflater->started) {
        if (count_runs(inflater, members->pdata[inflater->member], &inflater->counted)) {
            inflater->member++;
            return &inflater->counted.inflated;
        }
        for (guint i = inflater->member; i < MIN(inflater->member + WORKERS, members->len); i++)
            start_worker(inflater, i);
        inflater->started = true;
    }
    Worker *worker = &inflater->workers[inflater->member % WORKERS];
    inflater->lent = g_async_queue_pop(worker->thread ? worker->full : worker->empty);
    if (!worker->thread)
        fill(worker, inflater->lent);
    return &inflater->lent->inflated;
}
