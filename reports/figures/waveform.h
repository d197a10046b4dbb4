/* A stretch of some lines and leads against time, in as much detail as the scale allows. Mark and
 * ON are drawn high. A Waveform borrows all that it points to; drawing cannot fail. */
#pragma once

#include "decoders/event.h"
#include "decoders/names.h"
#include "reports/figures/drawing.h"

typedef struct {
    const char *name; /* NULL leaves the lane out */
    Framing framing;
    bool is_lead;
    Time known_from, known_to; /* outside these, the lack of an event does not mean an idle line */
} Lane;

/* A time that was measured, and what was allowed. */
typedef struct {
    Time from, to;
    Time least, most; /* where it might have ended; -TIME_NEVER and TIME_NEVER for no limit */
    bool open;        /* it went on beyond `to` */
    const char *measured, *allowed;
} Ruler;

typedef struct {
    Time from, to; /* from < to */
    const Lane *lanes;
    size_t lane_count;
    const Event *events; /* in time order; each one's `channel` is its lane */
    size_t event_count;
    const Names *names;
    const char *unknown; /* what to call a part of a lane that is not known */
    const Event *focus;  /* one of `events` to point at, or NULL */
    const Ruler *ruler;  /* or NULL */
    const Time *moment;  /* to mark on every lane, or NULL */
} Waveform;

/* Adds it below what the drawing holds. */
void draw_waveform(Drawing *drawing, const Waveform *waveform);

/* Where the level changes after a character's start, in units, beginning with a change to mark.
 * These are nominal if the event has no edges. Returns how many. */
int character_edges(const Event *event, const Framing *framing, float edges[EVENT_EDGES]);

/* An event as a trace spells it, to g_free. */
char *event_words(const Event *event, const Names *names);
