/* Finding a CSV waveform's time among its columns, and time cells that a spreadsheet spoilt. */
#include "harness/files.h"

static void the_time_is_found_in_any_column(void)
{
    static const char *const texts[] = {"#,Time [us],TX\n0,0,1\n1,10,0\n2,30,1\n3,40,0\n",
                                        "No.;Time (us);TX\n1;0;1\n2;10;0\n3;30;1\n4;40;0\n",
                                        ",time_us,TX\n0,0,1\n1,10,0\n2,30,1\n3,40,0\n",
                                        "Index,Time [us],TX\n5,0,1\n9,10,0\n17,30,1\n18,40,0\n",
                                        "TX,Time [us]\n1,0\n0,10\n1,30\n0,40\n",
                                        "1,0\n0,1e-5\n1,3e-5\n0,4e-5\n",
                                        "0,0,1\n1,1e-5,0\n2,3e-5,1\n3,4e-5,0\n",
                                        "0,1,0\n1,0,1e-5\n2,1,3e-5\n3,0,4e-5\n"};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        g_auto(Reading) reading = read_text(texts[i], NULL);
        EXPECT(reading.info.channel_count == 1, "%s has %s%s", texts[i], reading.names->str,
               reading.error.text);
        EXPECT_SIGNALS(reading, 0, "0:H 10:L 30:H 40:L");
    }
}

static void numbered_rows_keep_their_order_if_the_time_falls(void)
{
    g_auto(Reading) reading = read_text("#,Time(us),TX\n0,30,1\n1,20,0\n2,0,1\n3,-10,0\n", NULL);
    EXPECT_SIGNALS(reading, 0, "-30:H -20:L 0:H 10:L");
    EXPECT_CONTAINS(reading.notes->str, "its times count down");
}

static void a_spreadsheet_error_is_damage_at_its_row(void)
{
    static const char *const cells[] = {"#DIV/0!", "#VALUE!", "#N/A",     "#NAME?",
                                        "#BEZUG!", "#####",   "\"#REF!\""};
    for (size_t i = 0; i < G_N_ELEMENTS(cells); i++) {
        g_autofree char *text = g_strdup_printf("Time [us],TX\n0,1\n10,0\n%s,1\n40,0\n", cells[i]);
        g_auto(Reading) reading = read_text(text, NULL);
        EXPECT_DAMAGED(reading, ":4: ");
        EXPECT_SIGNALS(reading, 0, "0:H 10:L");
    }
    g_auto(Reading) first = read_text("Time [us],TX\n#DIV/0!,1\n10,0\n20,1\n", NULL);
    EXPECT_CONTAINS(first.error.text, ":2: ");
    g_auto(Reading) second =
        read_text("#,Time [us],TX\n0,0,1\n1,10,0\n2,#DIV/0!,1\n3,30,0\n", NULL);
    EXPECT_DAMAGED(second, ":4: '#DIV/0!'");
}

static void a_remark_is_still_passed_over(void)
{
    g_auto(Reading) reading =
        read_text("# probe A, 10x!\nTime [us],TX\n0,1\n#note\n# wow!\n#####\n10,0\n", NULL);
    EXPECT_WHOLE(reading);
    EXPECT_SIGNALS(reading, 0, "0:H 10:L");
}

TEST_PROGRAM(TEST(the_time_is_found_in_any_column),
             TEST(numbered_rows_keep_their_order_if_the_time_falls),
             TEST(a_spreadsheet_error_is_damage_at_its_row), TEST(a_remark_is_still_passed_over))
