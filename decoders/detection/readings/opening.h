/* The first signals of one channel, which detection goes by. Nothing here fails. */
#pragma once

#include "capture/signals.h"

/* The caller frees it with opening_clear. */
typedef struct {
    int first_level; /* -1 if there was none */
    Time start, end;
    Time uncertainty;
    GArray *edges; /* of Time */
    GArray *bytes; /* of uint16_t */
} Opening;

/* `preview` is what capture_preview returned. The opening ends at the first loss of samples. */
Opening opening_of(const CaptureInfo *info, const GPtrArray *preview, int channel);
/* The same, but it stops after the batch that brings it to `edges`. */
Opening opening_up_to(const CaptureInfo *info, const GPtrArray *preview, int channel, guint edges);
void opening_clear(Opening *opening);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Opening, opening_clear)

/* The edges from `first` up to, but without, `last`. */
typedef struct {
    guint first, last;
} EdgeRange;

static inline Time opening_edge(const Opening *opening, guint index)
{
    return index < opening->edges->len ? g_array_index(opening->edges, Time, index) : opening->end;
}

/* When the level before edge `index` began, and what it is. */
static inline Time opening_time_before(const Opening *opening, guint index)
{
    return index ? opening_edge(opening, index - 1) : opening->start;
}

static inline int opening_level_before(const Opening *opening, guint index)
{
    return MAX(opening->first_level, 0) ^ (int)(index & 1);
}

/* `count` edges from `first`, or as many as there are. */
static inline EdgeRange opening_range(const Opening *opening, guint first, guint count)
{
    return (EdgeRange){first, MIN(first + count, opening->edges->len)};
}
