#include "conformance/engine/annotator.h"

#include "conformance/engine/judge.h"
#include "conformance/messages/describe.h"
#include "decoders/queue.h"
#include "decoders/trace/notation_writer.h"

#include <string.h>

/* A pause this many intervals long ends a passage. */
enum { PASSAGE_PAUSE = 2, PASSAGE_WIDTH = 40, PASSAGE_CHARACTERS = 4096, MESSAGE_SHOWN = 96 };

typedef struct {
    Passage passage;
    NotationWriter writer;
    char *meaning;
    bool closed;
} Draft;

typedef struct {
    StateHandler *handler;
    Time since;          /* the end of the last event, which is when its steps took effect */
    Time in_doubt_until; /* the end of the last event whose order or kind is not sure */
    uint8_t told[MACHINE_LIMIT], next[MACHINE_LIMIT];
    bool told_sure;
} StateWatch;

struct Annotator {
    const Suite *suite;
    Judge *judge;
    Page pages[PAGE_LIMIT]; /* as they are shown */
    int page_count;
    Draft *last; /* that the last event went into, until it is handed on */
    PassageHandler *on_passage;
    EventHandler *on_event;
    void *context;
    Time message_until[SOURCE_LIMIT + 1];
    GQueue drafts;
    Draft *open[SOURCE_LIMIT + 1];
    EventQueue events; /* that wait for the passages that begin before them */
    GString *words;
    StateWatch state;
};

static void close_draft(Annotator *annotator, int source)
{
    if (annotator->open[source])
        g_steal_pointer(&annotator->open[source])->closed = true;
}

/* Characters that have no meaning of their own lead up to the next that has one. */
static Draft *draft_for(Annotator *annotator, const World *world, const char *meaning)
{
    const Event *event = world->event;
    double interval = annotator->suite->interval;
    for (int source = 0; source <= SOURCE_LIMIT; source++) {
        const Draft *draft = annotator->open[source];
        double pause = draft ? (double)(event->time - draft->passage.end) : 0;
        if (pause > (source == world->source ? PASSAGE_PAUSE : 0.25) * interval)
            close_draft(annotator, source);
    }
    Draft *draft = annotator->open[world->source];
    if (draft && (!draft->meaning || !strcmp(draft->meaning, meaning)) &&
        event->kind != EVENT_LEAD && draft->writer.text->len < PASSAGE_WIDTH &&
        draft->passage.count < PASSAGE_CHARACTERS)
        return draft;
    close_draft(annotator, world->source);
    draft = annotator->open[world->source] = g_new0(Draft, 1);
    bool timer = world->source == SOURCE_TIMER;
    draft->passage = (Passage){.time = event->time,
                               .sender = timer ? "" : annotator->suite->sources[world->source].name,
                               .source = world->source};
    draft->writer = notation_writer(g_string_new(NULL), annotator->suite->names);
    g_queue_push_tail(&annotator->drafts, draft);
    return draft;
}

static void add_message(Annotator *annotator, const Tracker *tracker, const char *meaning)
{
    const World *world = &tracker->world;
    close_draft(annotator, world->source);
    Draft *draft = annotator->last = draft_for(annotator, world, meaning);
    draft->meaning = g_strdup(meaning);
    draft->passage.end = annotator->message_until[world->source] = world->event->end;
    draft->passage.message = message_ref(world->message);
    draft->passage.fields = world->fields;
    draft->passage.count = (unsigned)world->message->size;
    append_characters(draft->writer.text, &annotator->suite->messages, world->message->characters,
                      world->message->size, MESSAGE_SHOWN, annotator->suite->names);
    close_draft(annotator, world->source);
}

static bool is_in_last_message(const Annotator *annotator, const Tracker *tracker)
{
    const World *world = &tracker->world;
    for (int line = 0; line < world->line_count && world->event->kind == EVENT_CHAR; line++)
        if ((line == world->source || tracker->view.one_wire) && annotator->message_until[line] &&
            world->event->time < annotator->message_until[line])
            return true;
    return false;
}

static void tell_state(Annotator *annotator, const uint8_t *modes)
{
    StateWatch *state = &annotator->state;
    bool sure = !judge_is_divided(annotator->judge) && state->since > state->in_doubt_until;
    for (int machine = 0; machine < annotator->suite->machine_count; machine++)
        if (modes[machine] != state->told[machine] || sure != state->told_sure)
            state->handler(annotator->context, machine, modes[machine], sure, state->since);
    memcpy(state->told, modes, sizeof state->told);
    state->told_sure = sure;
}

/* The state between two events is told at the second, which may show what it must have been. */
static void watch_state(Annotator *annotator, const Tracker *tracker)
{
    StateWatch *state = &annotator->state;
    tell_state(annotator, tracker->world.modes);
    state->since = MAX(state->since, tracker->world.event->end);
    memcpy(state->next, tracker->world.modes, sizeof state->next);
    for (int i = 0; i < tracker->choice.count; i++)
        if (tracker->choice.taken[i]->to >= 0)
            state->next[tracker->choice.taken[i]->machine] = (uint8_t)tracker->choice.taken[i]->to;
}

static void listen(void *context, Tracker *tracker)
{
    Annotator *annotator = context;
    World *world = &tracker->world;
    GString *words = g_string_truncate(annotator->words, 0);
    for (int i = 0; i < tracker->choice.count; i++)
        if (tracker->choice.taken[i]->say)
            wording_append(g_string_append(words, words->len ? ", " : ""),
                           tracker->choice.taken[i]->say, world, tracker->suite->names);
    if (annotator->state.handler)
        watch_state(annotator, tracker);
    if (annotator->page_count)
        tracker_move_pages(tracker, annotator->pages);
    if (world->message)
        add_message(annotator, tracker, words->str);
    if ((world->source == SOURCE_TIMER && !words->len) || world->message ||
        is_in_last_message(annotator, tracker))
        return;
    /* What is left of a cut message does not lead up to the BREAK that ends it. */
    if (world->event->kind == EVENT_BREAK && tracker->suite->messages.lines)
        close_draft(annotator, world->source);
    Draft *draft = annotator->last = draft_for(annotator, world, words->str);
    if (!draft->meaning && words->len)
        draft->meaning = g_strdup(words->str);
    draft->passage.end = world->event->end;
    draft->passage.guessed |= tracker->guessing;
    draft->passage.count++;
    if (world->source != SOURCE_TIMER)
        notate_event(&draft->writer, world->event);
    if (world->event->kind != EVENT_CHAR)
        close_draft(annotator, world->source);
}

static void doubt_sender(void *context)
{
    Annotator *annotator = context;
    if (annotator->last)
        annotator->last->passage.guessed = true;
}

Annotator *annotator_new(const Suite *suite, const View *view, const FilterSetup *setup,
                         PassageHandler *passage, EventHandler *event, void *context)
{
    Annotator *annotator = g_new(Annotator, 1);
    *annotator = (Annotator){.suite = suite,
                             .page_count = view->shown ? suite->page_count : 0,
                             .on_passage = passage,
                             .on_event = event,
                             .context = context,
                             .words = g_string_new(NULL),
                             .state = {.since = view->start, .in_doubt_until = -TIME_NEVER}};
    for (int page = 0; page < annotator->page_count; page++)
        page_init(&annotator->pages[page], &suite->layouts[page], view->shown);
    /* It gives no verdicts, so it may take the likeliest start. */
    View hopeful = *view;
    hopeful.whole = true;
    annotator->judge = judge_new(
        suite, &hopeful, setup, suite->start,
        &(JudgeListeners){.witness = listen, .sender_doubted = doubt_sender, .context = annotator});
    return annotator;
}

void annotator_follow_state(Annotator *annotator, StateHandler *handler)
{
    annotator->state.handler = handler;
}

static void draft_free(void *data)
{
    Draft *draft = data;
    g_string_free(draft->writer.text, TRUE);
    g_free(draft->meaning);
    message_unref(draft->passage.message);
    g_free(draft);
}

void annotator_free(Annotator *annotator)
{
    if (!annotator)
        return;
    judge_free(annotator->judge);
    for (int page = 0; page < annotator->page_count; page++)
        page_clear(&annotator->pages[page]);
    g_queue_clear_full(&annotator->drafts, draft_free);
    event_queue_clear(&annotator->events);
    g_string_free(annotator->words, TRUE);
    g_free(annotator);
}

void annotator_event(void *annotator, const Event *event)
{
    Annotator *self = annotator;
    if (self->on_event)
        *event_queue_add(&self->events, event->kind, event->time, event->end) = *event;
    /* It gives no verdicts, so it may take the likeliest time, order and kind. */
    Event likeliest = *event;
    likeliest.doubt = (Doubt){0};
    likeliest.flags &= ~(EVENT_UNORDERED | EVENT_PERHAPS_BREAK);
    if (likeliest.flags != event->flags)
        self->state.in_doubt_until = event->end;
    judge_event(self->judge, &likeliest);
    for (int page = 0; event->kind == EVENT_LOST && page < self->page_count; page++)
        page_move(&self->pages[page], MOVE_FORGET, 0, 0);
}

static void hand_on(Annotator *annotator, Time time)
{
    EventQueue *events = &annotator->events;
    for (;;) {
        Draft *draft = g_queue_peek_head(&annotator->drafts);
        Time next = draft ? draft->passage.time : time;
        while (events->head < events->tail && events->events[events->head].time < next)
            annotator->on_event(annotator->context, &events->events[events->head++]);
        if (draft && !draft->closed &&
            time > draft->passage.end + llround(PASSAGE_PAUSE * annotator->suite->interval))
            close_draft(annotator, draft->passage.source);
        if (!draft || !draft->closed)
            return;
        draft->passage.sent = draft->writer.text->str;
        draft->passage.meaning = draft->meaning ? draft->meaning : "";
        annotator->on_passage(annotator->context, &draft->passage);
        annotator->last = annotator->last == draft ? NULL : annotator->last;
        draft_free(g_queue_pop_head(&annotator->drafts));
    }
}

void annotator_advance(Annotator *annotator, Time time)
{
    hand_on(annotator, judge_advance(annotator->judge, time));
}

void annotator_finish(Annotator *annotator, Time end)
{
    result_free(judge_finish(annotator->judge, end, TIME_NEVER));
    hand_on(annotator, TIME_NEVER);
    if (annotator->state.handler)
        tell_state(annotator, annotator->state.next);
    for (int page = 0; page < annotator->page_count; page++)
        page_flush(&annotator->pages[page]);
}

char *passage_meaning(const Passage *passage, const Suite *suite)
{
    GString *text = g_string_new(passage->meaning);
    if (passage->message)
        append_fields(g_string_append(text, text->len ? "; " : ""), &suite->messages,
                      passage->message, passage->fields, suite->names);
    return g_string_free(text, FALSE);
}
