/* What `decode` prints: line events as a transcript, JSON lines, CSV, raw bytes or a summary.
 * A Listing borrows all that it is given; write errors stay on the stream. */
#pragma once

#include "conformance/engine/annotator.h"
#include "reports/colour.h"

#include <stdio.h>

typedef struct Listing Listing;

typedef struct {
    const char *name;
    void (*begin)(Listing *listing);
    void (*event)(Listing *listing, const Event *event);
    void (*passage)(Listing *listing, const Passage *passage);
    void (*advance)(Listing *listing, Time time); /* no event starts before `time` any more */
    void (*summary)(Listing *listing, size_t plan, const Quality *quality);
} ListingFormat;

struct Listing {
    const ListingFormat *format;
    FILE *stream;
    const Palette *palette;
    const CaptureInfo *info;
    const ChannelPlan *plans;
    size_t count;
    const Names *names;
    const Suite *suite; /* if there are passages too */
    /* Set by listing_begin. */
    GString *text;     /* not yet written */
    GPtrArray *labels; /* each channel's name, as the format writes it */
    int decimals;      /* that times are worth */
    void *state;       /* the format's; freed by its `advance` to TIME_NEVER */
};

const ListingFormat *listing_format(const char *name, Error *error);

/* The caller fills in the fields down to `suite`. */
void listing_begin(Listing *listing);
void listing_event(void *listing, const Event *event);       /* an EventHandler */
void listing_passage(void *listing, const Passage *passage); /* a PassageHandler */
void listing_advance(Listing *listing, Time time);
void listing_end(Listing *listing, const Decoder *decoder); /* with NULL, no summary */

/* For the formats. */
extern const ListingFormat transcript_listing, summary_listing, jsonl_listing, csv_listing,
    raw_listing;
void listing_append_time(const Listing *listing, Time time);
const char *listing_channel(const Listing *listing, size_t plan);
