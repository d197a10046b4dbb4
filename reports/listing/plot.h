/* Draws a stretch of a capture as an SVG file. It keeps a bounded number of events, and ends the
 * stretch early if there are more. The Plot borrows what it is given until it is freed. */
#pragma once

#include "decoders/decoder.h"
#include "decoders/names.h"

typedef struct Plot Plot;

/* Either end may be TIME_NEVER, for where the line first becomes active and a few dozen characters
 * after that. NULL, with the reason, if the name or the stretch will not do. */
Plot *plot_new(const char *path, Time from, Time to, Error *error);
void plot_free(Plot *plot);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Plot, plot_free)

void plot_begin(Plot *plot, const Capture *capture, const ChannelPlan *plans, size_t count,
                const Names *names);
void plot_event(Plot *plot, const Event *event);

/* `end` is the capture's. The file appears whole, or any earlier one stays as it was. */
bool plot_save(Plot *plot, Time end, Error *error);

/* After that: what the picture leaves out (strings), which it also says itself. */
const GPtrArray *plot_notes(const Plot *plot);
