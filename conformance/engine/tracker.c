#include "conformance/engine/tracker.h"

#include "conformance/engine/shortlist.h"

#include <string.h>

typedef struct {
    const Step *step;
    double deadline;
    double fired; /* each deadline fires once */
} Timer;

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

static void set_deadlines(Tracker *tracker)
{
    tracker->next_deadline = INFINITY;
    for (guint i = 0; i < tracker->running->len; i++) {
        Timer *timer = g_array_index(tracker->running, Timer *, i);
        const Step *step = timer->step;
        double since =
            step->since ? evaluate(step->since, &tracker->world) : tracker->entered[step->machine];
        /* Not shorter than a unit, so that a timer that sets itself cannot stall the clock. */
        double after = evaluate(step->after, &tracker->world);
        timer->deadline = since + MAX(after, tracker->units[0]);
        if (!isfinite(after + timer->deadline) || timer->deadline == timer->fired)
            timer->deadline = INFINITY;
        tracker->next_deadline = MIN(tracker->next_deadline, timer->deadline);
    }
}

static void choose_timers(Tracker *tracker)
{
    g_array_set_size(tracker->running, 0);
    for (guint i = 0; i < tracker->timers->len; i++) {
        Timer *timer = &g_array_index(tracker->timers, Timer, i);
        if (guard_modes_allow(&timer->step->guard, &tracker->world))
            g_array_append_val(tracker->running, timer);
    }
}

void tracker_forget(Tracker *tracker)
{
    World *world = &tracker->world;
    set_variables(tracker, false);
    memset(world->modes, 0, sizeof world->modes);
    for (int source = 0; source <= SOURCE_LIMIT; source++) {
        for (int fact = SOURCE_START; fact <= SOURCE_VALUE; fact++)
            world->slots[source_slot(source, fact)] = NAN;
        for (int back = 0; back < HISTORY; back++)
            world->history[source][back] = SYMBOL_NONE;
    }
    world->slots[FACT_LAST_SENDER] = NAN;
    for (int page = 0; page < tracker->suite->page_count; page++)
        page_move(&world->pages[page], MOVE_FORGET, 0, 0);
    choose_timers(tracker);
    set_deadlines(tracker);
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
    tracker->known_from = tracker->view.start;
    choose_timers(tracker);
    set_deadlines(tracker);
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
    tracker->steps =
        shortlist_new(&suite->steps.items->guard, suite->steps.count, sizeof(Step), true);
    tracker->page_rows = shortlist_new(&suite->page_rows.items->guard, suite->page_rows.count,
                                       sizeof(PageRow), false);
    tracker->timers = g_array_new(FALSE, FALSE, sizeof(Timer));
    tracker->running = g_array_new(FALSE, FALSE, sizeof(Timer *));
    for (size_t i = 0; i < suite->steps.count; i++)
        if (suite->steps.items[i].after)
            g_array_append_vals(tracker->timers, &(Timer){&suite->steps.items[i], INFINITY, NAN},
                                1);
    for (int machine = 0; machine < MACHINE_LIMIT; machine++)
        tracker->entered[machine] = tracker->clock;
    for (int page = 0; page < suite->page_count; page++)
        page_init(&tracker->world.pages[page], &suite->layouts[page], view->shown);
    describe_view(tracker);
    tracker_forget(tracker);
    return tracker;
}

void tracker_free(Tracker *tracker)
{
    if (!tracker)
        return;
    for (int table = 0; table < TABLE_LIMIT; table++)
        table_clear(&tracker->world.tables[table], 0);
    for (int page = 0; page < tracker->suite->page_count; page++)
        page_clear(&tracker->world.pages[page]);
    shortlist_free(tracker->steps);
    shortlist_free(tracker->page_rows);
    g_array_unref(tracker->timers);
    g_array_unref(tracker->running);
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
    world->unit = tracker->units[source];
    world->nominal_stop =
        on_line ? tracker->suite->sources[source].framing.stop * world->unit : NAN;
    tracker->slack = event->burst * (event->end - event->time);
    world->uncertainty =
        (double)(tracker->view.uncertainty + MAX(tracker->slack, tracker->last_slack));
    world->slots[FACT_NOW] = (double)event->time;
    world->slots[FACT_END] = (double)event->end;
    world->slots[FACT_CHAR] = symbol < CHARACTER_VALUES ? symbol : VALUE_NONE;
    world->slots[FACT_SENDER] = tracker->words[source];
    world->slots[FACT_OTHER] =
        on_line ? tracker->words[source + 1 < world->line_count ? source + 1 : 0] : NAN;
    world->slots[FACT_PARITY_BIT] = !(event->flags & EVENT_PARITY_LOST);
    if (event->kind == EVENT_BREAK)
        world->slots[FACT_TIMED_BREAKS] = !(event->flags & EVENT_UNTIMED);
    tracker->taken_count = 0;
}

static void take(Tracker *tracker, const Step *step)
{
    tracker->taken[tracker->taken_count++] = step;
    tracker->world.moments |= step->moments;
}

/* In each machine, the first step that fits. */
static void choose_steps(Tracker *tracker, int first_machine)
{
    World *world = &tracker->world;
    for (const Candidate *c = shortlist_for(tracker->steps, world); c->index != CANDIDATES_END;
         c++) {
        const Step *step = &tracker->suite->steps.items[c->index];
        if (step->machine >= first_machine && candidate_passes(c, &step->guard, world)) {
            take(tracker, step);
            first_machine = step->machine + 1;
        }
    }
}

static void move_page(Tracker *tracker, const PageRow *row)
{
    World *world = &tracker->world;
    gunichar glyph = row->glyph;
    if (tracker->view.shown && !glyph) {
        double shown = row->shows ? evaluate(row->shows, world) : world->symbol;
        glyph = shown >= ' ' && shown < 0x7F ? (gunichar)shown : ' ';
    }
    for (int i = 0; i < row->count; i++)
        page_move(&world->pages[row->page], row->moves[i], world->symbol, glyph);
}

static void move_pages(Tracker *tracker)
{
    int first_page = 0;
    for (const Candidate *c = shortlist_for(tracker->page_rows, &tracker->world);
         c->index != CANDIDATES_END; c++) {
        const PageRow *row = &tracker->suite->page_rows.items[c->index];
        if (row->page >= first_page && candidate_passes(c, &row->guard, &tracker->world)) {
            move_page(tracker, row);
            first_page = row->page + 1;
        }
    }
}

static void change_state(Tracker *tracker)
{
    World *world = &tracker->world;
    bool changed = false;
    move_pages(tracker);
    for (int i = 0; i < tracker->taken_count; i++)
        if (tracker->taken[i]->actions)
            execute(tracker->taken[i]->actions, world);
    for (int i = 0; i < tracker->taken_count; i++) {
        const Step *step = tracker->taken[i];
        if (step->to < 0)
            continue;
        changed |= world->modes[step->machine] != step->to;
        world->modes[step->machine] = (uint8_t)step->to;
        tracker->entered[step->machine] = world->slots[FACT_END];
        if (step->to && tracker->known_from == TIME_NEVER)
            tracker->known_from = world->event->time;
    }
    if (changed)
        choose_timers(tracker);
}

static void fire_next_timer(Tracker *tracker)
{
    Timer *timer = NULL;
    for (guint i = 0; !timer; i++)
        if (g_array_index(tracker->running, Timer *, i)->deadline == tracker->next_deadline)
            timer = g_array_index(tracker->running, Timer *, i);
    timer->fired = timer->deadline;
    tracker->clock = MAX(tracker->clock, timer->deadline);
    Time time = llround(tracker->clock);
    tracker->timer_event =
        (Event){.time = time, .end = time, .kind = EVENT_LOST, .distortion = NAN, .stop = NAN};
    describe_event(tracker, &tracker->timer_event, SOURCE_TIMER, SYMBOL_NONE);
    if (holds(timer->step->guard.condition, &tracker->world)) {
        take(tracker, timer->step);
        choose_steps(tracker, timer->step->machine + 1);
        tracker->listener(tracker->context, tracker);
        change_state(tracker);
    }
    set_deadlines(tracker);
}

void tracker_advance(Tracker *tracker, Time time)
{
    /* Timers that set each other off without time passing get this many turns. */
    for (int turns = 0; tracker->next_deadline < (double)time && turns < MODE_LIMIT; turns++) {
        turns = tracker->next_deadline > tracker->clock ? 0 : turns;
        fire_next_timer(tracker);
    }
}

static void remember(Tracker *tracker, const Event *event)
{
    World *world = &tracker->world;
    double *facts = &world->slots[source_slot(event->channel, 0)];
    bool timed = !(event->flags & (EVENT_INITIAL | EVENT_UNTIMED));
    facts[SOURCE_START] = event->flags & EVENT_INITIAL ? NAN : (double)event->time;
    facts[SOURCE_END] = timed ? (double)event->end : NAN;
    facts[SOURCE_VALUE] = event->kind == EVENT_BREAK ? VALUE_NONE : event->value;
    if (event->kind == EVENT_LEAD)
        return;
    world->slots[FACT_LAST_SENDER] = tracker->words[event->channel];
    world->slots[FACT_LAST_END] = MAX(world->slots[FACT_LAST_END], (double)event->end);
    tracker->last_slack = tracker->slack;
}

void tracker_event(Tracker *tracker, const Event *event)
{
    World *world = &tracker->world;
    if (tracker->next_deadline < (double)event->time)
        tracker_advance(tracker, event->time);
    tracker->clock = MAX(tracker->clock, (double)event->time);
    if (!(event->flags & EVENT_INITIAL)) {
        unsigned symbol = event_symbol(event);
        describe_event(tracker, event, event->channel, symbol);
        world->history[event->channel][++world->seen[event->channel] % HISTORY] = (uint16_t)symbol;
        choose_steps(tracker, 0);
        tracker->listener(tracker->context, tracker);
        change_state(tracker);
    }
    remember(tracker, event);
    set_deadlines(tracker);
    tracker->guessing &= !tracker->settling;
    /* The event was only lent. */
    world->event = &tracker->timer_event;
}

int tracker_attribute(Tracker *tracker, const Event *event)
{
    World *world = &tracker->world;
    tracker_advance(tracker, event->time);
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
        double sender = evaluate(row->sender, world);
        for (int line = 0; line < suite->line_count; line++)
            if (tracker->words[line] == sender)
                return line;
    }
    tracker->guessing = true;
    tracker->settling = false;
    return 0;
}
