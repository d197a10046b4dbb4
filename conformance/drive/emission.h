/* One thing that a player puts on the line. Plain data; nothing here fails. */
#pragma once

#include "decoders/event.h"
#include "decoders/trace/notation.h"

typedef struct {
    NoteKind kind; /* a character, a space or a lead */
    int source;
    unsigned value;
    Time start, length;
    Impairment impairment;
} Emission;

/* The edges that it makes, as encode_character gives them. */
int emission_edges(const Emission *emission, const Framing *framing, GRand *random,
                   Time edges[ENCODED_EDGES]);

/* What a receiver makes of it. A space that is shorter than a character reads as one. */
Event emission_heard(const Emission *emission, const Framing *framing);
