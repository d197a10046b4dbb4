/* The run-counting deflate reader and its CRC, against libdeflate. MARKSPACE_ROUNDS=N tries N times
 * as many streams. */
#include "capture/containers/run_crc.h"
#include "capture/containers/run_inflate.h"
#include "harness/harness.h"

#include <libdeflate.h>

enum { PLAIN_LIMIT = 1024 * 1024 };

static bool count_runs(const GByteArray *packed, size_t size, unsigned width, Runs *runs)
{
    uint8_t *padded = g_malloc(packed->len + RUN_INFLATE_PADDING);
    memset(mempcpy(padded, packed->data, packed->len), 0xAA, RUN_INFLATE_PADDING);
    runs_begin(runs, width, SIZE_MAX);
    bool read = run_inflate(padded, packed->len, (uint32_t)size, runs);
    g_free(padded);
    return read;
}

static bool runs_equal(const Runs *runs, const uint8_t *plain, size_t size)
{
    size_t at = 0;
    for (size_t i = 0; i < runs->count; i++) {
        Piece piece = runs_piece(runs, i);
        for (size_t lane = 0; piece.size--; lane = lane + 1 == runs->width ? 0 : lane + 1)
            if (at == size || plain[at++] != (uint8_t)(piece.pattern >> 8 * lane))
                return false;
    }
    return at == size;
}

typedef enum { BOTH_REFUSE, ONLY_LIBDEFLATE_READS, BOTH_READ } Agreement;

/* Where libdeflate refuses the stream, `size` is the one to try. */
static Agreement compare(const GByteArray *packed, size_t size, unsigned width, int trial)
{
    static uint8_t plain[PLAIN_LIMIT];
    struct libdeflate_decompressor *other = libdeflate_alloc_decompressor();
    size_t given;
    bool valid = libdeflate_deflate_decompress(other, packed->data, packed->len, plain,
                                               sizeof plain, &given) == LIBDEFLATE_SUCCESS;
    libdeflate_free_decompressor(other);
    size = valid ? given : size;
    Runs runs = {0};
    bool read = count_runs(packed, size, width, &runs);
    if (read && EXPECT(valid, "trial %d: a bad stream was read", trial)) {
        uint32_t crc = libdeflate_crc32(0, plain, size);
        EXPECT(runs_equal(&runs, plain, size), "trial %d: the bytes differ", trial);
        EXPECT(runs_have_crc(&runs, crc), "trial %d: the CRC differs", trial);
        EXPECT(!runs_have_crc(&runs, crc ^ 1U << trial % 32), "trial %d: any CRC does", trial);
        EXPECT(!count_runs(packed, size + 1, width, &runs) &&
                   (!size || !count_runs(packed, size - 1, width, &runs)),
               "trial %d: any size does", trial);
    }
    runs_clear(&runs);
    return read ? BOTH_READ : valid ? ONLY_LIBDEFLATE_READS : BOTH_REFUSE;
}

/* A few values, held for about `spacing` samples each. It may end inside a sample. */
static GByteArray *packed_samples(GRand *random, size_t size, unsigned width, int spacing)
{
    g_autofree uint8_t *plain = g_malloc(size + 1);
    uint8_t values[4][8];
    for (size_t i = 0; i < sizeof values; i++)
        values[i / 8][i % 8] = g_rand_boolean(random) ? 0 : (uint8_t)g_rand_int(random);
    for (size_t at = 0; at < size;) {
        const uint8_t *value = values[g_rand_int_range(random, 0, 4)];
        for (int left = (int)width * g_rand_int_range(random, 1, 2 * spacing); left-- && at < size;
             at++)
            plain[at] = value[at % width];
    }
    struct libdeflate_compressor *packer =
        libdeflate_alloc_compressor(g_rand_int_range(random, 0, 10));
    size_t room = libdeflate_deflate_compress_bound(packer, size);
    uint8_t *packed = g_malloc(room);
    size_t packed_size = libdeflate_deflate_compress(packer, plain, size, packed, room);
    libdeflate_free_compressor(packer);
    return g_byte_array_new_take(packed, packed_size);
}

static const int spacings[] = {1, 5, 100, 3000, 50000};

static void packed_samples_are_read(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int trial = 0; trial < 400 * test_rounds(); trial++) {
        unsigned width = 1 + (unsigned)trial % 8;
        size_t size = (size_t)g_rand_int_range(random, 0, trial % 7 ? 200000 : 20);
        g_autoptr(GByteArray) packed = packed_samples(random, size, width, spacings[trial % 5]);
        /* The width only makes it quick: any other must give the same bytes. */
        width = trial % 3 ? width : (unsigned)g_rand_int_range(random, 1, 9);
        EXPECT(compare(packed, size, width, trial) == BOTH_READ, "trial %d is refused", trial);
    }
}

typedef struct {
    GByteArray *bytes;
    size_t count;
} Bits;

static void put_bits(Bits *bits, unsigned value, unsigned count)
{
    for (; count--; value >>= 1, bits->count++) {
        if (bits->count % 8 == 0)
            g_byte_array_append(bits->bytes, &(uint8_t){0}, 1);
        bits->bytes->data[bits->count / 8] |= (value & 1) << bits->count % 8;
    }
}

static void put_code(Bits *bits, unsigned code, unsigned count)
{
    while (count--)
        put_bits(bits, code >> count, 1);
}

/* In the fixed codes of RFC 1951, 3.2.6. `extra` gives the extra bits of both numbers. */
static void put_match(Bits *bits, unsigned length_symbol, unsigned distance_symbol, unsigned extra)
{
    if (length_symbol < 280)
        put_code(bits, length_symbol - 256, 7);
    else
        put_code(bits, 0xC0 + length_symbol - 280, 8);
    put_bits(bits, extra,
             length_symbol < 265 || length_symbol == 285 ? 0 : (length_symbol - 261) / 4);
    put_code(bits, distance_symbol, 5);
    put_bits(bits, extra >> 5, distance_symbol < 4 ? 0 : distance_symbol / 2 - 1);
}

/* No compressor would choose these: matches of any length and distance, each repeated. */
static void arbitrary_matches_are_read(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(2);
    int trials = 1500 * test_rounds(), read = 0;
    for (int trial = 0; trial < trials; trial++) {
        g_autoptr(GByteArray) packed = g_byte_array_new();
        Bits bits = {packed, 0};
        put_bits(&bits, 3, 3); /* the last block, with fixed codes */
        for (int step = 0; step < 30; step++) {
            for (int literals = g_rand_int_range(random, !step, 3); literals--;)
                put_code(&bits, 0x30 + (g_rand_int_range(random, 0, 4) ? trial % 2 : step), 8);
            unsigned length = (unsigned)g_rand_int_range(random, 257, 286);
            unsigned distance = (unsigned)g_rand_int_range(random, 0, step + 1);
            unsigned extra = g_rand_int(random);
            for (int repeats = g_rand_int_range(random, 1, 40); repeats--;)
                put_match(&bits, length, distance, extra);
        }
        put_code(&bits, 0, 7);
        Agreement agreement = compare(packed, 1000, 1 + (unsigned)trial / 2 % 8, trial);
        EXPECT(agreement != ONLY_LIBDEFLATE_READS, "trial %d is refused", trial);
        read += agreement == BOTH_READ;
    }
    EXPECT(read > trials / 4 && read < trials, "%d of %d streams were valid", read, trials);
}

/* libdeflate lets some symbols by that the RFC forbids. To refuse those is safe, as the ordinary
 * reader then has its turn. */
static void damaged_streams_are_refused_or_read_alike(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(3);
    int outcomes[3] = {0};
    for (int trial = 0; trial < 6000 * test_rounds(); trial++) {
        unsigned width = 1 + (unsigned)trial % 8;
        size_t size = (size_t)g_rand_int_range(random, 1, 8000);
        g_autoptr(GByteArray) packed = packed_samples(random, size, width, spacings[trial % 5]);
        guint place = (guint)g_rand_int_range(random, 0, (int)packed->len);
        if (trial % 7)
            packed->data[place] ^= 1 << g_rand_int_range(random, 0, 8);
        else
            g_byte_array_set_size(packed, place);
        outcomes[compare(packed, size, width, trial)]++;
    }
    EXPECT(outcomes[BOTH_REFUSE] > 1000 && outcomes[BOTH_READ] > 1000 &&
               outcomes[ONLY_LIBDEFLATE_READS] < outcomes[BOTH_READ] / 20,
           "%d refused, %d read, %d read by libdeflate alone", outcomes[BOTH_REFUSE],
           outcomes[BOTH_READ], outcomes[ONLY_LIBDEFLATE_READS]);
}

static void a_long_run_has_its_crc(void)
{
    enum { BLOCK = 3 * 4099, BLOCKS = 5000 };
    uint8_t block[BLOCK];
    Runs runs = {0};
    runs_begin(&runs, 3, 4);
    for (size_t i = 0; i < BLOCK; i++) {
        block[i] = (uint8_t)(0x51 + i % 3);
        CU_ASSERT(runs_add_byte(&runs, block[i]));
    }
    CU_ASSERT(runs_add_copy(&runs, BLOCK, (BLOCKS - 1) * BLOCK));
    uint32_t crc = 0;
    for (int i = 0; i < BLOCKS; i++)
        crc = libdeflate_crc32(crc, block, BLOCK);
    CU_ASSERT(runs_have_crc(&runs, crc));
    EXPECT(!runs_add_byte(&runs, 0), "there are more runs than the limit");
    runs_clear(&runs);
}

TEST_PROGRAM(TEST(packed_samples_are_read), TEST(arbitrary_matches_are_read),
             TEST(damaged_streams_are_refused_or_read_alike), TEST(a_long_run_has_its_crc))
