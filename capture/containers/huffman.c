#include "capture/containers/huffman.h"

#include <string.h>

/* Codes are packed from their top bit, so they count upwards with the bits reversed. */
static unsigned next_code(unsigned code, unsigned length)
{
    unsigned bit = 1U << (length - 1);
    for (; code & bit; bit >>= 1)
        code ^= bit;
    return code | bit;
}

static void fill_quick(Huffman *huffman)
{
    const uint16_t *symbol = huffman->symbols;
    unsigned code = 0;
    huffman->quick[0] = (Code){0};
    for (unsigned length = 1; length <= HUFFMAN_QUICK_BITS; length++) {
        size_t half = (size_t)1 << (length - 1);
        memcpy(huffman->quick + half, huffman->quick, half * sizeof(Code));
        for (unsigned i = 0; i < huffman->counts[length]; i++, code = next_code(code, length))
            huffman->quick[code] = (Code){*symbol++, (uint16_t)length};
    }
}

bool huffman_build(Huffman *huffman, const uint8_t *lengths, size_t count)
{
    memset(huffman->counts, 0, sizeof huffman->counts);
    for (size_t symbol = 0; symbol < count; symbol++)
        if (lengths[symbol])
            huffman->counts[lengths[symbol]]++;
    unsigned places[HUFFMAN_LONGEST + 1], used = 0, share = 0;
    for (unsigned length = 1; length <= HUFFMAN_LONGEST; length++) {
        places[length] = used;
        used += huffman->counts[length];
        share += (unsigned)huffman->counts[length] << (HUFFMAN_LONGEST - length);
    }
    if (share != 1 << HUFFMAN_LONGEST && (used > 1 || used != huffman->counts[1]))
        return false;
    for (size_t symbol = 0; symbol < count; symbol++)
        if (lengths[symbol])
            huffman->symbols[places[lengths[symbol]]++] = (uint16_t)symbol;
    fill_quick(huffman);
    return true;
}

Code huffman_search(const Huffman *huffman, uint64_t bits)
{
    unsigned rank = 0, shorter = 0; /* among the codes of this length; how many come before them */
    for (unsigned length = 1; length <= HUFFMAN_LONGEST; length++, bits >>= 1) {
        rank = 2 * rank + (bits & 1);
        if (rank < huffman->counts[length])
            return (Code){huffman->symbols[shorter + rank], (uint16_t)length};
        rank -= huffman->counts[length];
        shorter += huffman->counts[length];
    }
    return (Code){0};
}
