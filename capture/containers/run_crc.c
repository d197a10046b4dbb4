/* A CRC is the remainder of a polynomial M. Multiplying M by 1 + x^(8 width) XORs each byte with
 * the one a sample earlier, which leaves zeros but for the start of each run, and passing n zeros
 * is one multiplication by x^(8 n). So that product's remainder is compared with the CRC's times
 * the same factor. Nothing is lost by it, since CRC-32's divisor is irreducible.
 *
 * Polynomials are held as ZIP holds them, with x^0 in the top bit. */
#include "capture/containers/run_crc.h"

#include <pthread.h>

#define DIVISOR 0xEDB88320U
#define ONE 0x80000000U

static uint32_t overflow[4][256]; /* [k][b]: the byte b, times x^(8 (k + 1)) */
static uint32_t powers[4][256];   /* [k][n]: x^(8 n 256^k) */

static uint32_t past_byte(uint32_t value)
{
    return value >> 8 ^ overflow[0][value & 0xFF];
}

/* With only every fourth bit of each factor set, no carry of an ordinary product reaches the next
 * bit that counts. */
static uint64_t carryless_product(uint64_t a, uint64_t b)
{
    const uint64_t fourth = 0x1111111111111111;
    uint64_t product = 0;
#pragma GCC unroll 4
    for (unsigned k = 0; k < 4; k++) {
        uint64_t sum = 0;
#pragma GCC unroll 4
        for (unsigned i = 0; i < 4; i++)
            sum ^= (a & fourth << i) * (b & fourth << (k - i) % 4);
        product |= sum & fourth << k;
    }
    return product;
}

static uint32_t multiply(uint32_t a, uint32_t b)
{
    uint64_t product = carryless_product(a, b) << 1;
    return (uint32_t)(product >> 32) ^ overflow[3][product & 0xFF] ^
           overflow[2][product >> 8 & 0xFF] ^ overflow[1][product >> 16 & 0xFF] ^
           overflow[0][product >> 24 & 0xFF];
}

static void fill_tables(void)
{
    for (uint32_t byte = 0; byte < 256; byte++) {
        uint32_t value = byte;
        for (unsigned bit = 0; bit < 32; bit++) {
            value = value >> 1 ^ (value & 1 ? DIVISOR : 0);
            overflow[bit / 8][byte] = value;
        }
    }
    uint32_t step = past_byte(ONE);
    for (size_t k = 0; k < 4; k++) {
        powers[k][0] = ONE;
        for (size_t n = 1; n < 256; n++)
            powers[k][n] = multiply(powers[k][n - 1], step);
        step = multiply(powers[k][255], step);
    }
}

static uint32_t past_zeros(uint32_t value, uint32_t count)
{
    uint32_t factor = powers[0][count & 0xFF];
    for (size_t k = 1; count >>= 8; k++)
        factor = multiply(factor, powers[k][count & 0xFF]);
    return multiply(value, factor);
}

bool runs_have_crc(const Runs *runs, uint32_t crc)
{
    static pthread_once_t filled = PTHREAD_ONCE_INIT;
    pthread_once(&filled, fill_tables);
    uint32_t remainder = 0;
    for (size_t i = 0; i < runs->count; i++)
        remainder = past_zeros(remainder ^ runs->list[i].change, runs_piece(runs, i).size);
    /* The product is a sample longer than M, and ends with M's last sample. */
    Piece last = runs_piece(runs, runs->count - 1);
    piece_skip(&last, runs->width, last.size);
    for (unsigned i = 0; i < runs->width; i++)
        remainder = past_byte(remainder ^ (uint8_t)(last.pattern >> 8 * i));
    /* ZIP starts from all ones, and inverts the result. */
    uint32_t due = ~crc ^ past_zeros(UINT32_MAX, runs->size);
    return remainder == (due ^ past_zeros(due, runs->width));
}
