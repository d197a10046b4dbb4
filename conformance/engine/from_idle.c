#include "conformance/engine/from_idle.h"

/* By then the two have long been in the same state. */
enum { TRIAL_EVENTS = 4096 };

struct FromIdle {
    Judge *judge;
    unsigned events;
    Time until;
};

FromIdle *from_idle_new(const Suite *suite, const View *view, const FilterSetup *setup)
{
    if (suite->format == 1 || suite->start != START_AUTO || view->opens_busy)
        return NULL;
    FromIdle *trial = g_new0(FromIdle, 1);
    trial->judge = judge_new(suite, view, setup, START_IDLE, &(JudgeListeners){0});
    return trial;
}

void from_idle_free(FromIdle *trial)
{
    if (trial)
        judge_free(trial->judge);
    g_free(trial);
}

static bool is_in_doubt(const StartSeen *start_seen)
{
    return !start_seen->decided || (start_seen->quiet && !start_seen->idle);
}

void from_idle_event(FromIdle *trial, const Event *event, const StartSeen *start_seen)
{
    if (!trial || trial->events == TRIAL_EVENTS || !is_in_doubt(start_seen))
        return;
    judge_event(trial->judge, event);
    trial->events++;
    trial->until = event->time;
}

static void make_inconclusive(Outcome *outcome, const FindingGroup *failed)
{
    Finding *finding = g_new(Finding, 1);
    finding_copy(finding, &failed->worst);
    g_autofree char *message = finding->message;
    finding->message = g_strconcat(
        message, " (if the line was idle at the start; to say that it was, --set start=idle)",
        NULL);
    finding->verdict = VERDICT_INCONCLUSIVE;
    FindingGroup *group = g_new(FindingGroup, 1);
    *group = (FindingGroup){.check = failed->check,
                            .count = 1,
                            .first_time = finding->time,
                            .last_time = finding->time};
    finding_copy(&group->worst, finding);
    g_ptr_array_insert(outcome->findings, 0, finding);
    g_ptr_array_add(outcome->groups, group);
    outcome->checked++;
    outcome->undecided++;
    outcome->might_fail++;
    outcome->called_off -= outcome->called_off > 0;
    outcome->reason = NULL;
    outcome->verdict = MAX(outcome->verdict, VERDICT_INCONCLUSIVE);
}

static const FindingGroup *first_fail(const Outcome *outcome)
{
    for (guint i = 0; i < outcome->groups->len; i++)
        if (((const FindingGroup *)outcome->groups->pdata[i])->worst.verdict == VERDICT_FAIL)
            return outcome->groups->pdata[i];
    return NULL;
}

void from_idle_finish(FromIdle *trial, Time end, const StartSeen *start_seen, Result *result)
{
    if (!trial || !is_in_doubt(start_seen))
        return;
    g_autoptr(Result) idle =
        judge_finish(trial->judge, trial->events == TRIAL_EVENTS ? trial->until : end, TIME_NEVER);
    g_autoptr(GPtrArray) rules = g_ptr_array_new();
    for (size_t i = 0; i < result->suite->requirements.count; i++) {
        const FindingGroup *failed = first_fail(&idle->outcomes[i]);
        if (!failed || result->outcomes[i].failed)
            continue;
        g_ptr_array_add(rules, (void *)result->outcomes[i].requirement->id);
        if (start_seen->plausible)
            make_inconclusive(&result->outcomes[i], failed);
    }
    CaptureRecord *record = result->captures->pdata[0];
    record->fails_from_idle = rules->len ? text_list(rules) : NULL;
}
