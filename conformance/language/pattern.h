/* Compiled patterns of characters, and the triggers and guards that say when something applies.
 * They live in the suite's Reading; matching cannot fail. */
#pragma once

#include "conformance/language/expression.h"

enum { POSITION_LIMIT = 64, CAPTURE_LIMIT = 4 };

typedef struct {
    SymbolSet symbols;
    int capture; /* 1 + which of the captured values it matches instead, or 0 */
    const char *label;
    uint64_t follow;
} Position;

/* A Glushkov automaton: its state is the set of positions that may match next. */
typedef struct {
    const char *text;
    Position *positions;
    int count;
    uint64_t first, last;
    const Expr *captures[CAPTURE_LIMIT];
    int capture_count;
} Pattern;

typedef struct {
    const Pattern *pattern;
    uint64_t next;
    double captured[CAPTURE_LIMIT];
} Matcher;

typedef enum { MATCH_FAILED, MATCH_PARTLY, MATCH_WHOLE } Match;

/* Takes the values of the pattern's $variables now. False if one is unknown. */
bool matcher_begin(Matcher *matcher, const Pattern *pattern, World *world);

/* The shortest match is the whole one. After MATCH_FAILED the Matcher is as it was. */
Match matcher_step(Matcher *matcher, unsigned symbol);

/* What could come next: "ENQ, ETX or EOT". */
void matcher_append_expected(GString *out, const Matcher *matcher, const Names *names);

/* One way that something is set off: an event on one of these lines, at this moment, that ends
 * this run of symbols. */
typedef struct Trigger {
    uint32_t sources;
    uint64_t moments; /* any of them; 0 if none is asked for */
    int length;
    const Position *run;
    const struct Trigger *next;
} Trigger;

/* NULL matches nothing. */
static inline bool triggered(const Trigger *trigger, const World *world)
{
    for (; trigger; trigger = trigger->next) {
        if (!(trigger->sources >> world->source & 1) ||
            (trigger->moments && !(trigger->moments & world->moments)))
            continue;
        int left = trigger->length;
        while (left && symbol_set_has(&trigger->run[left - 1].symbols,
                                      world_recent(world, (unsigned)(trigger->length - left))))
            left--;
        if (!left)
            return true;
    }
    return false;
}

/* When a step, check or reaction applies. */
typedef struct {
    const Trigger *trigger;
    uint64_t barred[MACHINE_LIMIT]; /* the modes in which it does not */
    const Expr *condition;
} Guard;

bool guard_modes_allow(const Guard *guard, const World *world);
bool guard_passes(const Guard *guard, World *world);
