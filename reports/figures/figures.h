/* The figures of a report. Each function returns a new Drawing for the caller, and cannot fail. */
#pragma once

#include "conformance/result/result.h"
#include "reports/figures/waveform.h"

/* In points: the width of a page's text, and of one of two figures side by side. */
enum { FULL_WIDTH = 500, HALF_WIDTH = 242 };

/* Sets the times of a Ruler. False if the finding measured none that has a place on the line. */
bool place_ruler(const Suite *suite, const Finding *finding, Ruler *ruler);

/* The lines around a finding, with what was measured drawn against its limit. */
Drawing *figure_evidence(const Result *result, const Finding *finding, double width);

/* Who sent what around a finding, and the pauses between. */
Drawing *figure_sequence(const Suite *suite, const Finding *finding);

/* One character of a finding's evidence, unit by unit. */
Drawing *figure_character(const Suite *suite, const Finding *finding, const Event *event);

/* The tightest that applies to the line, in percent, or NaN. */
double distortion_limit(const Suite *suite, int line);

/* For one line. The first two need measured edges, and the last a response. */
Drawing *figure_distortion(const Result *result, int line);
Drawing *figure_displacement(const Result *result, int line);
Drawing *figure_responses(const ResponseTimes *times);
