/* Undoes the droop of an AC-coupled input, such as a sound card's: each step of the line decays
 * towards zero, so that no fixed threshold reads it. Nothing here fails. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef struct {
    float swing;  /* of a step; 0 if the channel does not droop */
    float rate;   /* the share of a level that is lost at each sample */
    float zero;   /* what it decays to */
    float before; /* the last sample, less `zero` */
    float level;  /* restored: half the swing, either side of 0 */
    bool begun;
} Droop;

/* Keeps a lively stretch of a channel during the first pass. */
typedef struct DroopStretch DroopStretch;

/* To g_free. */
DroopStretch *droop_stretch_new(void);

/* Takes `count` consecutive samples that lie `stride` apart. */
void droop_stretch_add(DroopStretch *stretch, const float *samples, size_t count, size_t stride);

/* Steps under `least_swing` are no signal. */
Droop droop_measure(DroopStretch *stretch, double least_swing);

/* Replaces consecutive samples with what they were before the coupling. */
void droop_undo(Droop *droop, float *samples, size_t count, size_t stride);
