#include "conformance/engine/annotator.h"

#include "conformance/engine/judge.h"
#include "decoders/queue.h"
#include "decoders/trace/notation_writer.h"

#include <string.h>

/* A pause this many intervals long ends a passage. */
enum { PASSAGE_PAUSE = 2, PASSAGE_WIDTH = 40, PASSAGE_CHARACTERS = 4096 };

typedef struct {
    Passage passage;
    Spelling spelling;
    char *meaning;
    unsigned count;
    bool closed;
} Draft;

struct Narrator {
    const Suite *suite;
    Judge *judge;
    Page pages[PAGE_LIMIT]; /* as they are shown */
    int page_count;
    Draft *last; /* that the last event went into, until it is handed on */
    PassageHandler *on_passage;
    EventHandler *on_event;
    void *context;
    GQueue drafts;
    Draft *open[SOURCE_LIMIT + 1];
    EventQueue events; /* that wait for the passages that begin before them */
    GString *words;
};

static void close_draft(Narrator *narrator, int source)
{
    if (narrator->open[source])
        g_steal_pointer(&narrator->open[source])->closed = true;
}

/* Characters that have no meaning of their own lead up to the next that has one. */
static Draft *draft_for(Narrator *narrator, const World *world, const char *meaning)
{
    const Event *event = world->event;
    double interval = narrator->suite->interval;
    for (int source = 0; source <= SOURCE_LIMIT; source++) {
        const Draft *draft = narrator->open[source];
        double pause = draft ? (double)(event->time - draft->passage.end) : 0;
        if (pause > (source == world->source ? PASSAGE_PAUSE : 0.25) * interval)
            close_draft(narrator, source);
    }
    Draft *draft = narrator->open[world->source];
    if (draft && (!draft->meaning || !strcmp(draft->meaning, meaning)) &&
        event->kind != EVENT_LEAD && draft->spelling.text->len < PASSAGE_WIDTH &&
        draft->count < PASSAGE_CHARACTERS)
        return draft;
    close_draft(narrator, world->source);
    draft = narrator->open[world->source] = g_new0(Draft, 1);
    bool timer = world->source == SOURCE_TIMER;
    draft->passage = (Passage){.time = event->time,
                               .sender = timer ? "" : narrator->suite->sources[world->source].name,
                               .source = world->source};
    draft->spelling = spelling_begin(g_string_new(NULL), narrator->suite->names);
    g_queue_push_tail(&narrator->drafts, draft);
    return draft;
}

static void listen(void *context, Tracker *tracker)
{
    Narrator *narrator = context;
    World *world = &tracker->world;
    GString *words = g_string_truncate(narrator->words, 0);
    for (int i = 0; i < tracker->choice.count; i++)
        if (tracker->choice.taken[i]->say)
            message_append(g_string_append(words, words->len ? ", " : ""),
                           tracker->choice.taken[i]->say, world, tracker->suite->names);
    if (narrator->page_count)
        tracker_move_pages(tracker, narrator->pages);
    if (world->source == SOURCE_TIMER && !words->len)
        return;
    Draft *draft = narrator->last = draft_for(narrator, world, words->str);
    if (!draft->meaning && words->len)
        draft->meaning = g_strdup(words->str);
    draft->passage.end = world->event->end;
    draft->passage.guessed |= tracker->guessing;
    draft->count++;
    if (world->source != SOURCE_TIMER)
        spell_event(&draft->spelling, world->event);
    if (world->event->kind != EVENT_CHAR)
        close_draft(narrator, world->source);
}

static void doubt_sender(void *context)
{
    Narrator *narrator = context;
    if (narrator->last)
        narrator->last->passage.guessed = true;
}

Narrator *narrator_new(const Suite *suite, const View *view, const IntakeSetup *setup,
                       PassageHandler *passage, EventHandler *event, void *context)
{
    Narrator *narrator = g_new(Narrator, 1);
    *narrator = (Narrator){.suite = suite,
                           .page_count = view->shown ? suite->page_count : 0,
                           .on_passage = passage,
                           .on_event = event,
                           .context = context,
                           .words = g_string_new(NULL)};
    for (int page = 0; page < narrator->page_count; page++)
        page_init(&narrator->pages[page], &suite->layouts[page], view->shown);
    narrator->judge = judge_new(
        suite, view, setup, suite->start,
        &(Gallery){.witness = listen, .sender_doubted = doubt_sender, .context = narrator});
    return narrator;
}

static void draft_free(void *data)
{
    Draft *draft = data;
    g_string_free(draft->spelling.text, TRUE);
    g_free(draft->meaning);
    g_free(draft);
}

void narrator_free(Narrator *narrator)
{
    if (!narrator)
        return;
    judge_free(narrator->judge);
    for (int page = 0; page < narrator->page_count; page++)
        page_clear(&narrator->pages[page]);
    g_queue_clear_full(&narrator->drafts, draft_free);
    event_queue_clear(&narrator->events);
    g_string_free(narrator->words, TRUE);
    g_free(narrator);
}

void narrator_event(void *narrator, const Event *event)
{
    Narrator *self = narrator;
    *event_queue_add(&self->events, event->kind, event->time, event->end) = *event;
    judge_event(self->judge, event);
    for (int page = 0; event->kind == EVENT_LOST && page < self->page_count; page++)
        page_move(&self->pages[page], MOVE_FORGET, 0, 0);
}

static void hand_on(Narrator *narrator, Time time)
{
    EventQueue *events = &narrator->events;
    for (;;) {
        Draft *draft = g_queue_peek_head(&narrator->drafts);
        Time next = draft ? draft->passage.time : time;
        while (events->head < events->tail && events->events[events->head].time < next)
            narrator->on_event(narrator->context, &events->events[events->head++]);
        if (draft && !draft->closed &&
            time > draft->passage.end + llround(PASSAGE_PAUSE * narrator->suite->interval))
            close_draft(narrator, draft->passage.source);
        if (!draft || !draft->closed)
            return;
        draft->passage.sent = draft->spelling.text->str;
        draft->passage.meaning = draft->meaning ? draft->meaning : "";
        narrator->on_passage(narrator->context, &draft->passage);
        narrator->last = narrator->last == draft ? NULL : narrator->last;
        draft_free(g_queue_pop_head(&narrator->drafts));
    }
}

void narrator_advance(Narrator *narrator, Time time)
{
    hand_on(narrator, judge_advance(narrator->judge, time));
}

void narrator_finish(Narrator *narrator, Time end)
{
    result_free(judge_finish(narrator->judge, end, TIME_NEVER));
    hand_on(narrator, TIME_NEVER);
    for (int page = 0; page < narrator->page_count; page++)
        page_flush(&narrator->pages[page]);
}
