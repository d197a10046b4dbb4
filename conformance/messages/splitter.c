#include "conformance/messages/splitter.h"

#include "conformance/messages/boundary.h"

#include <string.h>

/* More events than this, waiting behind one line's open message, end that message. */
enum { WAITING_LIMIT = 4 * MESSAGE_SIZE_LIMIT };
/* The longest front of an unsound message that is tried for being a sound one. */
enum { LONGEST_TRIED = 512 };

typedef struct {
    Event event;
    const Message *message; /* that it begins */
    bool open;              /* it is a character of a message that has not ended */
} Waiting;

typedef struct {
    Unsplit run;
    Time last_end;
    bool at_boundary; /* the run's first character is known to begin a message */
} Gathering;

struct Splitter {
    const Suite *suite;
    double uncertainty;
    EventHandler *handler;
    void *context;
    Waiting *waiting;
    guint count, room, handed; /* of them */
    Gathering wires[SHARED_WIRE + 1];
    uint32_t in_use; /* those, as bits */
    World scratch;
};

Splitter *splitter_new(const Suite *suite, const View *view, bool from_idle, EventHandler *handler,
                       void *context)
{
    uint32_t lines = suite->messages.lines;
    if (!lines)
        return NULL;
    Splitter *splitter = g_new0(Splitter, 1);
    splitter->suite = suite;
    splitter->uncertainty = (double)view->uncertainty;
    splitter->handler = handler;
    splitter->context = context;
    splitter->in_use = view->one_wire ? 1U << SHARED_WIRE : lines;
    for (int source = 0; source <= SHARED_WIRE; source++)
        splitter->wires[source] = (Gathering){
            .run = {.suite = suite,
                    .scratch = &splitter->scratch,
                    .lines = source == SHARED_WIRE ? lines : 1U << source,
                    .doubt = splitter->uncertainty,
                    .values =
                        splitter->in_use >> source & 1 ? g_new(uint16_t, MESSAGE_SIZE_LIMIT) : NULL,
                    .pauses =
                        splitter->in_use >> source & 1 ? g_new(double, MESSAGE_SIZE_LIMIT) : NULL},
            .last_end = view->start,
            .at_boundary = from_idle};
    return splitter;
}

static Waiting *waiting_at(const Splitter *splitter, guint index)
{
    return &splitter->waiting[index];
}

void splitter_free(Splitter *splitter)
{
    if (!splitter)
        return;
    for (guint i = splitter->handed; i < splitter->count; i++)
        message_unref(waiting_at(splitter, i)->message);
    for (int source = 0; source <= SHARED_WIRE; source++) {
        g_free(splitter->wires[source].run.values);
        g_free(splitter->wires[source].run.pauses);
    }
    g_free(splitter->waiting);
    g_free(splitter);
}

/* A line through the displacements of the edges that go the way of the start edge, since bias
 * does not move those. In units. */
typedef struct {
    double places, squares, products, offsets_squared, count;
} SpeedFit;

static void fit_character(SpeedFit *fit, const Event *event)
{
    for (int i = 1; i < event->edge_count && !event_is_faulty(event); i += 2) {
        double place = (int)(event->edges[i] + 0.5F), offset = event->edges[i] - place;
        fit->places += place;
        fit->squares += place * place;
        fit->products += place * offset;
        fit->offsets_squared += offset * offset;
        fit->count++;
    }
}

/* Sampling may put every edge off the same way, so that part of the doubt does not average out. */
static void set_speed(Message *message, const SpeedFit *fit, double sample_units)
{
    message->speed_error = message->speed_doubt = NAN;
    if (fit->count < 2 || fit->squares == 0)
        return;
    double stretch = fit->products / fit->squares;
    double scatter = fmax(0, fit->offsets_squared - stretch * fit->products) / (fit->count - 1);
    message->speed_error = 100 / (1 + stretch) - 100;
    message->speed_doubt =
        100 * (sample_units * fit->places / fit->squares + 3 * sqrt(scatter / fit->squares));
}

static Message *new_message(const Splitter *splitter, const Unsplit *run, size_t count)
{
    size_t head = sizeof(Message) + (size_t)splitter->suite->line_count * sizeof(Fields);
    Message *message = g_rc_box_alloc(head + count * sizeof(uint16_t));
    *message = (Message){.size = count,
                         .characters =
                             memcpy((char *)message + head, run->values, count * sizeof(uint16_t))};
    for (size_t i = 1; i < count; i++)
        message->longest_gap = MAX(message->longest_gap, (Time)run->pauses[i]);
    return message;
}

/* Without a `valid` of its own, a kind's form is no proof. */
static bool is_vouched_for(const Layouts *layouts, const Fields *fields)
{
    return fields->valid && fields->well_formed && layouts->kinds[fields->kind].valid;
}

/* Whether a message that may have lost an end to the capture's is whole all the same. */
static bool vouches_for_itself(const Splitter *splitter, const Message *message)
{
    for (int line = 0; line < splitter->suite->line_count; line++)
        if (is_vouched_for(&splitter->suite->messages, &message->as_from[line]))
            return true;
    return false;
}

/* A message that is sound has no BREAK in it. One that is not may be unsound for a BREAK's sake. */
static void settle_perhaps_break(Waiting *first, size_t count, bool sound)
{
    for (Waiting *waiting = first; count; waiting++) {
        Event *event = &waiting->event;
        if (event->kind != EVENT_CHAR || event->channel != first->event.channel)
            continue;
        event->flags =
            sound ? event->flags & ~EVENT_PERHAPS_BREAK : event->flags | EVENT_PERHAPS_BREAK;
        count--;
    }
}

static void close_message(Splitter *splitter, int source, size_t count, bool end_seen)
{
    const Suite *suite = splitter->suite;
    Gathering *wire = &splitter->wires[source];
    Message *message = new_message(splitter, &wire->run, count);
    SpeedFit fit = {0};
    Waiting *first = NULL;
    unsigned flags = 0;
    for (guint i = splitter->handed, left = (guint)count; left; i++) {
        Waiting *waiting = waiting_at(splitter, i);
        if (!waiting->open || waiting->event.channel != source)
            continue;
        first = first ? first : waiting;
        waiting->open = false;
        message->start = first->event.time;
        message->end = waiting->event.end;
        message->damaged |= event_is_faulty(&waiting->event);
        flags |= waiting->event.flags;
        fit_character(&fit, &waiting->event);
        left--;
    }
    set_speed(message, &fit, splitter->uncertainty / framing_unit(&suite->sources[source].framing));
    for (int line = 0; line < suite->line_count; line++) {
        message->as_from[line].kind = -1;
        message->as_from[line].valid = false;
        if (wire->run.lines >> line & 1)
            read_fields(&suite->messages, line, message, &splitter->scratch,
                        &message->as_from[line]);
    }
    bool vouched = vouches_for_itself(splitter, message);
    message->cut = !end_seen && !vouched;
    message->opens_late = !wire->at_boundary && !vouched;
    for (int line = 0; line < suite->line_count && message->opens_late; line++)
        message->as_from[line].well_formed = false;
    if (first && flags & EVENT_PERHAPS_BREAK)
        settle_perhaps_break(first, count, vouched);
    if (first && (suite->messages.takes_cut || !(message->cut || message->opens_late)))
        first->message = message;
    else
        message_unref(message);
    wire->at_boundary = true;
    run_drop(&wire->run, count);
}

static bool is_sound_front(Splitter *splitter, const Unsplit *run, size_t count)
{
    const Layouts *layouts = &splitter->suite->messages;
    Message front = {.size = count, .characters = run->values};
    for (int line = 0; line < splitter->suite->line_count; line++) {
        Fields fields = {0};
        if (run->lines >> line & 1)
            read_fields(layouts, line, &front, &splitter->scratch, &fields);
        if (is_vouched_for(layouts, &fields))
            return true;
    }
    return false;
}

/* Times that are too coarse to show a silence join the messages that only a silence parts. */
static size_t part_by_validity(Splitter *splitter, const Unsplit *run, size_t count)
{
    if (run->settled || run->doubt < splitter->suite->messages.silence / 2 ||
        is_sound_front(splitter, run, count))
        return count;
    for (size_t size = 1; size < MIN(count, LONGEST_TRIED); size++)
        if (is_sound_front(splitter, run, size))
            return size;
    return count;
}

static void split(Splitter *splitter, int source, double quiet)
{
    Unsplit *run = &splitter->wires[source].run;
    for (size_t count; run->count && (count = find_boundary(run, quiet));)
        close_message(splitter, source, part_by_validity(splitter, run, count), true);
}

/* Nothing more of it will be seen, `quiet` after its last character. */
static void cut(Splitter *splitter, int source, double quiet)
{
    Gathering *wire = &splitter->wires[source];
    split(splitter, source, quiet);
    /* A short one that its fields would have gone on past is whole if the silence after it is. */
    if (quiet >= splitter->suite->messages.silence + wire->run.doubt)
        split(splitter, source, INFINITY);
    if (wire->run.settled)
        close_message(splitter, source, wire->run.settled, true);
    /* One that has hung for so long was left unfinished by its sender, and not by the capture. */
    if (wire->run.count)
        close_message(splitter, source, wire->run.count,
                      quiet >= splitter->suite->hang_limit->constant);
}

static void hand_on(Splitter *splitter)
{
    while (splitter->handed < splitter->count && !waiting_at(splitter, splitter->handed)->open) {
        const Waiting *waiting = waiting_at(splitter, splitter->handed++);
        const Message *message = waiting->message;
        if (message) {
            MessageEvent whole = {waiting->event, message};
            whole.event.kind = EVENT_MESSAGE;
            whole.event.end = message->end;
            whole.event.flags &= EVENT_UNORDERED | EVENT_PERHAPS_BREAK;
            whole.event.edge_count = 0;
            whole.event.distortion = whole.event.stop = NAN;
            splitter->handler(splitter->context, &whole.event);
            message_unref(message);
        }
        splitter->handler(splitter->context, &waiting->event);
    }
    if (splitter->handed == splitter->count || splitter->handed > MESSAGE_SIZE_LIMIT) {
        splitter->count -= splitter->handed;
        if (splitter->count)
            memmove(splitter->waiting, splitter->waiting + splitter->handed,
                    splitter->count * sizeof(Waiting));
        splitter->handed = 0;
    }
}

#define FOR_EACH_WIRE(source, splitter)                                                            \
    for (int left_ = (int)(splitter)->in_use, (source);                                            \
         left_ && ((source) = __builtin_ctz((unsigned)left_), true); left_ &= left_ - 1)

static void pass_time(Splitter *splitter, Time time)
{
    FOR_EACH_WIRE(source, splitter)
    {
        const Gathering *wire = &splitter->wires[source];
        double quiet = (double)(time - wire->last_end);
        if (wire->run.count && quiet >= run_patience(&wire->run))
            split(splitter, source, quiet);
    }
}

static void add_character(Splitter *splitter, const Event *event)
{
    const Layouts *layouts = &splitter->suite->messages;
    Gathering *wire = &splitter->wires[event->channel];
    double pause = (double)(event->time - wire->last_end);
    if (!wire->run.count)
        wire->at_boundary |= pause >= layouts->patience + wire->run.doubt ||
                             (layouts->begins && symbol_set_has(layouts->begins, event->value));
    wire->last_end = event->end;
    wire->run.values[wire->run.count] = event->value;
    wire->run.pauses[wire->run.count++] = pause;
    split(splitter, event->channel, -INFINITY);
}

static void lose(Splitter *splitter, int source, Time time)
{
    Gathering *wire = &splitter->wires[source];
    cut(splitter, source, (double)(time - wire->last_end));
    wire->at_boundary = false;
}

void splitter_event(Splitter *splitter, const Event *event)
{
    bool splits = event->kind != EVENT_LOST && splitter->in_use >> event->channel & 1;
    bool unsure = event->flags & (EVENT_UNSURE | EVENT_CUT),
         open = splits && event->kind == EVENT_CHAR && !unsure;
    pass_time(splitter, event->time);
    if (event->kind == EVENT_LOST || splitter->count - splitter->handed > WAITING_LIMIT) {
        FOR_EACH_WIRE(source, splitter)
        {
            lose(splitter, source, event->time);
            /* It is not known how long the loss lasts, so no pause after it is known to be one. */
            splitter->wires[source].last_end = TIME_LIMIT;
        }
    } else if (splits && event->kind == EVENT_BREAK) {
        split(splitter, event->channel, INFINITY);
        splitter->wires[event->channel].at_boundary = true;
    } else if (splits && unsure) {
        lose(splitter, event->channel, event->time);
        splitter->wires[event->channel].last_end = event->end;
    }
    if (splitter->count == splitter->room)
        splitter->waiting =
            g_renew(Waiting, splitter->waiting, splitter->room = 2 * splitter->room + 64);
    splitter->waiting[splitter->count++] = (Waiting){*event, NULL, open};
    if (open)
        add_character(splitter, event);
    hand_on(splitter);
}

Time splitter_advance(Splitter *splitter, Time time)
{
    pass_time(splitter, time);
    hand_on(splitter);
    return splitter->count ? waiting_at(splitter, splitter->handed)->event.time : time;
}

Time splitter_deadline(const Splitter *splitter)
{
    double deadline = INFINITY;
    FOR_EACH_WIRE(source, splitter)
    {
        const Gathering *wire = &splitter->wires[source];
        if (wire->run.count)
            deadline = MIN(deadline, (double)wire->last_end + run_patience(&wire->run));
    }
    return deadline < (double)TIME_LIMIT ? llround(deadline) + 1 : TIME_NEVER;
}

void splitter_finish(Splitter *splitter, Time end)
{
    FOR_EACH_WIRE(source, splitter)
    lose(splitter, source, end);
    hand_on(splitter);
}
