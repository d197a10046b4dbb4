/* Tables of what Saleae's Async Serial analyzer decoded. */
#include "harness/files.h"

#define LOGIC1 "Time [s], Analyzer Name, Decoded Protocol Result\n"
#define LOGIC2 "name,type,start_time,duration,\"data\",\"error\"\n"
#define EXPORT "Time [s],Value,Parity Error,Framing Error\n"

static void every_radix_spells_the_same_bytes(void)
{
    static const char *const radixes[][8] = {
        {"0x35", "0x2C", "0x20", "0x0D", "0xAA", "0x22", "0x05", "0x29"},
        {"53", "44", "32", "13", "170", "34", "5", "41"},
        {"0b  0011  0101", "0b00101100", "0b 0010 0000", "0b00001101", "0b10101010", "0b00100010",
         "0b00000101", "0b00101001"},
        {"5", "COMMA", "' '", "\\r", "'170'", "\"", "'5'", ")"},
        {"5 (0x35)", "COMMA (0x2C)", "' ' (0x20)", "\\r (0x0D)", "'170' (0xAA)", "\" (0x22)",
         "'5' (0x05)", ") (0x29)"},
        {"\"5\"", "\",\"", "\" \"", "\"\r\"", "\"\\xAA\"", "\"\"\"\"", "\"\\x05\"", "\")\""}};
    static const char *const forms[][2] = {{LOGIC1, "Te-6,Async Serial,V\n"},
                                           {EXPORT, "Te-6,V,,\n"},
                                           {LOGIC2, "\"Async Serial\",\"data\",Te-6,5e-7,V,\n"}};
    for (size_t form = 0; form < G_N_ELEMENTS(forms); form++) {
        for (size_t radix = 0; radix < G_N_ELEMENTS(radixes); radix++) {
            bool bare_quote = radix == 3 || radix == 4, raw_line_end = radix == 5;
            if (form == 2 ? bare_quote : raw_line_end)
                continue;
            g_autoptr(GString) text = g_string_new(forms[form][0]);
            for (int i = 0; i < 8; i++) {
                g_autoptr(GString) row = g_string_new(forms[form][1]);
                g_string_replace(row, "T", format_number(i, 0).text, 1);
                g_string_replace(row, "V", radixes[radix][i], 1);
                g_string_append(text, row->str);
            }
            g_auto(Reading) reading = read_text(text->str, NULL);
            EXPECT_WHOLE(reading);
            EXPECT_SIGNALS(reading, 0, "0:35 1:2C 2:20 3:0D 4:AA 5:22 6:05 7:29");
            EXPECT(!reading.info.edges, "a table has no edges");
        }
    }
}

static void errors_and_breaks_are_kept(void)
{
    g_auto(Reading) results = read_text(
        LOGIC1
        "0.000001,Async Serial,A (0x41) (parity error)\n0.000002,Async Serial,( (framing error)\n"
        "0.000003,Async Serial,'1' (framing error & parity error)\n"
        "0.000004,Async Serial,'0' (framing error)\n",
        NULL);
    EXPECT_SIGNALS(results, 0, "1:41p 2:28f 3:01pf 4:BREAK");
    g_auto(Reading) export = read_text(
        EXPORT "0.000001,0x41,Error,\n0.000002,0x1FF,,Error\n0.000004,0x00,,Error\n", NULL);
    EXPECT_SIGNALS(export, 0, "1:41p 2:1FFf 4:BREAK");
    EXPECT(export.info.breaks, "a BREAK shows");
    g_auto(Reading) table =
        read_text(LOGIC2 "a,data,1e-6,0,\"\n\",\"framing\"\na,data,2e-6,0,0x00,\"parity\"\n", NULL);
    EXPECT_SIGNALS(table, 0, "1:0Af 2:00p");
    EXPECT(!table.info.breaks, "that NUL may be a BREAK");
}

static void each_analyzer_is_a_channel(void)
{
    g_auto(Reading) table =
        read_text("name,type,start_time,duration,\"ack\",\"data\"\n"
                  "\"TX\",\"data\",2024-07-06T21:54:02.000001000+00:00,0.0009895,,0x53\n"
                  "\"I2C\",\"start\",2024-07-06T21:54:02.000001500+00:00,2e-9,,\n"
                  "\"I2C\",\"data\",2024-07-06T21:54:02.000002000+00:00,1e-5,true,0x01\n"
                  "\"RX\",\"data\",2024-07-06T21:54:02.000003000+00:00,0.0009895,,0x06\n"
                  "\"TX\",\"data\",2024-07-06T21:54:03.000000000+00:00,0.0009895,,0x54\n",
                  NULL);
    EXPECT(!strcmp(table.names->str, "TX RX"), "%s", table.names->str);
    EXPECT_SIGNALS(table, 0, "1:53 1000000:54");
    EXPECT_SIGNALS(table, 1, "3:06");
    EXPECT_NEAR(table.baud, 9600, 0); /* 9.5 units in 989.5 µs */
    EXPECT_NEAR(table.info.epoch_us, 1720302842e6, 0);
    EXPECT_CONTAINS(table.notes->str, "I2C: left out");
    g_auto(Reading) results = read_text(
        LOGIC1 "0.000001,SPI,MOSI: 1, MISO: 2\n0.000002,Console,0x41\n0.000003,SPI,0x01\n", NULL);
    EXPECT(!strcmp(results.names->str, "Console"), "%s", results.names->str);
    EXPECT_SIGNALS(results, 0, "2:41");
}

static void an_unusual_speed_needs_the_frame(void)
{
    const char *text = LOGIC2 "a,data,0,0.0015,0x41,\n";
    g_auto(Reading) alone = read_text(text, NULL);
    EXPECT_WHOLE(alone);
    EXPECT_NEAR(alone.baud, 0, 0);
    g_auto(Reading) framed =
        read_text(text, &(CaptureOptions){.framing = {.bits = 7, .parity = 'E', .stop = 2}});
    EXPECT_NEAR(framed.baud, 10.5 / 0.0015, 1e-6);
}

static void the_way_it_was_saved_changes_nothing(void)
{
    static const char *const filters[] = {"cat",          "iconv -t UTF-16", "sed 's/$/\\r/'",
                                          "tr ',.' ';,'", "tr , '\\t'",      "sed '1i Bench 3\\n'",
                                          "sed G",        "tr a-z A-Z",      "head -c -1",
                                          "sed 's/$/,/'"};
    write_file("plain.csv", LOGIC1 "0.001,Async Serial,0x48\n0.002,Async Serial,0x69\n");
    for (size_t i = 0; i < G_N_ELEMENTS(filters); i++)
        EXPECT_OUTPUT("Hi", "<plain.csv %s | markspace decode - -f 8N1 --format raw", filters[i]);
}

static void doubt_and_damage_are_named(void)
{
    g_auto(Reading) digits = read_text(EXPORT "0.1,5,,\n0.2,7,,\n", NULL);
    EXPECT_REFUSED(digits, "t.csv:2: a lone digit");
    g_auto(Reading) empty = read_text(LOGIC2, NULL);
    EXPECT_REFUSED(empty, "no rows from an Async Serial analyzer");
    static const char *const faults[][2] = {
        {"0.000000,Async Serial,66\n", "t.csv:3: time runs backwards"},
        {"0.000002,Async Serial,17", "t.csv:3: the last row may be cut short"},
        {"0.000002,Async Serial,0x4", "t.csv:3: the last row may be cut short"},
        {"0.000002,Async", "t.csv:3: the last row is cut short"},
        {"0.000002,Async Serial,512\n", "t.csv:3: '512' is not a character"},
        {"0.000002,Async Serial,B\n", "t.csv:3: 'B' is not in the radix"}};
    for (size_t i = 0; i < G_N_ELEMENTS(faults); i++) {
        g_autofree char *text =
            g_strconcat(LOGIC1 "0.000001,Async Serial,65\n", faults[i][0], NULL);
        g_auto(Reading) reading = read_text(text, NULL);
        EXPECT_DAMAGED(reading, faults[i][1]);
        EXPECT_SIGNALS(reading, 0, "1:41");
    }
}

TEST_PROGRAM(TEST(every_radix_spells_the_same_bytes), TEST(errors_and_breaks_are_kept),
             TEST(each_analyzer_is_a_channel), TEST(an_unusual_speed_needs_the_frame),
             TEST(the_way_it_was_saved_changes_nothing), TEST(doubt_and_damage_are_named))
