#include "capture/samples/tick.h"

#include <math.h>

static void keep_witness(Tick *tick, Time offset)
{
    if (tick->witness_count == TICK_WITNESSES) {
        tick->witness_count /= 2;
        tick->thinnings++;
        for (size_t i = 0; i < tick->witness_count; i++)
            tick->witnesses[i] = tick->witnesses[2 * i];
    }
    tick->witnesses[tick->witness_count++] = offset;
}

void tick_add(Tick *tick, Time time)
{
    if (!tick->count)
        tick->first = time;
    else if (time == tick->last)
        return;
    else if (tick->divisor != 1)
        tick->divisor = common_divisor((uint64_t)ABS(time - tick->last), tick->divisor);
    if (tick->count++ % ((uint64_t)1 << tick->thinnings) == 0)
        keep_witness(tick, time - tick->first);
    tick->last = time;
}

static bool on_grid(const Tick *tick, double period, double slack)
{
    for (size_t i = 1; i < tick->witness_count; i++) {
        double offset = (double)tick->witnesses[i];
        if (fabs(offset - period * rint(offset / period)) > slack)
            return false;
    }
    return true;
}

/* A period such as 24 MHz has is rounded anew in each time, which hides it from the common
 * divisor. Tries every rate of four figures, slowest first; 0 if none fits. */
static double rounded_period(const Tick *tick, Time resolution)
{
    /* The exporter worked in doubles, and so does this. */
    double slack = (double)resolution + 0x1p-50 * (double)MAX(ABS(tick->first), ABS(tick->last));
    double finest = fmax(2.25 * slack, 1.5 * (double)tick->divisor);
    for (int decade = -3; decade <= 8; decade++) {
        double span = (double)SECOND / pow(10, decade);
        for (int figures = 1000; figures < 10000; figures++) {
            if (span / figures < finest)
                return 0;
            if (on_grid(tick, span / figures, slack))
                return span / figures;
        }
    }
    return 0;
}

Time tick_period(const Tick *tick, Time resolution)
{
    double period = tick->divisor ? rounded_period(tick, resolution) : 0;
    Time grid = period > 0 ? (Time)ceil(period) + resolution : (Time)MIN(tick->divisor, DAY);
    return MIN(MAX(grid, resolution), DAY);
}

void tick_apply(const Tick *tick, Time resolution, Capture *capture)
{
    CaptureInfo *info = &capture->info;
    if (capture->options.samplerate > 0) {
        capture_set_samplerate(capture, capture->options.samplerate);
        Time least = capture->options.converting ? tick_period(tick, resolution) : resolution;
        info->uncertainty = MAX(info->uncertainty, least);
        info->grid = (Time)CLAMP(tick->divisor, 1, (uint64_t)DAY);
        return;
    }
    info->uncertainty = tick_period(tick, resolution);
    capture_note(capture, "%s: no sample rate is stated; its times are good to %s (--samplerate)",
                 capture->name, format_duration((double)info->uncertainty).text);
}
