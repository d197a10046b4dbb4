/* Works out how a channel is framed from its first signals, by decoding them in every likely way.
 * Nothing here fails: the answer says how much it is worth. */
#pragma once

#include "capture/signals.h"

/* The opening of one channel. The caller frees it with opening_clear. */
typedef struct {
    int first_level; /* -1 if there was none */
    Time start, end;
    Time uncertainty;
    GArray *edges; /* of Time */
    GArray *bytes; /* of uint16_t */
} Opening;

/* `preview` is what capture_preview returned. */
Opening opening_of(const CaptureInfo *info, const GPtrArray *preview, int channel);
void opening_clear(Opening *opening);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Opening, opening_clear)

typedef struct {
    Framing framing;
    unsigned characters;
    double faults, parity_faults; /* the shares of them that did not frame, and had bad parity */
    double scatter, gross;        /* of the edges about their places, in units */
    bool usual_speed;
    bool fits;     /* it reads as start-stop characters */
    bool thin;     /* on too few of them to be sure */
    Framing rival; /* another frame that fits as well; `bits` is 0 if there is none */
} Detection;

/* Keeps whatever `given` has (and `inverted`, if it is set), and finds the rest. */
Detection detect_framing(const Opening *opening, const Framing *given);

/* How well exactly this framing reads it. */
Detection try_framing(const Opening *opening, const Framing *framing);
