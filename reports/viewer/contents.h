/* What the viewer's page holds of a capture, gathered while it is read. Contents owns its arrays,
 * and borrows the Capture and the Suite. Gathering cannot fail; past the limits it only counts.
 *
 * page/types.d.ts describes the same records as the page sees them. */
#pragma once

#include "conformance/result/result.h"
#include "reports/viewer/columns.h"
#include "reports/viewer/setup.h"

/* The most in one page. Glitches, BREAKs and changes of leads count as characters. */
enum { VIEW_CHARACTERS = 2000000, VIEW_EDGES = 16000000, VIEW_FINDINGS = 1000000 };

enum { EDGE_LOW, EDGE_HIGH, EDGE_UNKNOWN }; /* mark and ON are high */
enum { NOT_MEASURED = -1000 };

typedef struct {
    Time time;
    int32_t level;
    int32_t measured; /* the decoder took it for an edge between two units of a character */
} ShownEdge;

/* A character, a BREAK or a lead's change; or, among the glitches, one of those. */
typedef struct {
    Time time, end;
    Time earliest, latest; /* that `time` may be, beyond the capture's uncertainty */
    int32_t kind, value, flags;
    int32_t letter;     /* what baudot_read made of `value`, on a five-bit track; else 0 */
    int32_t distortion; /* in tenths of a percent */
    int32_t stop;       /* in hundredths of a unit */
} ShownEvent;

/* A line of the transcript: `count` of its track's events, from `first` on. */
typedef struct {
    Time time, end;
    int32_t first, count;
    int32_t sender, meaning; /* texts */
    int32_t guessed;
} ShownRow;

typedef struct {
    int32_t first, count; /* events */
    int32_t name, value;  /* texts */
} ShownField;

typedef struct {
    Time time;
    int32_t name; /* a text; empty while it is unknown */
    int32_t sure;
} ShownState;

typedef struct {
    Time time;
    int32_t value;  /* in millionths of the source's unit */
    int32_t joined; /* to the sample before */
} ShownSample;

typedef struct {
    Time time, from, to; /* with a ruler, what was measured */
    int32_t verdict, rule, track;
    int32_t message, expected, observed, about; /* texts */
    /* The measurement, in millionths of its unit, and as texts that are empty for what it lacks. */
    int64_t value, doubt, least, most;
    int32_t value_text, least_text, most_text;
    int32_t ruler, open;
} ShownFinding;

/* One channel; or the timeouts, which have only rows. */
typedef struct {
    const ChannelPlan *plan; /* NULL for the timeouts */
    int source;              /* in the suite, or -1 */
    GArray *edges, *events, *glitches, *rows, *fields, *samples;
    GArray *measured;    /* of Time: the edges of the characters, until contents_finish */
    int level;           /* at the last signal */
    guint in_rows;       /* how many of the events have a row */
    float thresholds[2]; /* the lower and the upper; they differ on a line with a third level */
    bool five_bit;       /* its characters are read as text by `baudot` */
    Baudot baudot;
    Quality quality; /* of the stretch */
} Track;

typedef struct {
    const Capture *capture;
    const Suite *suite; /* or NULL */
    Time from, to;      /* the stretch that is kept */
    Time uncertainty;   /* of any time */
    Track *tracks;      /* one for each plan, and then the timeouts' */
    size_t track_count;
    int *track_of_channel;
    GArray *states[MACHINE_LIMIT];
    GArray *findings;
    uint64_t findings_outside;
    Texts texts;
    GPtrArray *notes;   /* for the reader */
    const char *damage; /* what ended the capture early, or NULL */
    uint64_t event_count, edge_count;
    /* Where each limit was passed, or TIME_NEVER. Edges are gathered on a thread of their own. */
    Time full_at, edges_full_at;
} Contents;

Contents *contents_new(const ViewerSetup *setup);
void contents_free(Contents *contents);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Contents, contents_free)

void contents_add_batch(Contents *contents, const Batch *batch);
void contents_add_event(Contents *contents, const Event *event);
/* A StateHandler, whose context is the Contents. */
void contents_add_state(void *context, int machine, int mode, bool sure, Time time);

/* After the last batch and event. `end` is the capture's. */
void contents_finish(Contents *contents, Time end);

/* The track that carries a suite's line, lead or timer; -1 if there is none. */
int contents_track_of(const Contents *contents, int source);

/* The character that a text shows for an event. */
static inline unsigned track_letter(const Track *track, const ShownEvent *event)
{
    return (unsigned)(track->five_bit ? event->letter : event->value);
}

/* From when there is more than a page can hold, or TIME_NEVER. */
static inline Time contents_full_at(const Contents *contents)
{
    return MIN(contents->full_at, contents->edges_full_at);
}
