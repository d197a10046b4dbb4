#include "decoders/detection/undriven.h"

#include "decoders/detection/detect.h"

#include <math.h>

enum { GLANCE_EDGES = 2000, FEWEST_RESTS = 3 };

/* BREAKs take little of a line's time, or else are all alike; and a line with them idles at mark.
 */
static bool idles_at_space(const Opening *opening, const Framing *framing)
{
    double character = framing_interval(framing), long_time[2] = {0}, least = INFINITY, most = 0;
    guint count = opening->edges->len, rests = 0;
    for (guint i = 0; i <= count; i++) {
        double width = (double)opening_edge(opening, i) - (double)opening_time_before(opening, i);
        int mark = opening_level_before(opening, i) != framing->inverted;
        if (width < 2 * character)
            continue;
        long_time[mark] += width;
        if (mark)
            continue;
        rests++;
        most = fmax(most, width);
        least = i > 0 && i < count ? fmin(least, width) : least;
    }
    double share = long_time[0] / ((double)opening->end - (double)opening->start);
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
    /* So does a line that is merely inverted, but that reads well the other way up. */
    Framing flipped = *framing;
    flipped.inverted = !framing->inverted;
    Detection as_is = try_framing(&opening, framing), other = try_framing(&opening, &flipped);
    double errors = as_is.faults + as_is.parity_faults;
    return as_is.fits && errors <= DOUBTFUL_FAULTS &&
           (other.faults + other.parity_faults > errors + DOUBTFUL_FAULTS ||
            other.gross > as_is.gross + 0.15);
}
