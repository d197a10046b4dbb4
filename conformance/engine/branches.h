/* The states that the line may be in, and how each event narrows or widens them: recovery from
 * faults, from an unknown start and from an unknown sender (docs/suite-language.md). A format 1
 * suite has only ever one. It borrows the BranchContext, and cannot fail. */
#pragma once

#include "conformance/engine/branch.h"
#include "conformance/engine/state/unseen_breaks.h"

enum { BRANCH_LIMIT = 512 };

typedef struct {
    BranchContext *shared;
    Tracker *first;        /* that the others are copies of */
    GPtrArray *now, *next; /* of Branch, the likeliest first; no two are in the same modes */
    /* Shown each event, and each timer, in the likeliest state. */
    Listener *witness;
    void *context;
    void (*sender_doubted)(void *context); /* of the event last shown; may be NULL */
    void *doubt_context;
    bool witnessed;
    bool in_message; /* the event at hand is a character of one, and so tells no states apart */
    bool in_cut_message;
    Time message_until[SHARED_WIRE + 1]; /* the end of each wire's last whole message */
    uint32_t senders;                    /* that the last event may have come from, as bits */
    Time known_from;                     /* when there first was only one, or TIME_NEVER */
    bool overflowed;
    bool unsure;         /* of the last event's place or kind, so that nothing is followed */
    unsigned faulty_run; /* of the last events */
    unsigned opening;    /* events for which a start that needs a fault is still followed */
    unsigned all_wrong;  /* events for which none has been without a finding */
    int straying;        /* the role whose run of illegal events has had its finding, or -1 */
    Time strayed_until;
    UnseenBreaks unseen_breaks;
} Branches;

/* The state is unknown until branches_begin. */
void branches_init(Branches *branches, BranchContext *shared, const Suite *suite, const View *view,
                   Listener *witness, void *context);
void branches_clear(Branches *branches);

void branches_begin(Branches *branches, bool idle);
/* Its `channel` is a source, or SHARED_WIRE. */
void branches_event(Branches *branches, const Event *event);
void branches_advance(Branches *branches, Time time);
/* Something went unseen at `time`; with `leads_too`, on every channel. */
void branches_lose(Branches *branches, Time time, bool leads_too);
void branches_finish(Branches *branches, Time end);

static inline Branch *branch_at(const GPtrArray *branches, guint index)
{
    return branches->pdata[index];
}
