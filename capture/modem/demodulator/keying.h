/* Turns the cells of a burst into changes of the line and its carrier. Nothing here fails. */
#pragma once

#include "capture/modem/demodulator/carrier.h"
#include "capture/modem/demodulator/timing.h"

typedef enum {
    CHANGE_LINE,    /* `value` is SPACE or MARK */
    CHANGE_CARRIER, /* `value` is 1 for ON */
    CHANGE_DROWNED, /* there is a carrier, but its tone cannot be told */
} ChangeKind;

typedef struct {
    double time, doubt; /* in samples here, and in seconds from a Demodulator */
    ChangeKind kind;
    int value;
    bool clear;  /* an edge between two tones of like strength */
    bool jumped; /* as in Crossing */
    bool masked; /* the carrier went OFF, but its band stayed loud */
} Change;

/* The burst's Pieces, without the cells that its ends cut into; to g_array_unref. */
GArray *keying_pieces(const Stretch *stretch, const GArray *cells, const Burst *burst);

/* Appends the burst's changes to `changes`, in no order. The line is at mark outside it. */
void keying_read(const Stretch *stretch, const GArray *cells, const Burst *burst,
                 const GArray *pieces, GArray *changes);
