/* A dialogue written as text (docs/traces.md). trace.c reads one, and trace_source.c plays it as
 * a capture. The Trace owns everything in it; messages give file, line and column. */
#pragma once

#include "capture/format.h"
#include "decoders/trace/notation.h"

enum { TRACE_LIMIT = 8 * 1024 * 1024 }; /* bytes */

typedef struct {
    char *name;
    Voice voice;
    bool starts_on; /* a lead */
    GArray *turns;  /* of Turn, in order */
    Time busy_until;
} Speaker;

typedef struct {
    Time start;
    Phrase phrase;
} Turn;

typedef struct {
    Score score;
    Names *names;
    GPtrArray *check_values;
    GPtrArray *speakers;
    GPtrArray *cases;        /* the names of all that the file holds */
    GPtrArray *settings;     /* OPTION=VALUE, for the suite that checks it */
    GPtrArray *expectations; /* the words of its `expect` lines, for whoever tests a suite */
    double samplerate;
    Time end;
} Trace;

/* Reads the common part and the case called `chosen`; with NULL, the common part only. */
Trace *trace_read(const char *file, const char *text, const char *chosen, Error *error);
void trace_free(Trace *trace);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Trace, trace_free)

/* For CaptureOptions.extra_format. */
extern const CaptureFormat trace_format;

/* The trace behind a capture, or NULL if it is of another format. */
const Trace *trace_of(const Capture *capture);
