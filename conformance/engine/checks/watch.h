/* The checks that are not settled by one event: each begins a Watch over what follows. A file for
 * each form gives its WatchKind; branch.c owns the Watches. Nothing here fails. */
#pragma once

#include "conformance/engine/checks/ledger.h"
#include "conformance/language/doubt.h"

/* What a margin check has learnt of its receiver. */
struct MarginMemory {
    SymbolSet taken_clean;
    bool has_miss; /* of a distorted character that has not yet been seen taken when clean */
    unsigned missed_symbol;
    Occasion miss;
};

typedef struct {
    const Check *check;
    Event trigger; /* its `doubt` is that of `since` */
    Time since;
    Time unreported; /* how long a polled lead that it waits for may have changed unseen */
    double lasts;    /* of a silence */
    double min,
        max; /* in picoseconds after `since`; for a fill, the least and most intervals due */
    double deadline; /* INFINITY if there is none */
    Matcher matcher, missed;
    unsigned count, maybe; /* of events so far, and of those that may not count */
    bool optional, overdue, doubted, pushed, ending;
    bool guessed; /* it began while the sender was a guess */
    bool excused; /* the other party was at fault while it was open */
    bool judged;
    bool lenient; /* it is past a limit of ours, and what follows tells whether that fails */
    bool unseen;  /* a fill whose need is not met, so that only its least can be judged */
    Measurement timing;
    MarginMemory *memory;
} Watch;

/* Each returns whether the Watch goes on. */
typedef struct {
    bool (*begin)(Watch *watch, Ledger *ledger);
    bool (*event)(Watch *watch, Ledger *ledger);
    bool (*expire)(Watch *watch, Ledger *ledger); /* its deadline has passed */
    /* Nothing more will be seen after `time`; NULL if that leaves it unjudged. */
    void (*cut_off)(Watch *watch, Ledger *ledger, Time time);
    /* The same, when the dialogue has moved on without it. */
    void (*overtaken)(Watch *watch, Ledger *ledger, Time time);
} WatchKind;

extern const WatchKind reply_watch, silence_watch, fill_watch, margin_watch;

static inline double limit_of(const Expr *limit, World *world)
{
    return limit ? evaluate(limit, world) : VALUE_NONE;
}

typedef struct {
    double value, uncertainty;
} Elapsed;

/* The middle of what the time from the Watch's beginning to `now` may have been. */
static inline Elapsed watch_elapsed_until(const Watch *watch, const Tracker *tracker, Time now,
                                          Doubt of_now)
{
    Doubt doubt = doubt_of_difference(of_now, watch->trigger.doubt);
    return (Elapsed){(double)(now - watch->since) + doubt_offset(doubt),
                     (double)tracker->view.uncertainty + doubt_spread(doubt)};
}

/* The same, to the event at hand. */
static inline Elapsed watch_elapsed(const Watch *watch, const Tracker *tracker)
{
    const Event *event = tracker->world.event;
    return watch_elapsed_until(watch, tracker, event->time, event->doubt);
}

/* When `span` has surely passed since the Watch began, and what came in it has been reported. */
static inline double watch_deadline(const Watch *watch, const Tracker *tracker, double span)
{
    return (double)watch->since + span +
           (double)(tracker->view.uncertainty + watch->trigger.doubt.late + watch->unreported);
}

/* An occasion at the event at hand, spanning the time since the Watch began. */
static inline Occasion watch_occasion(const Watch *watch, const Tracker *tracker)
{
    Time now = tracker->world.event->time;
    return (Occasion){.check = watch->check,
                      .time = now,
                      .span_from = watch->since,
                      .span_to = now,
                      .by_silence = tracker->world.source == SOURCE_TIMER,
                      .detail = watch};
}
