/* All that a suite can ask about: the event at hand, the lines, its own variables, the paper.
 * The tracker (engine/tracker.h) owns the World and keeps it up to date. */
#pragma once

#include "conformance/language/message.h"
#include "conformance/language/page.h"
#include "decoders/event.h"

enum {
    SOURCE_LIMIT = 15,           /* lines, then leads */
    SOURCE_TIMER = SOURCE_LIMIT, /* what a timer's event comes from */
    MACHINE_LIMIT = 12,
    MODE_LIMIT = 64, /* mode 0 is unknown */
    MOMENT_LIMIT = 64,
    TABLE_LIMIT = 32,
    PAGE_LIMIT = 4,
    SLOT_LIMIT = 512,
    HISTORY = 8,
};

/* The slots that the tracker fills; a suite's variables follow them. */
enum {
    FACT_NOW,
    FACT_END,
    FACT_CHAR,
    FACT_SENDER,
    FACT_OTHER,
    FACT_LAST_SENDER,
    FACT_LAST_END, /* on any line */
    FACT_EDGES,
    FACT_BREAKS,
    FACT_TIMED_BREAKS,
    FACT_PARITY_BIT,
    FACT_TWO_WIRES,
    FACT_HEARD, /* by a script's last wait */
    FACT_SOURCES,
};

/* For each line and lead, as they were before the event at hand. */
enum { SOURCE_START, SOURCE_END, SOURCE_VALUE, SOURCE_WIRED, SOURCE_FACTS };

static inline int source_slot(int source, int fact)
{
    return FACT_SOURCES + source * SOURCE_FACTS + fact;
}

enum { FIRST_VARIABLE = FACT_SOURCES + (SOURCE_LIMIT + 1) * SOURCE_FACTS };

/* Which unknown positions an expression has had to assume. */
enum { ASSUMED_COLUMN = 1, ASSUMED_LINE = 2 };

typedef struct {
    const Event *event;
    int source;
    unsigned symbol;
    uint64_t moments;          /* that the state has recognised in it */
    double unit, nominal_stop; /* of its line, in picoseconds */
    int line_count;

    double uncertainty;      /* of a time that is measured now */
    struct DoubtLog *doubts; /* borrowed; NULL unless events have a Doubt beyond that */
    bool close_call;         /* set by a comparison that the uncertainty could turn */
    bool close_is_unknown;   /* such a comparison then has no value */
    int column, line;        /* to assume where the paper's is unknown; 0 gives unknown */
    bool least_move;         /* to assume where the layout does not tell how far the paper moves */
    unsigned assumed;
    const PageLayout *assumed_page;

    double value_doubt; /* set by a fact that has an uncertainty of its own */

    const Message *message; /* at hand, or NULL */
    const Fields *fields;
    /* Each line's last before it: counted references. NULL is unknown, unless the line is among
     * those that are known to have sent none. */
    const Message *last_message[SOURCE_LIMIT];
    uint32_t sent_no_message;

    uint8_t modes[MACHINE_LIMIT];
    unsigned seen[SOURCE_LIMIT + 1];
    uint16_t history[SOURCE_LIMIT + 1][HISTORY];
    double slots[SLOT_LIMIT];
    Table tables[TABLE_LIMIT];
    Page pages[PAGE_LIMIT];
} World;

/* In units: samples this far apart may read a good character wrongly. */
#define TOO_COARSE 0.3

/* Returns `sound`. What reads as faulty from samples that are too coarse is a close call. */
static inline double world_reads_sound(World *world, bool sound)
{
    world->close_call |=
        !sound && world->slots[FACT_EDGES] > 0 && world->uncertainty > TOO_COARSE * world->unit;
    return sound;
}

/* The symbol `back` before the event at hand, on the same line. */
static inline unsigned world_recent(const World *world, unsigned back)
{
    if (world->message)
        return back ? SYMBOL_NONE : world->symbol;
    return world->history[world->source][(world->seen[world->source] - back) % HISTORY];
}

static inline void world_set_symbol(World *world, unsigned symbol)
{
    world->symbol = symbol;
    if (!world->message)
        world->history[world->source][world->seen[world->source] % HISTORY] = (uint16_t)symbol;
}
