#include "capture/containers/run_inflate.h"

#include "capture/containers/huffman.h"

#include <glib.h>
#include <string.h>

enum { STORED, FIXED, DYNAMIC };
enum { END_OF_BLOCK = 256, LONGEST_MATCH = 285, LITERALS = 286, DISTANCES = 30, LENGTH_CODES = 19 };
enum { PEEK_BITS = 56 };

/* `at` may pass `end` by one match, at most 48 bits, before that is noticed. */
typedef struct {
    const uint8_t *packed;
    size_t at, end; /* in bits */
    uint32_t size;
    Runs *runs;
    Huffman literals, distances;
} Stream;

/* At least PEEK_BITS from `at` on. */
static uint64_t peek(const Stream *stream, size_t at)
{
    uint64_t word;
    memcpy(&word, stream->packed + at / 8, sizeof word);
    return GUINT64_FROM_LE(word) >> at % 8;
}

static uint32_t take_bits(Stream *stream, unsigned count)
{
    uint64_t bits = peek(stream, stream->at);
    stream->at += count;
    return (uint32_t)bits & ((1U << count) - 1);
}

/* HUFFMAN_SYMBOLS if the bits are no code. */
static unsigned take_symbol(Stream *stream, const Huffman *huffman)
{
    Code code = huffman_decode(huffman, peek(stream, stream->at));
    stream->at += code.length;
    return code.length ? code.symbol : HUFFMAN_SYMBOLS;
}

static bool is_overrun(const Stream *stream)
{
    return stream->at > stream->end;
}

static bool has_room(const Stream *stream, uint64_t count)
{
    return count <= stream->size - stream->runs->size;
}

/* The tables of 3.2.5: after the first two groups of symbols, each has one more extra bit. */
static uint32_t take_ranged(Stream *stream, unsigned symbol, unsigned group)
{
    if (symbol < 2 * group)
        return symbol;
    unsigned extra = symbol / group - 1;
    return ((group + symbol % group) << extra) + take_bits(stream, extra);
}

/* Skips the repeats of the last `period` bits, and returns how many there were. */
static size_t take_repeats(Stream *stream, size_t period)
{
    size_t at = stream->at;
    for (; at < stream->end; at += PEEK_BITS) {
        uint64_t difference = (peek(stream, at) ^ peek(stream, at - period)) << (64 - PEEK_BITS);
        if (difference) {
            at += (size_t)__builtin_ctzll(difference) - (64 - PEEK_BITS);
            break;
        }
    }
    size_t repeats = (MIN(at, stream->end) - stream->at) / period;
    stream->at += repeats * period;
    return repeats;
}

/* Its length symbol, which began at bit `start`, has been taken. */
static bool read_match(Stream *stream, unsigned symbol, size_t start)
{
    Runs *runs = stream->runs;
    uint32_t length =
        symbol == LONGEST_MATCH ? 258 : 3 + take_ranged(stream, symbol - END_OF_BLOCK - 1, 4);
    symbol = take_symbol(stream, &stream->distances);
    if (symbol >= DISTANCES)
        return false;
    uint32_t distance = 1 + take_ranged(stream, symbol, 2);
    if (is_overrun(stream) || distance > runs->size || !has_room(stream, length) ||
        !runs_add_copy(runs, distance, length))
        return false;
    if (length < runs->width || !runs_are_steady(runs, distance))
        return true;
    uint64_t more = (uint64_t)length * take_repeats(stream, stream->at - start);
    if (!has_room(stream, more))
        return false;
    runs->size += (uint32_t)more;
    return true;
}

static bool read_symbols(Stream *stream)
{
    while (!is_overrun(stream)) {
        size_t start = stream->at;
        unsigned symbol = take_symbol(stream, &stream->literals);
        if (symbol == END_OF_BLOCK)
            return true;
        bool read = symbol < END_OF_BLOCK
                        ? has_room(stream, 1) && runs_add_byte(stream->runs, (uint8_t)symbol)
                        : symbol < LITERALS && read_match(stream, symbol, start);
        if (!read)
            return false;
    }
    return false;
}

static bool read_stored(Stream *stream)
{
    stream->at += -stream->at % 8;
    uint32_t count = take_bits(stream, 16);
    if ((take_bits(stream, 16) ^ count) != 0xFFFF || stream->at + 8 * count > stream->end ||
        !has_room(stream, count))
        return false;
    while (count--)
        if (!runs_add_byte(stream->runs, (uint8_t)take_bits(stream, 8)))
            return false;
    return true;
}

/* 3.2.6 */
static bool use_fixed_codes(Stream *stream)
{
    uint8_t literals[HUFFMAN_SYMBOLS], distances[32];
    memset(literals, 8, sizeof literals);
    memset(literals + 144, 9, 256 - 144);
    memset(literals + 256, 7, 280 - 256);
    memset(distances, 5, sizeof distances);
    return huffman_build(&stream->literals, literals, sizeof literals) &&
           huffman_build(&stream->distances, distances, sizeof distances);
}

static bool read_lengths(Stream *stream, const Huffman *huffman, uint8_t *lengths, size_t count)
{
    enum { AS_BEFORE = 16, FEW_ZEROS, MANY_ZEROS };
    for (size_t done = 0; done < count;) {
        unsigned symbol = take_symbol(stream, huffman);
        size_t times = symbol == AS_BEFORE    ? 3 + take_bits(stream, 2)
                       : symbol == FEW_ZEROS  ? 3 + take_bits(stream, 3)
                       : symbol == MANY_ZEROS ? 11 + take_bits(stream, 7)
                                              : 1;
        if (symbol > MANY_ZEROS || is_overrun(stream) || times > count - done ||
            (symbol == AS_BEFORE && !done))
            return false;
        int length = symbol < AS_BEFORE ? (int)symbol : symbol == AS_BEFORE ? lengths[done - 1] : 0;
        memset(lengths + done, length, times);
        done += times;
    }
    return true;
}

/* 3.2.7 */
static bool read_codes(Stream *stream)
{
    static const uint8_t order[LENGTH_CODES] = {16, 17, 18, 0, 8,  7, 9,  6, 10, 5,
                                                11, 4,  12, 3, 13, 2, 14, 1, 15};
    size_t literals = 257 + take_bits(stream, 5);
    size_t distances = 1 + take_bits(stream, 5);
    size_t given = 4 + take_bits(stream, 4);
    if (literals > LITERALS || distances > DISTANCES || stream->at + 3 * given > stream->end)
        return false;
    uint8_t lengths[LITERALS + DISTANCES] = {0};
    for (size_t i = 0; i < given; i++)
        lengths[order[i]] = (uint8_t)take_bits(stream, 3);
    Huffman of_lengths;
    return huffman_build(&of_lengths, lengths, LENGTH_CODES) &&
           read_lengths(stream, &of_lengths, lengths, literals + distances) &&
           huffman_build(&stream->literals, lengths, literals) &&
           huffman_build(&stream->distances, lengths + literals, distances);
}

static bool read_block(Stream *stream)
{
    switch (take_bits(stream, 2)) {
    case STORED: return read_stored(stream);
    case FIXED: return use_fixed_codes(stream) && read_symbols(stream);
    case DYNAMIC: return read_codes(stream) && read_symbols(stream);
    default: return false;
    }
}

bool run_inflate(const uint8_t *packed, size_t packed_size, uint32_t size, Runs *runs)
{
    Stream stream = {.packed = packed, .end = 8 * packed_size, .size = size, .runs = runs};
    for (bool last = false; !last;) {
        last = take_bits(&stream, 1);
        if (!read_block(&stream) || is_overrun(&stream))
            return false;
    }
    return runs->size == size;
}
