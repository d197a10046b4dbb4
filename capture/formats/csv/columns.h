/* A first pass over a waveform's rows, for what its headings do not say: which columns hold levels
 * and which voltages, and how far its times can be trusted. The caller owns the WaveformColumns and
 * ends it with waveform_columns_clear. Messages name the place. */
#pragma once

#include "capture/formats/csv/samples.h"

typedef struct {
    /* Either a histogram of voltages, to be sliced; or the two values that stand for the levels. */
    Histogram *histogram;
    float low, high;
} ColumnKind;

typedef struct {
    ColumnKind kinds[ANALOG_CHANNEL_LIMIT];
    Time longest_step; /* between voltages; after a longer one, samples are missing */
} WaveformColumns;

/* Sets the capture's start and uncertainty, and rewinds. Damage only ends the pass, unless no row
 * comes before it: the second pass meets it again. */
bool waveform_find_columns(WaveformColumns *columns_found, SampleRows *rows, Error *error);
void waveform_columns_clear(WaveformColumns *columns_found);
