/* Divides an excerpt into characters of one length, and fits the sender's unit and bias to them.
 * Detection does this hundreds of times, so it does far less than the Framer. A Layout borrows its
 * excerpt, which has no glitches. Nothing here fails. */
#pragma once

#include "decoders/detection/readings/excerpt.h"

typedef enum {
    GROUP_CHARACTER,
    GROUP_NO_STOP,
    GROUP_BREAK,
    GROUP_STRAY, /* edges that are far from where the others say that they should be */
    GROUP_KINDS
} GroupKind;

/* The edges from a start edge up to the next. */
typedef struct {
    uint16_t start, next;
    uint16_t word;
    uint8_t kind;
} Group;

/* Least squares over the edges of the characters; times are in picoseconds. A parameter's leverage
 * says how well the edges fix it, and is 0 if it was not fitted. */
typedef struct {
    int edges;
    double unit, leverage;
    double late[2], late_leverage[2]; /* of edges to space, and to mark */
    double squares;                   /* of what is left */
} Clock;

/* A sender may have no distortion, or bias, or end distortion too. */
enum { CLOCKS = 3 };

typedef struct {
    const Excerpt *excerpt;
    int word_bits;
    int first; /* the edge of the first start; those before are the tail of a character */
    int cut;   /* the start of a character that the end cut off, or past the last edge */
    int count, counts[GROUP_KINDS];
    Clock clocks[CLOCKS], clock; /* the last that the edges allow, until the caller chooses */
    Group groups[EXCERPT_EDGES / 2 + 1];
    uint8_t positions[EXCERPT_EDGES + 1]; /* of each edge in its character, in units */
} Layout;

/* Needs `excerpt`, `word_bits` and `first`, and a unit that is right within a few percent. False if
 * it finds no character, or more than `fault_limit` without a stop. */
bool layout_find(Layout *layout, double unit, int fault_limit);

/* In units, between a character and whatever starts next; NaN if that is not seen. */
double layout_stop(const Layout *layout, const Group *group);
