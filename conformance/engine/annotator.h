/* Groups a dialogue's characters into what they mean, in the words of the suite's `say` keys.
 * It hands on passages and the events themselves together, in time order, each only lent. It
 * borrows the Suite, and cannot fail. */
#pragma once

#include "conformance/engine/event_filter.h"
#include "decoders/decoder.h"

typedef struct Annotator Annotator;

typedef struct {
    Time time, end;
    const char *sender; /* "" for a timeout */
    int source;
    unsigned count;         /* of its events, or of a message's characters */
    const char *sent;       /* as a trace spells it */
    const char *meaning;    /* "" if the suite gives none */
    const Message *message; /* if it is one, with its fields as this sender means them */
    const Fields *fields;
    bool guessed; /* on one wire, the sender is a guess */
} Passage;

/* Its meaning, and a message's fields after it; to g_free. */
char *passage_meaning(const Passage *passage, const Suite *suite);

typedef void PassageHandler(void *context, const Passage *passage);

/* `event` may be NULL. With `view->shown`, the pages are drawn into it by the time that
 * annotator_finish returns. */
Annotator *annotator_new(const Suite *suite, const View *view, const FilterSetup *setup,
                         PassageHandler *passage, EventHandler *event, void *context);
void annotator_free(Annotator *annotator);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Annotator, annotator_free)

/* The machine is in `mode` from `time` on; unless `sure`, that is only the likeliest. */
typedef void StateHandler(void *context, int machine, int mode, bool sure, Time time);

/* Before the first event: asks to be told of each change of state. */
void annotator_follow_state(Annotator *annotator, StateHandler *handler);

void annotator_event(void *annotator, const Event *event); /* an EventHandler */
void annotator_advance(Annotator *annotator, Time time);
void annotator_finish(Annotator *annotator, Time end);
