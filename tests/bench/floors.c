#include "floors.h"

#include "capture/samples/scan.h"
#include "process.h"

#include <libdeflate.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <zip.h>

enum {
    RUNS = 7,
    SAMPLE_BYTES = 512 * 1024 * 1024,
    SAMPLES_A_UNIT = 9091,
    MEMBER_LIMIT = 4 * 1024 * 1024
};

static void demand(bool holds, const char *what)
{
    if (holds)
        return;
    g_printerr("bench: %s\n", what);
    exit(1);
}

static void inflate_member(zip_t *archive, zip_uint64_t index, char *packed, char *plain)
{
    zip_stat_t member;
    zip_file_t *file = zip_fopen_index(archive, index, ZIP_FL_COMPRESSED);
    demand(file && !zip_stat_index(archive, index, 0, &member), "a member cannot be read");
    zip_int64_t size = zip_fread(file, packed, MEMBER_LIMIT);
    zip_fclose(file);
    if (member.comp_method != ZIP_CM_DEFLATE)
        return;
    struct libdeflate_decompressor *inflater = libdeflate_alloc_decompressor();
    size_t plain_size = 0;
    libdeflate_deflate_decompress(inflater, packed, (size_t)size, plain, MEMBER_LIMIT, &plain_size);
    libdeflate_free_decompressor(inflater);
    demand(libdeflate_crc32(0, plain, plain_size) == member.crc, "a member fails its CRC");
}

double inflate_seconds(const char *path)
{
    g_autofree char *packed = g_malloc(MEMBER_LIMIT), *plain = g_malloc(MEMBER_LIMIT);
    double best = INFINITY;
    for (int run = 0; run < RUNS; run++) {
        double start = clock_seconds();
        zip_t *archive = zip_open(path, ZIP_RDONLY, NULL);
        demand(archive != NULL, "the workload cannot be opened");
        for (zip_int64_t i = 0; i < zip_get_num_entries(archive, 0); i++)
            inflate_member(archive, (zip_uint64_t)i, packed, plain);
        zip_discard(archive);
        best = fmin(best, clock_seconds() - start);
    }
    return best;
}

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
