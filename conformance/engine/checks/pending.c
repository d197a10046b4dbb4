#include "conformance/engine/checks/pending.h"

/* The occasions on which one rule was not broken. */
typedef struct {
    const Check *check; /* that of the worst */
    uint64_t met, called_off;
    Measurement worst;
} Count;

typedef struct {
    const Check *check;
    bool only_warns;
} Rival;

typedef struct {
    Verdict verdict;
    Occasion occasion; /* its words are counted references */
    /* Where two states found different faults, this one stands for both. */
    Rival rivals[2];
    bool close_call;
    bool telling; /* though excused, it speaks against a supposed sender */
    bool waived;  /* so it tells nothing about which state is the true one */
} Fault;

static Fault *faults_of(const Pending *pending)
{
    return pending->faults ? (Fault *)pending->faults->data : NULL;
}

static const Requirement *rule_of(const Fault *fault, const Suite *suite)
{
    return &suite->requirements.items[fault->occasion.check->requirement];
}

static Verdict gravity(const Fault *fault)
{
    return fault->waived ? VERDICT_INCONCLUSIVE : fault->verdict;
}

static void release_words(void *finding)
{
    finding_clear(finding);
}

static void fault_clear(void *fault)
{
    g_rc_box_release_full((void *)((Fault *)fault)->occasion.words, release_words);
}

/* Takes a reference of its own. */
static void keep_fault(Pending *pending, Fault fault)
{
    if (!pending->faults) {
        pending->faults = g_array_new(FALSE, FALSE, sizeof(Fault));
        g_array_set_clear_func(pending->faults, fault_clear);
    }
    fault.occasion.words = g_rc_box_acquire((void *)fault.occasion.words);
    g_array_append_val(pending->faults, fault);
}

void pending_clear(Pending *pending)
{
    g_clear_pointer(&pending->counts, g_array_unref);
    g_clear_pointer(&pending->faults, g_array_unref);
    pending->close_call = false;
}

Pending pending_copy(const Pending *pending)
{
    Pending copy = {.counts = pending->counts ? g_array_copy(pending->counts) : NULL,
                    .close_call = pending->close_call};
    for (unsigned i = 0; i < pending_fault_count(pending); i++)
        keep_fault(&copy, faults_of(pending)[i]);
    return copy;
}

static Count *find_count(const Pending *pending, const Check *check)
{
    for (guint i = 0; pending->counts && i < pending->counts->len; i++)
        if (g_array_index(pending->counts, Count, i).check->requirement == check->requirement)
            return &g_array_index(pending->counts, Count, i);
    return NULL;
}

static Count *count_for(Pending *pending, const Check *check)
{
    Count *count = find_count(pending, check);
    if (count)
        return count;
    if (!pending->counts)
        pending->counts = g_array_new(FALSE, FALSE, sizeof(Count));
    g_array_append_vals(pending->counts, &(Count){.check = check}, 1);
    return &g_array_index(pending->counts, Count, pending->counts->len - 1);
}

void pending_call_off(Pending *pending, const Check *check)
{
    count_for(pending, check)->called_off++;
}

void pending_add(Pending *pending, Ledger *ledger, Judgement judgement, const Occasion *occasion)
{
    if (judgement == MET) {
        Count *count = count_for(pending, occasion->check);
        count->met++;
        if (occasion->measurement.unit &&
            !(measurement_margin(&occasion->measurement) >= measurement_margin(&count->worst))) {
            count->worst = occasion->measurement;
            count->check = occasion->check;
        }
        return;
    }
    Finding *words = g_rc_box_new0(Finding);
    ledger_put_into_words(ledger, occasion, NULL, words);
    const Requirement *rule =
        &ledger->result->suite->requirements.items[occasion->check->requirement];
    bool warns = occasion->only_warns || rule->advised;
    Fault fault = {.verdict = judgement == UNDECIDED ? VERDICT_INCONCLUSIVE
                              : warns                ? VERDICT_WARN
                                                     : VERDICT_FAIL,
                   .occasion = *occasion,
                   .close_call = pending->close_call,
                   .telling = occasion->excused && ledger->tracker->view.one_wire &&
                              ledger->result->suite->messages.lines,
                   .waived = rule->waiver != NULL};
    fault.occasion.words = words;
    fault.occasion.events = ledger->events;
    keep_fault(pending, fault);
    fault_clear(&fault);
}

unsigned pending_cost(const Pending *pending)
{
    unsigned cost = 0;
    for (unsigned i = 0; i < pending_fault_count(pending); i++) {
        Verdict verdict = gravity(&faults_of(pending)[i]);
        cost += verdict == VERDICT_FAIL                                    ? COST_OF_FAIL
                : verdict == VERDICT_WARN || faults_of(pending)[i].telling ? COST_OF_WARNING
                                                                           : 0;
    }
    return cost;
}

uint32_t pending_roles(const Pending *pending, const Suite *suite)
{
    uint32_t roles = 0;
    for (unsigned i = 0; i < pending_fault_count(pending); i++) {
        const Fault *fault = &faults_of(pending)[i];
        if (gravity(fault) >= VERDICT_WARN)
            roles |= 1U << rule_of(fault, suite)->line;
    }
    return roles;
}

static bool stands_for(const Fault *fault, const char *id, const Suite *suite)
{
    const Check *checks[] = {fault->occasion.check, fault->rivals[0].check, fault->rivals[1].check};
    for (size_t i = 0; i < G_N_ELEMENTS(checks) && checks[i]; i++)
        if (!strcmp(suite->requirements.items[checks[i]->requirement].id, id))
            return true;
    return false;
}

bool pending_covers(const Pending *pending, const Pending *other, const Suite *suite)
{
    for (unsigned j = 0; j < pending_fault_count(other); j++) {
        const Fault *theirs = &faults_of(other)[j];
        bool found = gravity(theirs) < VERDICT_WARN;
        for (unsigned i = 0; i < pending_fault_count(pending) && !found; i++)
            found = stands_for(&faults_of(pending)[i], rule_of(theirs, suite)->id, suite);
        if (!found)
            return false;
    }
    return true;
}

/* A rule was met only as often as in both states; the rest of its occasions were not judged. A
 * state that needs more to have gone wrong is not believed. */
static void join_counts(Pending *pending, const Pending *other)
{
    unsigned own_cost = pending_cost(pending), other_cost = pending_cost(other);
    if (other_cost < own_cost) {
        g_clear_pointer(&pending->counts, g_array_unref);
        pending->counts = other->counts ? g_array_copy(other->counts) : NULL;
    }
    if (own_cost != other_cost)
        return;
    for (guint i = 0; other->counts && i < other->counts->len; i++)
        count_for(pending, g_array_index(other->counts, Count, i).check);
    for (guint i = 0; pending->counts && i < pending->counts->len; i++) {
        Count *own = &g_array_index(pending->counts, Count, i);
        const Count *found = find_count(other, own->check), *theirs = found ? found : &(Count){0};
        uint64_t begun = MAX(own->met + own->called_off, theirs->met + theirs->called_off);
        own->met = MIN(own->met, theirs->met);
        own->called_off = begun - own->met;
    }
}

static char *tell_both(const Fault *a, const Fault *b, const Suite *suite)
{
    const Requirement *first = rule_of(a, suite), *second = rule_of(b, suite);
    if (first->line == second->line)
        return g_strdup_printf(
            "wrong in every state that the line may have been in; in one, it breaks %s: %s",
            first->id, a->occasion.words->message);
    return g_strdup_printf("either the %s breaks %s (%s), or the %s breaks %s (%s)",
                           suite->sources[first->line].name, first->id, a->occasion.words->message,
                           suite->sources[second->line].name, second->id,
                           b->occasion.words->message);
}

static Rival as_rival(const Fault *fault)
{
    return fault->rivals[0].check ? fault->rivals[0]
                                  : (Rival){fault->occasion.check, fault->occasion.only_warns};
}

/* Something is wrong in both states, though not the same thing. `a` is the one that is told. */
static void keep_rivals(Pending *joined, const Fault *a, const Fault *b, const Suite *suite)
{
    int role =
        rule_of(a, suite)->line == rule_of(b, suite)->line ? rule_of(a, suite)->line : SHARED_WIRE;
    const Check *check = suite->unexpected[role];
    const Fault *told = a->rivals[0].check && a->occasion.check == check   ? a
                        : b->rivals[0].check && b->occasion.check == check ? b
                                                                           : NULL;
    Fault both = told ? *told : *a;
    both.verdict = MIN(a->verdict, b->verdict);
    both.occasion.only_warns = both.verdict == VERDICT_WARN;
    if (told) {
        keep_fault(joined, both);
        return;
    }
    Finding *words = g_rc_box_new0(Finding);
    finding_copy(words, a->occasion.words);
    g_free(words->message);
    words->message = tell_both(a, b, suite);
    both.occasion.words = words;
    both.occasion.check = check;
    both.occasion.measurement = (Measurement){0};
    both.rivals[0] = as_rival(a);
    both.rivals[1] = as_rival(b);
    keep_fault(joined, both);
    fault_clear(&both);
}

static void excuse(Pending *joined, Fault fault)
{
    if (!fault.close_call) {
        /* Any number of states may have found it, and it is still one occasion. */
        Count *count = count_for(joined, fault.occasion.check);
        count->called_off = MAX(count->called_off, fault.occasion.check->form != FORM_STEP);
        return;
    }
    fault.verdict = VERDICT_INCONCLUSIVE;
    keep_fault(joined, fault);
}

/* Takes the gravest and latest fault that has no match yet, if it is more than a doubt. */
static const Fault *take_gravest(const Pending *pending, bool *matched)
{
    unsigned count = pending_fault_count(pending), gravest = count;
    const Fault *faults = faults_of(pending);
    for (unsigned i = 0; i < count; i++)
        if (!matched[i] &&
            gravity(&faults[i]) >= (gravest < count ? faults[gravest].verdict : VERDICT_WARN))
            gravest = i;
    if (gravest == count)
        return NULL;
    matched[gravest] = true;
    return &faults[gravest];
}

/* Keeps the faults that break one rule in both. `matched` is for `own`'s, and then for `other`'s.
 */
static void keep_common(Pending *joined, const Pending *own, const Pending *other, bool *matched,
                        bool at_one_time)
{
    unsigned own_count = pending_fault_count(own), other_count = pending_fault_count(other);
    for (unsigned i = 0; i < own_count; i++) {
        for (unsigned j = 0; j < other_count && !matched[i]; j++) {
            const Fault *a = &faults_of(own)[i], *b = &faults_of(other)[j];
            if (matched[own_count + j] ||
                a->occasion.check->requirement != b->occasion.check->requirement ||
                (at_one_time && a->occasion.time != b->occasion.time))
                continue;
            matched[i] = matched[own_count + j] = true;
            keep_fault(joined, b->verdict < a->verdict ? *b : *a);
        }
    }
}

void pending_join(Pending *pending, const Pending *other, const Suite *suite)
{
    join_counts(pending, other);
    pending->close_call |= other->close_call;
    unsigned own_count = pending_fault_count(pending), other_count = pending_fault_count(other);
    if (!own_count && !other_count)
        return;
    bool as_likely = pending_cost(pending) == pending_cost(other);
    Pending own = {.faults = g_steal_pointer(&pending->faults)};
    bool *matched = g_new0(bool, own_count + other_count);
    keep_common(pending, &own, other, matched, true);
    keep_common(pending, &own, other, matched, false);
    const Fault *a = take_gravest(&own, matched), *b = take_gravest(other, matched + own_count);
    /* The state that stayed legal longer is the likelier. */
    if (a && b && b->occasion.time > a->occasion.time)
        keep_rivals(pending, b, a, suite);
    else if (a && b)
        keep_rivals(pending, a, b, suite);
    else if (a || b)
        excuse(pending, a ? *a : *b);
    for (unsigned i = 0; i < own_count + other_count; i++) {
        Fault fault = i < own_count ? faults_of(&own)[i] : faults_of(other)[i - own_count];
        /* Where each state needs as many faults, none of the rules that they break may pass. */
        if (as_likely && gravity(&fault) == VERDICT_FAIL && !fault.close_call) {
            fault.close_call = true;
            fault.occasion.doubt = "the line can be read in another way, with as many faults";
        }
        if (!matched[i])
            excuse(pending, fault);
    }
    g_free(matched);
    pending_clear(&own);
}

/* On two wires the sender is known, so two parties' rival faults only come of not knowing the
 * state. */
static void commit_fault(const Fault *fault, Ledger *ledger)
{
    bool disputed = rule_of(fault, ledger->result->suite)->line == SHARED_WIRE;
    bool one_wire = ledger->tracker->view.one_wire;
    if (!disputed || one_wire)
        ledger_enter(ledger, fault->verdict == VERDICT_INCONCLUSIVE ? UNDECIDED : BROKEN,
                     &fault->occasion);
    for (int i = 0; i < 2 && fault->rivals[0].check; i++) {
        Occasion own = fault->occasion;
        own.check = fault->rivals[i].check;
        own.only_warns = fault->rivals[i].only_warns;
        own.doubt = one_wire ? "on one wire, the sender cannot be told here"
                             : "the line's state is not known here";
        if (disputed)
            ledger_enter(ledger, UNDECIDED, &own);
        else
            ledger->result->outcomes[own.check->requirement].called_off +=
                own.check != fault->occasion.check;
    }
}

void pending_commit(Pending *pending, Ledger *ledger)
{
    for (guint i = 0; pending->counts && i < pending->counts->len; i++) {
        const Count *count = &g_array_index(pending->counts, Count, i);
        Outcome *outcome = &ledger->result->outcomes[count->check->requirement];
        outcome->called_off += count->called_off;
        if (!count->met)
            continue;
        outcome->checked += count->met - 1;
        ledger_enter(ledger, MET, &(Occasion){.check = count->check, .measurement = count->worst});
    }
    for (unsigned i = 0; i < pending_fault_count(pending); i++)
        commit_fault(&faults_of(pending)[i], ledger);
    pending_clear(pending);
}
