#include "harness/dialogues/random_message.h"

#include "support/check_value.h"

/* Counts and codes are mostly small, and their high bytes zero. */
static uint16_t draw_character(GRand *random, uint16_t earlier, int likeness)
{
    if (g_rand_int_range(random, 0, 10) < likeness)
        return g_rand_int_range(random, 0, 12) ? earlier : earlier ^ 0x80;
    static const int ranges[] = {1, 1, 4, 7, 25, 256};
    return (uint16_t)g_rand_int_range(random, 0,
                                      ranges[g_rand_int_range(random, 0, G_N_ELEMENTS(ranges))]);
}

size_t random_message(const Suite *suite, int line, const uint16_t earlier[RANDOM_MESSAGE_LIMIT],
                      GRand *random, uint16_t drawn[RANDOM_MESSAGE_LIMIT])
{
    int kind = g_rand_int_range(random, 0, suite->messages.kind_count);
    if (!(suite->messages.kinds[kind].lines >> line & 1))
        return 0;
    int alike = g_rand_int_range(random, 0, 8);
    for (int i = 0; i < RANDOM_MESSAGE_LIMIT; i++)
        drawn[i] = draw_character(random, earlier[i], i < alike ? 10 : 2);
    g_autofree World *scratch = g_new0(World, 1);
    Fields fields;
    size_t size;
    Fitting fit = lay_out(&suite->messages, kind,
                          &(Message){.size = RANDOM_MESSAGE_LIMIT, .characters = drawn}, false,
                          scratch, &fields, &size);
    if (fit == FIT_OPEN)
        size += (size_t)g_rand_int_range(random, 2, 30);
    if ((fit != FIT_OPEN && fit != FIT_WHOLE) || size > RANDOM_MESSAGE_LIMIT)
        return 0;
    if (suite->check_values.len) {
        uint16_t filled[CHECK_CHARACTERS_LIMIT];
        const CheckValue *check = suite->check_values.pdata[0];
        size_t covered = size - (size_t)check_value_fill(check, drawn, 0, filled);
        check_value_fill(check, drawn, covered, drawn + covered);
    }
    return size;
}
