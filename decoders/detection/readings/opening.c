#include "decoders/detection/readings/opening.h"

enum { OPENING_BYTES = 4000 };

/* False once samples were lost after the first edge. */
static bool take_batch(Opening *opening, const Batch *batch, int channel)
{
    Time edges[BATCH_CAPACITY];
    guint count = 0;
    int level = opening_level_before(opening, opening->edges->len);
    const Signal *signal = batch->signals, *end = signal + batch->count;
    for (; signal < end; signal++) {
        if (signal->channel != channel)
            continue;
        if (signal->kind == SIGNAL_LEVEL && opening->first_level < 0) {
            level = opening->first_level = signal->value;
            opening->start = signal->time;
        } else if (signal->kind == SIGNAL_LEVEL && signal->value != level) {
            level = signal->value;
            edges[count++] = signal->time;
        } else if (signal->kind == SIGNAL_BYTE && opening->bytes->len < OPENING_BYTES) {
            g_array_append_val(opening->bytes, signal->value);
        } else if (signal->kind == SIGNAL_LOST && count + opening->edges->len) {
            break;
        } else if (signal->kind == SIGNAL_LOST) {
            opening->first_level = -1;
        }
    }
    if (count)
        g_array_append_vals(opening->edges, edges, count);
    opening->end = signal < end ? signal->time : batch->horizon;
    return signal == end;
}

Opening opening_up_to(const CaptureInfo *info, const GPtrArray *preview, int channel, guint edges)
{
    Opening opening = {.first_level = -1,
                       .uncertainty = info->edges ? info->uncertainty : 0,
                       .edges = g_array_new(FALSE, FALSE, sizeof(Time)),
                       .bytes = g_array_new(FALSE, FALSE, sizeof(uint16_t))};
    for (guint b = 0; b < preview->len && opening.edges->len < edges; b++)
        if (!take_batch(&opening, preview->pdata[b], channel))
            break;
    return opening;
}

Opening opening_of(const CaptureInfo *info, const GPtrArray *preview, int channel)
{
    return opening_up_to(info, preview, channel, G_MAXUINT);
}

void opening_clear(Opening *opening)
{
    g_array_unref(opening->edges);
    g_array_unref(opening->bytes);
}
