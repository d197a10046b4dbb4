/* The edge scan, with and without vectors, against a comparison of each sample with the last. */
#include "capture/samples/scan.h"
#include "harness/harness.h"

typedef size_t Scanner(const Samples *samples, size_t *next, uint32_t *changes, size_t room);

static GArray *scan_all(Scanner *scanner, const Samples *samples, size_t room)
{
    GArray *all = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    g_autofree uint32_t *changes = g_new(uint32_t, room);
    for (size_t next = 1; next < samples->count;) {
        size_t found = scanner(samples, &next, changes, room);
        g_array_append_vals(all, changes, (guint)found);
    }
    return all;
}

static GArray *compare_each(const Samples *samples)
{
    GArray *all = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    for (uint32_t i = 1; i < samples->count; i++) {
        const uint8_t *now = samples->samples + i * samples->width, *before = now - samples->width;
        bool changed = false;
        for (size_t byte = 0; byte < samples->width; byte++)
            changed |= ((now[byte] ^ before[byte]) & (uint8_t)(samples->mask >> 8 * byte)) != 0;
        if (changed)
            g_array_append_val(all, i);
    }
    return all;
}

/* The bits under the mask change about once in `spacing` samples, and the others all the time. */
static void fill(GRand *random, uint8_t *bytes, const Samples *samples, int spacing)
{
    uint64_t held = 0;
    for (size_t i = 0; i < samples->count; i++) {
        uint64_t noise = (uint64_t)g_rand_int(random) << 32 | g_rand_int(random);
        held = g_rand_int_range(random, 0, spacing) ? held : noise;
        uint64_t value = (held & samples->mask) | (noise & ~samples->mask);
        for (size_t byte = 0; byte < samples->width; byte++)
            bytes[i * samples->width + byte] = (uint8_t)(value >> 8 * byte);
    }
}

static void both_scans_find_every_change(void)
{
    static const int spacings[] = {1, 3, 40, 700, 100000};
    static Scanner *const scanners[] = {scan_changes, scan_changes_portable};
    g_autoptr(GRand) random = g_rand_new_with_seed(7);
    for (int trial = 0; trial < 800; trial++) {
        size_t width = 1 + (size_t)trial % 8, count = (size_t)g_rand_int_range(random, 1, 5000);
        size_t skew = (size_t)g_rand_int_range(random, 0, 32);
        g_autofree uint8_t *bytes = g_malloc(skew + count * width);
        Samples samples = {bytes + skew, count, width, 0};
        for (int bits = 1 + trial % 3; bits--;)
            samples.mask |= (uint64_t)1 << g_rand_int_range(random, 0, 8 * (int)width);
        fill(random, bytes + skew, &samples, spacings[trial % 5]);
        g_autoptr(GArray) due = compare_each(&samples);
        for (size_t i = 0; i < G_N_ELEMENTS(scanners); i++) {
            g_autoptr(GArray) found = scan_all(scanners[i], &samples, SCAN_STRIDE + (size_t)trial);
            EXPECT(found->len == due->len &&
                       (!due->len || !memcmp(found->data, due->data, due->len * sizeof(uint32_t))),
                   "trial %d, scan %zu: %u changes, not %u", trial, i, found->len, due->len);
        }
    }
}

TEST_PROGRAM(TEST(both_scans_find_every_change))
