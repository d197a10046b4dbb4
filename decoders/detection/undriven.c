#include "decoders/detection/undriven.h"

#include "decoders/detection/detect.h"

#include <math.h>

enum { GLANCE_EDGES = 2000, FEWEST_RESTS = 3 };

/* BREAKs take little of a line's time, or else are all alike; and a line with them idles at mark.
 * A space that the capture cut may be a sender that was switched off, so it counts for no more than
 * the longest whole one. */
static bool idles_at_space(const Opening *opening, const Framing *framing)
{
    double character = framing_interval(framing), long_time[2] = {0}, least = INFINITY, most = 0;
    guint count = opening->edges->len, rests = 0;
    double cut[2] = {0};
    for (guint i = 0; i <= count; i++) {
        double width = (double)opening_edge(opening, i) - (double)opening_time_before(opening, i);
        int mark = opening_level_before(opening, i) != framing->inverted;
        if (width < 2 * character)
            continue;
        rests += !mark;
        if (!mark && (i == 0 || i == count)) {
            cut[i > 0] = width;
            continue;
        }
        long_time[mark] += width;
        most = mark ? most : fmax(most, width);
        least = mark ? least : fmin(least, width);
    }
    double counted = fmin(cut[0], most) + fmin(cut[1], most);
    double span = (double)opening->end - (double)opening->start - cut[0] - cut[1] + counted;
    long_time[0] += counted;
    double share = long_time[0] / span;
    return rests >= FEWEST_RESTS && count >= 10 * rests && long_time[0] > 8 * long_time[1] &&
           share > (most > 1.5 * least ? 0.25 : 0.6);
}

bool rests_at_space(const CaptureInfo *info, const GPtrArray *preview, int channel,
                    const Framing *framing)
{
    if (!info->edges || info->scripted || !(framing->baud > 0))
        return false;
    g_auto(Opening) opening = opening_up_to(info, preview, channel, GLANCE_EDGES);
    if (!idles_at_space(&opening, framing))
        return false;
    Detection as_is = try_framing(&opening, framing);
    double errors = as_is.faults + as_is.parity_faults;
    if (!(as_is.fits && errors <= DOUBTFUL_FAULTS))
        return false;
    /* So does a line that is merely inverted, but that reads well the other way up. */
    Framing flipped = *framing;
    flipped.inverted = !framing->inverted;
    Detection other = try_framing(&opening, &flipped);
    return other.faults + other.parity_faults > errors + DOUBTFUL_FAULTS ||
           other.gross > as_is.gross + 0.15;
}
