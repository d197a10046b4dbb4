/* Tables of what DSView's UART decoder found. */
#include "harness/files.h"

#define HEADING "Id,Time[ns],0:UART: RX/TX"

static void every_radix_gives_the_same_bytes(void)
{
    static const char *const radixes[][5] = {
        {"55", "2C", "20", "0D", "AA"},
        {"85", "44", "32", "13", "170"},
        {"01010101", "00101100", "00100000", "00001101", "10101010"},
        {"U", ",", " ", "[0D]", "[AA]"}};
    for (size_t radix = 0; radix < G_N_ELEMENTS(radixes); radix++) {
        g_autoptr(GString) text = g_string_new(HEADING "\n");
        for (int i = 0; i < 5; i++)
            g_string_append_printf(text, "%d,%d000.00000000000000000000,%s\n", i, i + 1,
                                   radixes[radix][i]);
        g_auto(Reading) reading = read_text(text->str, NULL);
        EXPECT_WHOLE(reading);
        EXPECT_SIGNALS(reading, 0, "1:55 2:2C 3:20 4:0D 5:AA");
        EXPECT(!reading.info.edges && !reading.info.breaks, "a table has only bytes");
    }
}

static void digits_that_fit_two_radixes_get_a_note(void)
{
    g_auto(Reading) reading = read_text(HEADING "\n1,1000.00,41\n2,2000.00,42\n", NULL);
    EXPECT_SIGNALS(reading, 0, "1:41 2:42");
    EXPECT_CONTAINS(reading.notes->str, "do not show their radix");
}

static void errors_mark_their_character(void)
{
    g_auto(Reading) reading =
        read_text(HEADING "\n1,1000.00,Start bit\n2,2000.00,4A\n3,3000.00,Parity error\n"
                          "4,4000.00,4B\n5,5000.00,Frame error\n6,6000.00,Break condition\n",
                  NULL);
    EXPECT_SIGNALS(reading, 0, "2:4Ap 4:4Bf 6:BREAK");
}

static void each_uart_is_a_channel(void)
{
    g_auto(Reading) reading = read_text(HEADING ",1:I2C: Data,0:UART: RX/TX\n1,1000.00,4A,,\n"
                                                "2,2000.00,,Start,\n3,3000.00,,,4B\n",
                                        NULL);
    EXPECT_SIGNALS(reading, 0, "1:4A");
    EXPECT_SIGNALS(reading, 1, "3:4B");
    EXPECT_CONTAINS(reading.notes->str, "1:I2C: Data: left out");
}

static void damage_is_named_by_its_row(void)
{
    static const char *const rows[][2] = {{"3,3000.00", ":4: the row is cut short"},
                                          {"3,#DIV/0!,4C", ":4: '#DIV/0!' is not a time"},
                                          {"3,500.00,4C", ":4: time runs backwards"},
                                          {"3,3000.00,FFFF", ":4: 'FFFF' is not a character"},
                                          {"3,9e18,4C", ":4: the time 9e18 is outside the limits"}};
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autofree char *text =
            g_strconcat(HEADING "\n1,1000.00,4A\n2,2000.00,4B\n", rows[i][0], "\n", NULL);
        g_auto(Reading) reading = read_text(text, NULL);
        EXPECT_DAMAGED(reading, rows[i][1]);
        EXPECT_SIGNALS(reading, 0, "1:4A 2:4B");
    }
}

static void a_long_table_is_read_in_batches(void)
{
    enum { ROWS = 5 * BATCH_CAPACITY };
    g_autoptr(GString) text = g_string_new(HEADING "\n");
    for (int i = 0; i < ROWS; i++)
        g_string_append_printf(text, "%d,%d86800.00,%02X\n", i, i, i & 0xFF);
    g_auto(Reading) reading = read_text(text->str, NULL);
    EXPECT_WHOLE(reading);
    CU_ASSERT_EQUAL_FATAL(reading.signals->len, ROWS);
    CU_ASSERT_EQUAL(g_array_index(reading.signals, Signal, ROWS - 1).value, 0xFF);
}

TEST_PROGRAM(TEST(every_radix_gives_the_same_bytes), TEST(digits_that_fit_two_radixes_get_a_note),
             TEST(errors_mark_their_character), TEST(each_uart_is_a_channel),
             TEST(damage_is_named_by_its_row), TEST(a_long_table_is_read_in_batches))
