/* A suite's scripts, compiled (docs/driving.md): its emulated devices and its test cases. They live
 * in the suite's Reading. */
#pragma once

#include "conformance/suite.h"

typedef enum {
    OP_SEND,
    OP_QUEUE, /* for the next OP_SEND */
    OP_LEADS,
    OP_PAUSE,
    OP_WAIT,
    OP_UNTIL,
    OP_QUIET,
    OP_DO,
    OP_ASK,
    OP_SKIP,
    OP_JUMP,       /* unless `value` holds */
    OP_COUNT,      /* sets a loop's counter */
    OP_COUNT_DOWN, /* jumps when it has run out */
} OpKind;

enum { SCRIPT_DEPTH = 24 };

typedef struct {
    OpKind kind;
    Guard guard;
    const Expr *value, *within;
    const Wording *text;
    const Statement *actions;
    size_t target;
    int counter;
    uint32_t leads; /* sources, as bits */
    bool on;
} Op;

typedef LIST(Op) Script;

typedef struct {
    Guard guard;
    const Statement *actions;
    Script steps;
} Reaction;

typedef struct {
    bool defined;
    uint32_t leads_on;
    Time break_after;
    LIST(Reaction) reactions;
    Script main;
    const char *const *faults; /* the ids of the rules that it can break; NULL-terminated */
} Behaviour;

typedef struct {
    const char *id, *says;
    int role;                     /* under test */
    const char *const *exercises; /* rule ids; NULL-terminated */
    bool applies, with_device;
    const Need *needs;
    Time limit;
    Script steps;
} TestCase;

struct Playbook {
    Behaviour devices[SOURCE_LIMIT];
    LIST(TestCase) cases;
};

/* Writes out a `send` with the present values in it; without a world, with stand-ins. */
void script_spell(GString *out, const Wording *text, World *world);
