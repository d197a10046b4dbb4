#include "conformance/result/result.h"

static void finding_free(void *finding)
{
    if (finding)
        finding_clear(finding);
    g_free(finding);
}

static void group_free(void *group)
{
    finding_clear(&((FindingGroup *)group)->worst);
    g_free(group);
}

static void record_free(void *data)
{
    CaptureRecord *record = data;
    g_free(record->name);
    g_free(record->sha256);
    g_free(record->damage);
    g_free(record->fails_from_idle);
    for (int source = 0; source < SOURCE_LIMIT; source++)
        g_free(record->channels[source]);
    g_ptr_array_unref(record->notes);
    g_free(record);
}

Result *result_new(const Suite *suite)
{
    Result *result = g_new0(Result, 1);
    result->suite = suite;
    result->role = -1;
    result->captures = g_ptr_array_new_with_free_func(record_free);
    result->outcomes = g_new(Outcome, suite->requirements.count);
    for (size_t i = 0; i < suite->requirements.count; i++)
        result->outcomes[i] = (Outcome){.requirement = &suite->requirements.items[i],
                                        .findings = g_ptr_array_new_with_free_func(finding_free),
                                        .groups = g_ptr_array_new_with_free_func(group_free)};
    return result;
}

void result_free(Result *result)
{
    if (!result)
        return;
    for (size_t i = 0; i < result->suite->requirements.count; i++) {
        g_ptr_array_unref(result->outcomes[i].findings);
        g_ptr_array_unref(result->outcomes[i].groups);
    }
    g_ptr_array_unref(result->captures);
    g_free(result->outcomes);
    g_free(result->reason);
    g_free(result);
}

CaptureRecord *result_add_capture(Result *result)
{
    CaptureRecord *record = g_new0(CaptureRecord, 1);
    record->notes = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_add(result->captures, record);
    return record;
}

static void absorb_group(Outcome *into, FindingGroup *from)
{
    for (guint i = 0; i < into->groups->len; i++) {
        FindingGroup *group = into->groups->pdata[i];
        if (group->check != from->check || group->worst.verdict != from->worst.verdict)
            continue;
        group->count += from->count;
        group->last_time = from->last_time;
        if (finding_is_worse(&from->worst.measurement, &group->worst)) {
            finding_clear(&group->worst);
            finding_copy(&group->worst, &from->worst);
        }
        group_free(from);
        return;
    }
    g_ptr_array_add(into->groups, from);
}

static void absorb_outcome(Outcome *into, Outcome *from, size_t first_capture)
{
    into->reason = from->verdict > into->verdict ? from->reason : into->reason;
    into->verdict = MAX(into->verdict, from->verdict);
    into->checked += from->checked;
    into->broken += from->broken;
    into->undecided += from->undecided;
    into->failed += from->failed;
    into->might_fail += from->might_fail;
    into->called_off += from->called_off;
    if (from->worst.unit &&
        !(measurement_margin(&from->worst) >= measurement_margin(&into->worst))) {
        into->worst = from->worst;
        into->worst_check = from->worst_check;
    }
    unsigned kept[VERDICTS] = {0};
    for (guint i = 0; i < into->findings->len; i++)
        kept[((const Finding *)into->findings->pdata[i])->verdict]++;
    for (guint i = 0; i < from->findings->len; i++) {
        Finding *finding = from->findings->pdata[i];
        finding->capture += first_capture;
        if (kept[finding->verdict]++ < FINDINGS_KEPT)
            g_ptr_array_add(into->findings, g_steal_pointer(&from->findings->pdata[i]));
    }
    while (from->groups->len) {
        FindingGroup *group = g_ptr_array_steal_index(from->groups, 0);
        group->worst.capture += first_capture;
        absorb_group(into, group);
    }
}

static void absorb_responses(ResponseTimes *into, const ResponseTimes *from)
{
    if (!from->count)
        return;
    into->least = into->count ? fmin(into->least, from->least) : from->least;
    into->most = fmax(into->most, from->most);
    into->count += from->count;
    into->sum += from->sum;
    for (int bin = 0; bin < RESPONSE_BINS; bin++)
        into->bins[bin] += from->bins[bin];
}

void result_absorb(Result *result, Result *other)
{
    for (size_t i = 0; i < result->suite->requirements.count; i++)
        absorb_outcome(&result->outcomes[i], &other->outcomes[i], result->captures->len);
    while (other->captures->len)
        g_ptr_array_add(result->captures, g_ptr_array_steal_index(other->captures, 0));
    for (int line = 0; line < result->suite->line_count; line++) {
        quality_merge(&result->quality[line], &other->quality[line]);
        absorb_responses(&result->responses[line], &other->responses[line]);
    }
    result_free(other);
}

bool result_counts(const Result *result, const Outcome *outcome)
{
    return result->role < 0 || outcome->requirement->line == result->role;
}

Tally result_tally(const Result *result)
{
    Tally tally = {0};
    for (size_t i = 0; i < result->suite->requirements.count; i++) {
        const Outcome *outcome = &result->outcomes[i];
        if (!result_counts(result, outcome))
            continue;
        tally.verdicts[outcome->verdict]++;
        tally.applicable += outcome->verdict != VERDICT_NOT_APPLICABLE;
        tally.exercised += outcome->verdict >= VERDICT_PASS;
    }
    return tally;
}

/* Why a run with no failure still cannot pass, or NULL. */
static const char *doubt_about(const Result *result)
{
    bool dialogue = false, has_dialogue_rules = false, exercised = false, undecided = false;
    for (size_t i = 0; i < result->suite->requirements.count; i++) {
        const Outcome *outcome = &result->outcomes[i];
        const Requirement *requirement = outcome->requirement;
        if (!result_counts(result, outcome))
            continue;
        exercised |= outcome->verdict >= VERDICT_PASS;
        has_dialogue_rules |= !requirement->about_signal;
        dialogue |= outcome->verdict >= VERDICT_PASS && !requirement->about_signal;
        undecided |=
            !requirement->waiver && (outcome->might_fail || (outcome->undecided && result->strict));
    }
    for (guint i = 0; i < result->captures->len; i++) {
        const CaptureRecord *record = result->captures->pdata[i];
        if (record->damage)
            return "A capture is damaged or ended early, so part of the line was not seen.";
        if (record->lost_samples)
            return "Samples were lost, so part of the line was not seen.";
        if (record->too_many_states)
            return "The line could have been in more states than the limit, so it was not "
                   "followed.";
        if (record->guessed)
            return "On one wire, the sender of some characters could not be told.";
    }
    if (has_dialogue_rules ? !dialogue : !exercised)
        return "No rule about the dialogue was exercised.";
    return undecided ? "A rule could not be decided from this evidence." : NULL;
}

void result_conclude(Result *result, int role, bool strict)
{
    result->role = role;
    result->strict = strict;
    unsigned broken = 0, waived = 0;
    for (const Outcome *outcome = result->outcomes;
         outcome < result->outcomes + result->suite->requirements.count; outcome++)
        if (result_counts(result, outcome) &&
            outcome->verdict >= (strict ? VERDICT_WARN : VERDICT_FAIL))
            ++*(outcome->requirement->waiver ? &waived : &broken);
    const char *doubt = doubt_about(result);
    result->verdict = broken ? VERDICT_FAIL : doubt ? VERDICT_INCONCLUSIVE : VERDICT_PASS;
    g_free(result->reason);
    result->reason =
        broken   ? g_strdup_printf("%u rule%s broken.", broken, broken == 1 ? " was" : "s were")
        : doubt  ? g_strdup(doubt)
        : waived ? g_strdup_printf(
                       "Every required rule that was exercised was met, but for %u that %s waived.",
                       waived, waived == 1 ? "is" : "are")
                 : g_strdup("Every required rule that was exercised was met.");
}
