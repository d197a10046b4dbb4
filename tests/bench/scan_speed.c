#include "scan_speed.h"

#include "capture/samples/scan.h"
#include "process.h"

#include <math.h>

enum { RUNS = 7, SAMPLE_BYTES = 512 * 1024 * 1024, SAMPLES_A_UNIT = 9091 };

/* Returns how often the decoded channel changes. */
static size_t fill_samples(uint8_t *samples, size_t width)
{
    size_t count = SAMPLE_BYTES / width;
    for (size_t i = 0; i < count; i++)
        samples[i * width] = (uint8_t)((i / SAMPLES_A_UNIT & 1) | (i & 1) << 1);
    return (count - 1) / SAMPLES_A_UNIT;
}

static size_t count_changes(const Samples *samples)
{
    uint32_t changes[2048];
    size_t found = 0;
    for (size_t next = 1; next < samples->count;)
        found += scan_changes(samples, &next, changes, G_N_ELEMENTS(changes));
    return found;
}

ScanSpeed scan_speed(size_t width)
{
    g_autofree uint8_t *bytes = g_malloc0(SAMPLE_BYTES);
    size_t due = fill_samples(bytes, width);
    Samples samples = {bytes, SAMPLE_BYTES / width, width, 1};
    ScanSpeed best = {0};
    for (int run = 0; run < RUNS; run++) {
        double start = clock_seconds();
        /* The C library's fastest pass over memory: a search for a byte that is not there. */
        demand(!memchr(bytes, 0xFF, SAMPLE_BYTES), "the samples are wrong");
        double between = clock_seconds();
        demand(count_changes(&samples) == due, "the scan miscounts");
        best = (ScanSpeed){fmax(best.read, SAMPLE_BYTES / 1e9 / (between - start)),
                           fmax(best.scan, SAMPLE_BYTES / 1e9 / (clock_seconds() - between))};
    }
    return best;
}
