#include "conformance/engine/state/choices.h"

#include "conformance/engine/state/guard_index.h"

#include <string.h>

typedef struct {
    Tracker *tracker;
    Choice *choices;
    int count, room;
} Search;

/* The step's positions that the next character may match. */
static uint64_t live_positions(const Tracker *tracker, const Step *step, bool continuing)
{
    if (!continuing)
        return step->pattern->first;
    uint64_t all = UINT64_MAX >> (POSITION_LIMIT - step->pattern->count);
    return tracker->sequences[step->machine].next[step->word] >> step->shift & all;
}

/* Sets `*follow` to the positions that may come after this character. */
static Match match_pattern(const Tracker *tracker, const Step *step, bool continuing,
                           uint64_t *follow)
{
    Matcher matcher = {.pattern = step->pattern, .next = live_positions(tracker, step, continuing)};
    Match match = matcher_step(&matcher, tracker->world.symbol);
    *follow = match == MATCH_FAILED ? 0 : matcher.next;
    return match;
}

static bool is_inside_pattern(const Tracker *tracker, int machine)
{
    const World *world = &tracker->world;
    return tracker->sequences[machine].sources >> world->source & 1 &&
           (world->symbol < CHARACTER_VALUES || world->symbol >= SYMBOL_MESSAGE);
}

static void add_step(Choice *choice, const Step *step)
{
    choice->taken[choice->count++] = step;
    choice->moments |= step->moments;
    choice->moved |= 1U << step->machine;
    if (step->breaks && (!choice->fault || step->strays))
        choice->fault = step;
}

static void explore(Search *search, const Candidate *from, int first_machine, Choice *choice);

/* Whether a condition settles that the step is taken. If it leaves it open, the ways in which it
 * is taken are explored here, and the caller goes on as if it were not. */
static bool settles(Search *search, const Candidate *rest, const Step *step, double fits,
                    bool doubted, Choice *choice)
{
    Tracker *tracker = search->tracker;
    bool close_call = tracker->world.close_call && tracker->forks;
    if (!isnan(fits) && !close_call && !(is_true(fits) && (step->maybe || doubted)))
        return is_true(fits);
    if (tracker->forks) {
        choice->close_call |= close_call;
        Choice taking = *choice;
        add_step(&taking, step);
        explore(search, rest, step->machine + 1, &taking);
    }
    return false;
}

static void go_on(Choice *choice, int machine, bool continuing)
{
    choice->moved |= 1U << machine;
    choice->goes_on |= 1U << machine;
    choice->continued |= (unsigned)continuing << machine;
}

/* Adds to `choice` the machine's first step that surely fits; false if there is none. */
static bool try_steps(Search *search, const Candidate *c, int machine, bool continuing,
                      Choice *choice)
{
    Tracker *tracker = search->tracker;
    const Step *steps = tracker->suite->steps.items;
    bool doubted = continuing && tracker->sequences[machine].optional, has_gone_on = false;
    for (; c->index != CANDIDATES_END && steps[c->index].machine == machine; c++) {
        const Step *step = &steps[c->index];
        uint64_t follow = 0;
        Match match = step->pattern ? match_pattern(tracker, step, continuing, &follow)
                      : continuing  ? MATCH_FAILED
                                    : MATCH_WHOLE;
        tracker->world.moments = choice->moments;
        tracker->world.close_call = false;
        double fits = match == MATCH_WHOLE ? candidate_fits(c, &step->guard, &tracker->world) : 0;
        if ((fits != 0 || tracker->world.close_call) &&
            settles(search, c, step, fits, doubted, choice)) {
            add_step(choice, step);
            return true;
        }
        if (follow && !doubted) {
            go_on(choice, machine, continuing);
            return true;
        }
        has_gone_on |= follow != 0;
    }
    if (has_gone_on) {
        Choice going = *choice;
        go_on(&going, machine, true);
        explore(search, c, machine + 1, &going);
    }
    return false;
}

static void keep_choice(Search *search, Choice *choice)
{
    const Tracker *tracker = search->tracker;
    const Suite *suite = tracker->suite;
    bool unjudged = tracker->blind || event_is_in_message(suite, tracker->world.event);
    choice->stuck = unjudged ? 0 : suite->judged_by[tracker->world.source] & ~choice->moved;
    if (search->count++ < search->room)
        search->choices[search->count - 1] = *choice;
}

static void explore(Search *search, const Candidate *from, int first_machine, Choice *choice)
{
    const Tracker *tracker = search->tracker;
    const Step *steps = tracker->suite->steps.items;
    for (const Candidate *c = from; c->index != CANDIDATES_END && search->count <= search->room;
         c++) {
        int machine = steps[c->index].machine;
        if (machine < first_machine)
            continue;
        first_machine = machine + 1;
        bool inside = is_inside_pattern(tracker, machine);
        /* A pattern that breaks off is a fault only to a machine that judges it. */
        bool bound = inside && tracker->forks && !tracker->sequences[machine].optional &&
                     tracker->suite->judged_by[tracker->world.source] >> machine & 1;
        if (!(inside && try_steps(search, c, machine, true, choice)) && !bound)
            try_steps(search, c, machine, false, choice);
    }
    keep_choice(search, choice);
}

int find_choices(Tracker *tracker, Choice *choices, int room)
{
    static const Candidate none = {.index = CANDIDATES_END};
    World *world = &tracker->world;
    Search search = {tracker, choices, 0, room};
    Choice choice = {0};
    const Candidate *candidates =
        tracker->blind || event_is_in_message(tracker->suite, world->event)
            ? &none
            : guard_index_for(tracker->steps, world);
    const Step *timer = tracker->firing;
    world->close_call = false;
    if (!timer) {
        explore(&search, candidates, 0, &choice);
    } else if (settles(&search, candidates, timer,
                       timer->guard.condition ? evaluate(timer->guard.condition, world) : 1, false,
                       &choice)) {
        add_step(&choice, timer);
        explore(&search, candidates, timer->machine + 1, &choice);
    } else {
        keep_choice(&search, &choice);
    }
    world->moments = 0;
    return search.count;
}

/* Whether the step belongs to the present states, and the options have not ruled it out. */
static bool is_open(const Step *step, const World *world)
{
    return step->guard.trigger && guard_modes_allow(&step->guard, world) &&
           !step_is_ruled_out(step);
}

static const Step *steps_end(const Suite *suite, int machine)
{
    return suite->steps.items + suite->machines[machine].first_step +
           suite->machines[machine].step_count;
}

#define FOR_EACH_STEP(step, suite, machine)                                                        \
    for (const Step *(step) = (suite)->steps.items + (suite)->machines[machine].first_step;        \
         (step) < steps_end(suite, machine); (step)++)

static void follow_patterns(Tracker *tracker, int machine)
{
    const World *world = &tracker->world;
    bool continuing = tracker->choice.continued >> machine & 1;
    Sequence next = {1U << world->source, continuing && tracker->sequences[machine].optional, {0}};
    FOR_EACH_STEP(step, tracker->suite, machine)
    {
        uint64_t follow;
        if (step->pattern && step->guard.trigger->sources >> world->source & 1 &&
            is_open(step, world) && match_pattern(tracker, step, continuing, &follow))
            next.next[step->word] |= follow << step->shift;
    }
    tracker->sequences[machine] = next;
}

void sequences_move(Tracker *tracker)
{
    if (event_is_in_message(tracker->suite, tracker->world.event))
        return;
    unsigned goes_on = tracker->choice.goes_on;
    unsigned ends = tracker->world.symbol == SYMBOL_FAULTY ? tracker->choice.moved : UINT_MAX;
    for (unsigned left = tracker->suite->has_patterns; left; left &= left - 1) {
        int machine = __builtin_ctz(left);
        if (goes_on >> machine & 1)
            follow_patterns(tracker, machine);
        else if (ends >> machine & 1)
            tracker->sequences[machine].sources &= ~(1U << tracker->world.source);
    }
}

void sequence_suppose(Tracker *tracker, int machine)
{
    Sequence *sequence = &tracker->sequences[machine];
    *sequence = (Sequence){.optional = true};
    FOR_EACH_STEP(step, tracker->suite, machine)
    {
        if (!step->pattern || !is_open(step, &tracker->world))
            continue;
        sequence->sources |= step->guard.trigger->sources;
        for (int i = 0; i < step->pattern->count; i++)
            sequence->next[step->word] |= step->pattern->positions[i].follow << step->shift;
    }
}

/* One that takes the character at hand was refused by its condition, and would only puzzle. */
static void list_position(Pattern *list, const Position *position, unsigned symbol)
{
    if (list->count < POSITION_LIMIT && !symbol_set_has(&position->symbols, symbol) &&
        !symbol_set_has(&position->symbols, SYMBOL_FAULTY))
        list->positions[list->count++] = *position;
}

void append_legal_symbols(GString *out, const Tracker *tracker, int machine)
{
    const World *world = &tracker->world;
    Position positions[POSITION_LIMIT];
    Pattern list = {.positions = positions};
    bool inside = is_inside_pattern(tracker, machine) && !tracker->sequences[machine].optional;
    FOR_EACH_STEP(step, tracker->suite, machine)
    {
        const Trigger *trigger = step->guard.trigger;
        if (step->breaks || !is_open(step, world) || !(trigger->sources >> world->source & 1))
            continue;
        for (uint64_t live = step->pattern ? live_positions(tracker, step, inside) : 0; live;
             live &= live - 1)
            list_position(&list, &step->pattern->positions[__builtin_ctzll(live)], world->symbol);
        if (!step->pattern && !inside && trigger->length)
            list_position(&list, &trigger->run[trigger->length - 1], world->symbol);
    }
    if (list.count)
        matcher_append_expected(
            out, &(Matcher){.pattern = &list, .next = UINT64_MAX >> (POSITION_LIMIT - list.count)},
            tracker->suite->names);
    else
        g_string_append(out, "nothing");
}
