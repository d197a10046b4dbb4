#include "conformance/engine/state/tracker.h"

#include "conformance/engine/state/choices.h"
#include "conformance/engine/state/guard_index.h"
#include "conformance/engine/state/timers.h"
#include "conformance/language/doubt.h"

#include <string.h>

static void set_variables(Tracker *tracker, bool known)
{
    const Suite *suite = tracker->suite;
    for (size_t i = 0; i < suite->variables.count; i++) {
        const Variable *variable = &suite->variables.items[i];
        double value = known ? variable->initially : NAN;
        if (variable->keyed)
            table_clear(&tracker->world.tables[variable->slot], value);
        else
            tracker->world.slots[variable->slot] = value;
    }
}

void tracker_forget_messages(Tracker *tracker)
{
    World *world = &tracker->world;
    for (int line = 0; line < world->line_count; line++)
        message_unref(g_steal_pointer(&world->last_message[line]));
    world->sent_no_message = 0;
}

void tracker_forget_lines(Tracker *tracker, bool leads_too)
{
    World *world = &tracker->world;
    tracker_forget_messages(tracker);
    tracker->speaker = -1;
    for (int source = 0; source <= SOURCE_LIMIT; source++) {
        for (int fact = SOURCE_START;
             fact <= SOURCE_VALUE && (leads_too || source < world->line_count); fact++)
            world->slots[source_slot(source, fact)] = NAN;
        for (int back = 0; back < HISTORY; back++)
            world->history[source][back] = SYMBOL_NONE;
    }
    world->slots[FACT_LAST_SENDER] = NAN;
}

static void restart_timers(Tracker *tracker)
{
    timers_choose(tracker);
    timers_set(tracker);
}

void tracker_forget_state(Tracker *tracker)
{
    World *world = &tracker->world;
    set_variables(tracker, false);
    memset(world->modes, 0, sizeof world->modes);
    memset(tracker->sequences, 0, sizeof tracker->sequences);
    for (int page = 0; page < tracker->suite->page_count; page++)
        page_move(&world->pages[page], MOVE_FORGET, 0, 0);
    tracker->forgotten_at = MAX(tracker->clock, world->slots[FACT_END]);
    restart_timers(tracker);
}

static void enter_state(Tracker *tracker, int machine)
{
    const State *states = tracker->suite->machines[machine].states;
    if (states && states[tracker->world.modes[machine]].sets)
        execute(states[tracker->world.modes[machine]].sets, &tracker->world);
}

void tracker_suppose(Tracker *tracker, const uint8_t modes[MACHINE_LIMIT])
{
    World *world = &tracker->world;
    memcpy(world->modes, modes, sizeof world->modes);
    /* The event that led into the state was not seen, so `sets` learns nothing from it. */
    double facts[FACT_LAST_SENDER];
    for (int fact = 0; fact < FACT_LAST_SENDER; fact++) {
        facts[fact] = world->slots[fact];
        world->slots[fact] = NAN;
    }
    for (int machine = 0; machine < tracker->suite->machine_count; machine++) {
        tracker->entered[machine] = tracker->forgotten_at;
        tracker->entered_earliest[machine] = -INFINITY;
        enter_state(tracker, machine);
        sequence_suppose(tracker, machine);
    }
    memcpy(world->slots, facts, sizeof facts);
    for (int i = 0; i < tracker->timer_count; i++)
        tracker->timers[i].fired = NAN;
    restart_timers(tracker);
}

void tracker_assume_idle(Tracker *tracker)
{
    World *world = &tracker->world;
    set_variables(tracker, true);
    memcpy(world->modes, tracker->suite->first_modes, sizeof world->modes);
    for (int line = 0; line < world->line_count; line++)
        for (int fact = SOURCE_START; fact <= SOURCE_VALUE; fact++)
            world->slots[source_slot(line, fact)] = VALUE_NONE;
    world->slots[FACT_LAST_SENDER] = VALUE_NONE;
    world->sent_no_message = UINT32_MAX;
    tracker->known_from = tracker->view.start;
    restart_timers(tracker);
}

static void describe_view(Tracker *tracker)
{
    const Suite *suite = tracker->suite;
    const View *view = &tracker->view;
    World *world = &tracker->world;
    world->line_count = suite->line_count;
    world->slots[FACT_EDGES] = view->edges;
    world->slots[FACT_BREAKS] = world->slots[FACT_TIMED_BREAKS] = view->breaks;
    world->slots[FACT_TWO_WIRES] = !view->one_wire;
    world->slots[FACT_PARITY_BIT] = 1;
    world->slots[FACT_NOW] = world->slots[FACT_END] = world->slots[FACT_LAST_END] = tracker->clock;
    for (int source = 0; source <= SOURCE_LIMIT; source++) {
        bool line = source < suite->line_count;
        tracker->words[source] = line ? word_value(suite->sources[source].name) : NAN;
        tracker->units[source] = framing_unit(&suite->sources[line ? source : 0].framing);
        world->slots[source_slot(source, SOURCE_WIRED)] = view->wired >> source & 1;
    }
}

Tracker *tracker_new(const Suite *suite, const View *view, Listener *listener, void *context)
{
    Tracker *tracker = g_new0(Tracker, 1);
    tracker->suite = suite;
    tracker->view = *view;
    tracker->listener = listener;
    tracker->context = context;
    tracker->known_from = TIME_NEVER;
    tracker->clock = (double)view->start;
    tracker->world.event = &tracker->timer_event;
    tracker->world.source = SOURCE_TIMER;
    tracker->world.doubts = view->blurred ? doubt_log_new() : NULL;
    tracker->steps = guard_index_new(&suite->steps.items->guard, suite->steps.count, sizeof(Step),
                                     &suite->steps.items->moments);
    tracker->page_rows = guard_index_new(&suite->page_rows.items->guard, suite->page_rows.count,
                                         sizeof(PageRow), NULL);
    timers_init(tracker);
    for (int machine = 0; machine < MACHINE_LIMIT; machine++)
        tracker->entered[machine] = tracker->entered_earliest[machine] = tracker->clock;
    for (int page = 0; page < suite->page_count; page++)
        page_init(&tracker->world.pages[page], &suite->layouts[page], view->shown);
    describe_view(tracker);
    tracker_forget_lines(tracker, true);
    tracker_forget_state(tracker);
    return tracker;
}

void tracker_free(Tracker *tracker)
{
    if (!tracker)
        return;
    for (int table = 0; table < tracker->suite->table_count; table++)
        table_clear(&tracker->world.tables[table], 0);
    for (int page = 0; page < tracker->suite->page_count; page++)
        page_clear(&tracker->world.pages[page]);
    tracker_forget_messages(tracker);
    if (!tracker->is_copy) {
        doubt_log_free(tracker->world.doubts);
        guard_index_free(tracker->steps);
        guard_index_free(tracker->page_rows);
    }
    g_free(tracker->timers);
    g_free(tracker->running);
    g_free(tracker);
}

static void describe_event(Tracker *tracker, const Event *event, int source, unsigned symbol)
{
    World *world = &tracker->world;
    bool on_line = source < world->line_count;
    world->event = event;
    world->source = source;
    world->symbol = symbol;
    world->moments = 0;
    world->message = event_message(event);
    world->fields = world->message ? &world->message->as_from[source] : NULL;
    world->unit = tracker->units[source];
    world->nominal_stop =
        on_line ? tracker->suite->sources[source].framing.stop * world->unit : NAN;
    world->uncertainty = (double)tracker->view.uncertainty;
    if (world->doubts) {
        doubt_log_add(world->doubts, (double)event->time, event->doubt);
        doubt_log_add(world->doubts, (double)event->end, event->doubt);
    }
    world->slots[FACT_NOW] = (double)event->time;
    world->slots[FACT_END] = (double)event->end;
    world->slots[FACT_CHAR] = symbol < CHARACTER_VALUES ? symbol : VALUE_NONE;
    world->slots[FACT_SENDER] = tracker->words[source];
    world->slots[FACT_OTHER] =
        on_line ? tracker->words[source + 1 < world->line_count ? source + 1 : 0] : NAN;
    world->slots[FACT_PARITY_BIT] = !(event->flags & EVENT_PARITY_LOST);
    if (event->kind == EVENT_BREAK)
        world->slots[FACT_TIMED_BREAKS] = !(event->flags & EVENT_UNTIMED);
    tracker->choice.count = 0;
    tracker->firing = NULL;
    tracker->earliest_now = (double)event->end;
}

void tracker_present(Tracker *tracker, const Event *event)
{
    World *world = &tracker->world;
    unsigned symbol = event_symbol(event);
    tracker->clock = MAX(tracker->clock, (double)event->time);
    describe_event(tracker, event, event->channel, symbol);
    if (!world->message)
        world->history[event->channel][++world->seen[event->channel] % HISTORY] = (uint16_t)symbol;
}

/* The event was only lent. */
static void let_go(Tracker *tracker)
{
    tracker->world.message = NULL;
    tracker->world.event = &tracker->timer_event;
}

void tracker_withdraw(Tracker *tracker)
{
    if (tracker->firing)
        timers_set(tracker);
    else if (!tracker->world.message)
        tracker->world.seen[tracker->world.source]--;
    let_go(tracker);
}

void tracker_substitute(Tracker *tracker, unsigned sample)
{
    world_set_symbol(&tracker->world, sample);
    tracker->world.slots[FACT_CHAR] = NAN;
}

void tracker_present_timer(Tracker *tracker, Timer *timer, Time at_latest)
{
    timer->fired = timer->deadline;
    double earliest = MAX(tracker->clock, timer->earliest);
    tracker->clock = MAX(tracker->clock, MIN(timer->deadline, (double)at_latest));
    Time time = llround(tracker->clock);
    tracker->timer_event =
        (Event){.time = time, .end = time, .kind = EVENT_LOST, .distortion = NAN, .stop = NAN};
    if (tracker->world.doubts) {
        Time moved = llround(CLAMP(tracker->clock - timer->deadline, (double)-DAY, (double)DAY));
        /* One that is supposed to fire before the next event is no later than that. */
        tracker->timer_event.doubt =
            (Doubt){MAX(timer->doubt.early + moved, 0),
                    moved < 0 ? tracker->slack : MAX(timer->doubt.late - moved, 0)};
    }
    describe_event(tracker, &tracker->timer_event, SOURCE_TIMER, SYMBOL_NONE);
    tracker->firing = timer->step;
    tracker->earliest_now = isfinite(timer->earliest) ? MIN(earliest, (double)time) : -INFINITY;
}

static void move_page(const PageRow *row, World *world, Page *page)
{
    gunichar glyph = row->glyph;
    if (page->shown && !glyph) {
        double shown = row->shows ? evaluate(row->shows, world) : world->symbol;
        glyph = shown >= ' ' && shown < 0x7F ? (gunichar)shown : ' ';
    }
    for (int i = 0; i < row->count; i++) {
        if (row->moves[i] == MOVE_COPY)
            page_store(page, evaluate(row->at, world) - 1, world->slots[FACT_CHAR]);
        else
            page_move(page, row->moves[i], world->symbol, glyph);
    }
}

void tracker_move_pages(Tracker *tracker, Page *pages)
{
    World *world = &tracker->world;
    int first_page = 0;
    for (const Candidate *c = guard_index_for(tracker->page_rows, world);
         c->index != CANDIDATES_END; c++) {
        const PageRow *row = &tracker->suite->page_rows.items[c->index];
        double fits = row->page >= first_page ? candidate_fits(c, &row->guard, world) : 0;
        bool perhaps = isnan(fits) && tracker->forks && pages == world->pages;
        if (perhaps)
            page_move(&pages[row->page], MOVE_FORGET, 0, 0);
        else if (is_true(fits))
            move_page(row, world, &pages[row->page]);
        first_page = perhaps || is_true(fits) ? row->page + 1 : first_page;
    }
}

static void change_state(Tracker *tracker)
{
    World *world = &tracker->world;
    const Choice *choice = &tracker->choice;
    bool changed = false;
    if (tracker->suite->page_count)
        tracker_move_pages(tracker, world->pages);
    sequences_move(tracker);
    for (int i = 0; i < choice->count; i++)
        if (choice->taken[i]->actions)
            execute(choice->taken[i]->actions, world);
    for (int i = 0; i < choice->count; i++) {
        const Step *step = choice->taken[i];
        if (step->to < 0)
            continue;
        changed |= world->modes[step->machine] != step->to;
        world->modes[step->machine] = (uint8_t)step->to;
        tracker->entered[step->machine] = world->slots[FACT_END];
        tracker->entered_earliest[step->machine] = tracker->earliest_now;
        tracker->sequences[step->machine].sources = 0;
        enter_state(tracker, step->machine);
        if (step->to && tracker->known_from == TIME_NEVER)
            tracker->known_from = world->event->time;
    }
    if (changed)
        timers_choose(tracker);
}

static void remember(Tracker *tracker, const Event *event)
{
    World *world = &tracker->world;
    double *facts = &world->slots[source_slot(event->channel, 0)];
    bool timed = !(event->flags & (EVENT_INITIAL | EVENT_UNTIMED));
    facts[SOURCE_START] = event->flags & EVENT_INITIAL ? NAN : (double)event->time;
    facts[SOURCE_END] = timed ? (double)event->end : NAN;
    facts[SOURCE_VALUE] = event->kind == EVENT_LEAD ? event->value : world->slots[FACT_CHAR];
    if (event->kind == EVENT_LEAD)
        return;
    if (isnan(facts[SOURCE_VALUE]))
        world_set_symbol(world, SYMBOL_NONE);
    world->slots[FACT_LAST_SENDER] = tracker->words[event->channel];
    world->slots[FACT_LAST_END] = MAX(world->slots[FACT_LAST_END], (double)event->end);
}

/* Its characters come next, and bring the line's times up to date. */
static void remember_message(Tracker *tracker)
{
    World *world = &tracker->world;
    message_unref(world->last_message[world->source]);
    world->last_message[world->source] = message_ref(world->message);
    world->sent_no_message &= ~(1U << world->source);
    tracker->speaker = world->source;
}

void tracker_complete(Tracker *tracker)
{
    change_state(tracker);
    if (tracker->world.message) {
        remember_message(tracker);
    } else if (!tracker->firing) {
        remember(tracker, tracker->world.event);
        tracker->guessing &= !tracker->settling;
    }
    timers_set(tracker);
    let_go(tracker);
}

void tracker_set_level(Tracker *tracker, const Event *event)
{
    tracker->clock = MAX(tracker->clock, (double)event->time);
    remember(tracker, event);
    timers_set(tracker);
}

static void take_first_choice(Tracker *tracker)
{
    Choice choice;
    find_choices(tracker, &choice, 1);
    if (tracker->firing && !choice.count) {
        tracker_withdraw(tracker);
        return;
    }
    choice.moments |= choice.stuck ? tracker->suite->unexpected_moment : 0;
    tracker_choose(tracker, &choice);
    tracker->listener(tracker->context, tracker);
    tracker_complete(tracker);
}

void tracker_advance(Tracker *tracker, Time time)
{
    bool surely;
    Timer *timer;
    for (int turns = 0; turns < TIMER_TURNS && (timer = tracker_due(tracker, time, false, &surely));
         turns++) {
        turns = timer->deadline > tracker->clock ? 0 : turns;
        tracker_present_timer(tracker, timer, time);
        take_first_choice(tracker);
    }
}

void tracker_event(Tracker *tracker, const Event *event)
{
    tracker_advance(tracker, event->time);
    if (event->flags & EVENT_INITIAL) {
        tracker_set_level(tracker, event);
        return;
    }
    tracker_present(tracker, event);
    take_first_choice(tracker);
}

int tracker_line(const Tracker *tracker, double word)
{
    for (int line = 0; line < tracker->suite->line_count; line++)
        if (tracker->words[line] == word)
            return line;
    return -1;
}

int tracker_waits_for(Tracker *tracker, int machine)
{
    const Sequence *sequence = &tracker->sequences[machine];
    const State *states = tracker->suite->machines[machine].states;
    if (sequence->sources && !sequence->optional &&
        sequence->sources & tracker->suite->machines[machine].judges)
        return source_role(tracker->suite, __builtin_ctz(sequence->sources));
    const Expr *role = states ? states[tracker->world.modes[machine]].waits_for : NULL;
    return role ? tracker_line(tracker, evaluate(role, &tracker->world)) : -1;
}

int tracker_attribute(Tracker *tracker, const Event *event)
{
    World *world = &tracker->world;
    describe_event(tracker, event, SOURCE_TIMER, event_symbol(event));
    const Suite *suite = tracker->suite;
    for (const SenderRow *row = suite->senders.items;
         row < suite->senders.items + suite->senders.count; row++) {
        world->close_call = false;
        if ((row->symbols && !symbol_set_has(row->symbols, world->symbol)) ||
            !guard_passes(&row->guard, world))
            continue;
        /* A faulty character may be two that collided. */
        bool whole = !(event->flags & (FAULT_PARITY | FAULT_FRAMING));
        bool sure = whole && holds(row->sure, world) && !world->close_call;
        tracker->guessing |= !sure;
        tracker->settling = row->settles && whole;
        int sender = tracker_line(tracker, evaluate(row->sender, world));
        if (sender >= 0)
            return sender;
    }
    tracker->guessing = true;
    tracker->settling = false;
    return 0;
}
