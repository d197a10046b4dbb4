/* markspace check. */
#include "cli/commands.h"
#include "cli/monitor.h"
#include "cli/setup.h"

enum { JOB_LIMIT = 64 };

typedef struct {
    const char *source;
    Capture *capture; /* if it is already open */
    Result *result;   /* NULL after an error */
    bool live, done;
    Error error;
} Job;

typedef struct {
    const Arguments *arguments;
    const Setup *setup;
    GMutex lock;
    GCond progress;
    gint abandoned;
} Campaign;

static Result *check_opened(const Campaign *campaign, Capture *capture, Error *error)
{
    const Arguments *arguments = campaign->arguments;
    const Suite *suite = campaign->setup->suite;
    const CaptureInfo *info = capture_info(capture);
    g_auto(Tap) tap = {0};
    if (!tap_connect(&tap, suite, capture, campaign->setup->profile, error))
        return NULL;
    g_autoptr(Recorder) recorder = NULL;
    if (arguments->record &&
        !(recorder = recorder_new(arguments->record, info, tap.plans, tap.count, 0, error)))
        return NULL;
    Onlookers onlookers = {.recorder = recorder,
                           .digest = arguments->reports || arguments->verbose};
    if (!info->live)
        return check_capture(suite, capture, &tap, &onlookers, error);
    Monitor monitor;
    remark_notes(tap.notes, &(guint){0});
    monitor_begin(&monitor, suite, capture, &tap, &onlookers);
    Result *result = check_capture(suite, capture, &tap, &onlookers, error);
    monitor_end(&monitor);
    return result;
}

static void run_job(void *data, void *context)
{
    Job *job = data;
    Campaign *campaign = context;
    g_autoptr(Capture) capture = g_steal_pointer(&job->capture);
    if (!capture && !g_atomic_int_get(&campaign->abandoned))
        capture = setup_open_next(campaign->setup, job->source, &job->error);
    job->live = capture && capture_info(capture)->live;
    job->result = capture ? check_opened(campaign, capture, &job->error) : NULL;
    g_mutex_lock(&campaign->lock);
    job->done = true;
    g_cond_broadcast(&campaign->progress);
    g_mutex_unlock(&campaign->lock);
}

static void await(Campaign *campaign, const Job *job)
{
    g_mutex_lock(&campaign->lock);
    while (!job->done)
        g_cond_wait(&campaign->progress, &campaign->lock);
    g_mutex_unlock(&campaign->lock);
}

/* A damaged file is unreadable input, though what it did hold is still reported. A live line that
 * ends early is only inconclusive. */
static bool tell_of(const Job *job)
{
    const CaptureRecord *record = job->result->captures->pdata[0];
    g_autofree char *named = g_strconcat(record->name, ": ", NULL);
    for (guint i = 0; i < record->notes->len && !job->live; i++) {
        const char *note = record->notes->pdata[i];
        remark("%s%s", g_str_has_prefix(note, named) ? "" : named, note);
    }
    if (record->damage)
        remark("%s", record->damage);
    return !record->damage || job->live;
}

/* Results are combined in the order given, so the report does not depend on `threads`. */
static int run_campaign(Campaign *campaign, Job *jobs, guint count, guint threads)
{
    GThreadPool *pool =
        threads > 1 ? g_thread_pool_new(run_job, campaign, (int)threads, TRUE, NULL) : NULL;
    g_autoptr(Result) total = result_new(campaign->setup->suite);
    bool readable = true, whole = true;
    guint started = 0;
    for (guint i = 0; i < count && (readable || i < started); i++) {
        for (; pool && readable && started < MIN(count, i + 2 * threads); started++)
            g_thread_pool_push(pool, &jobs[started], NULL);
        if (!pool)
            run_job(&jobs[i], campaign);
        await(campaign, &jobs[i]);
        if (jobs[i].result) {
            whole &= tell_of(&jobs[i]);
            result_absorb(total, jobs[i].result);
        } else if (readable) {
            readable = false;
            g_atomic_int_set(&campaign->abandoned, 1);
            complain(&jobs[i].error);
        }
    }
    if (pool)
        g_thread_pool_free(pool, FALSE, TRUE);
    int status =
        readable ? setup_deliver(campaign->setup, campaign->arguments, total) : EXIT_TROUBLE;
    return whole ? status : EXIT_TROUBLE;
}

int run_check(const Arguments *arguments)
{
    Error error;
    guint64 threads = 1;
    if (arguments->jobs &&
        !g_ascii_string_to_unsigned(arguments->jobs, 10, 1, JOB_LIMIT, &threads, NULL)) {
        remark("-j takes a number from 1 to %d", JOB_LIMIT);
        return EXIT_TROUBLE;
    }
    if (arguments->record && arguments->operand_count > 1) {
        remark("--record keeps one source; give only one");
        return EXIT_TROUBLE;
    }
    g_auto(Setup) setup = {0};
    if (!setup_load(&setup, arguments, &error) || !setup_check_outputs(arguments, &error))
        return complain(&error);
    Capture *first = setup_open_first(&setup, arguments->operands[0], &error);
    if (!first)
        return complain(&error);
    guint count = arguments->operand_count;
    Job *jobs = g_new(Job, count);
    for (guint i = 0; i < count; i++)
        jobs[i] = (Job){.source = arguments->operands[i], .capture = i ? NULL : first};
    Campaign campaign = {.arguments = arguments, .setup = &setup};
    int status = run_campaign(&campaign, jobs, count, (guint)MIN(threads, count));
    g_free(jobs);
    return status;
}
