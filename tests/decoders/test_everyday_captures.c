/* Files of the kinds that people have, decoded with no settings, against their table. */
#include "harness/harness.h"

enum { FILE_NAME, ARGUMENTS, CONTAINS_HEX, CHARACTERS, LINES };

/* Each channel's values, in hex with a space after each. */
static GHashTable *values_by_channel(const char *jsonl)
{
    GHashTable *channels = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    g_autoptr(json_t) characters = json_lines(jsonl, "char");
    for (size_t i = 0; i < json_array_size(characters); i++) {
        const json_t *character = json_array_get(characters, i);
        const char *name = text_of(character, "channel");
        const char *before = g_hash_table_lookup(channels, name);
        g_hash_table_insert(channels, g_strdup(name),
                            g_strdup_printf("%s%02x ", before ? before : "",
                                            (unsigned)number_of(character, "value")));
    }
    return channels;
}

static bool is_as_in_row(const char *values, char **row)
{
    g_autoptr(GString) wanted = g_string_new(NULL);
    for (const char *hex = row[CONTAINS_HEX]; hex[0] && hex[1]; hex += 2)
        g_string_append_printf(wanted, "%.2s ", hex);
    size_t count = 0;
    for (const char *c = values; *c; c++)
        count += *c == ' ';
    return strstr(values, wanted->str) &&
           (!*row[CHARACTERS] || count == g_ascii_strtoull(row[CHARACTERS], NULL, 10));
}

static void check_row(const char *folder, char **row)
{
    g_auto(Run) decoded =
        run("markspace decode '%s/%s' %s --format jsonl", folder, row[FILE_NAME], row[ARGUMENTS]);
    g_autoptr(GHashTable) channels = values_by_channel(decoded.out);
    g_autoptr(GList) lines = g_hash_table_get_values(channels);
    bool found = !*row[CONTAINS_HEX];
    for (const GList *line = lines; line; line = line->next)
        found |= is_as_in_row(line->data, row);
    EXPECT(found, "%s: no line has the characters\n%s", row[FILE_NAME], decoded.err);
    EXPECT(!*row[LINES] || g_list_length(lines) == g_ascii_strtoull(row[LINES], NULL, 10),
           "%s: %u lines, not %s\n%s", row[FILE_NAME], g_list_length(lines), row[LINES],
           decoded.err);
    EXPECT_STATUS(decoded, *row[CONTAINS_HEX] ? 0 : 2);
}

static void every_row_holds(void)
{
    g_autofree char *table = shared_file("captures/everyday/expected.tsv");
    if (!table)
        return;
    g_autofree char *folder = g_path_get_dirname(table);
    g_autoptr(GPtrArray) rows = read_table(table);
    for (guint i = 0; i < rows->len; i++)
        check_row(folder, rows->pdata[i]);
}

/* What the tables say in words, and the real captures of buses. */
static void settings_and_notes_are_as_described(void)
{
    static const char *const cases[][2] = {
        {"everyday/contact-bounce.vcd", "edges bounce, for up to 79"},
        {"everyday/commutator-gaps.vcd", "gaps open between marks, for up to 400 µs"},
        {"everyday/busy-8n2.sr", "TX: 10700 baud 8N2, "},
        {"everyday/dmx-dark.sr", "250000 baud 8N2, 387 characters, 3 BREAKs\n"},
        {"everyday/lin-headers.vcd", "19200 baud 8N1, 29 characters, 10 BREAKs\n"},
        {"everyday/modbus-phantom.vcd", "RX: 19200 baud 8E1, "},
        {"everyday/typed-and-reply.sr", "RX: 115200 baud 8N1, 5 characters\n"},
        {"everyday/speed-change.vcd", "s, to 115200 baud"},
        {"everyday/sim-testbench.vcd", "TxD: 390625 baud 8N"},
        {"buses/dmx-dot2.sr", "DMX+: 250000 baud 8N2, "},
        {"buses/dmx-dot2.sr", "DMX-: 250000 baud 8N2 inverted, "},
        {"buses/dmx-mini.sr", "DMX: 250000 baud 8N"},
        {"buses/dmx-mini-500khz.sr", "DMX: 250000 baud 8N"},
        {"buses/dmx-mini-500khz.sr", "DMX Inverse: 250000 baud 8N1 inverted, "},
        {"buses/modbus-wiz.sr", "BA+: falls to space between messages"},
        {"buses/modbus-wiz.sr", "CCIE: left out"},
        {"sigrok/uart_count_19200_9n1.sr", "ch: left out"},
        {"other/icarus_no_stop_bit.vcd", "uart_rx: 0.0625 baud 8N1, 1 character, 1 BREAK\n"},
        {"other/amaranth_em_serial_port.vcd", "tx: 12500000 baud 8N1, 20 characters\n"}};
    g_autofree char *folder = shared_file("captures");
    for (size_t i = 0; folder && i < G_N_ELEMENTS(cases); i++) {
        g_auto(Run) decoded =
            run("markspace decode %s/%s --format summary 2>&1", folder, cases[i][0]);
        EXPECT_CONTAINS(decoded.out, cases[i][1]);
    }
}

static void check_takes_every_real_dmx_line(void)
{
    static const char *const lines[] = {"dot2.sr --map transmitter=DMX+",
                                        "dot2.sr --map transmitter=DMX- --invert",
                                        "udmx.sr --map transmitter=DMX- --invert",
                                        "mini.sr --map 'transmitter=DMX Inverse' --invert",
                                        "mini-500khz.sr --map 'transmitter=DMX Inverse' --invert"};
    g_autofree char *folder = shared_file("captures/buses");
    for (size_t i = 0; folder && i < G_N_ELEMENTS(lines); i++) {
        g_auto(Run) checked = run("markspace check %s/dmx-%s --suite dmx512", folder, lines[i]);
        EXPECT(checked.status != 2, "%s", checked.err);
    }
}

TEST_PROGRAM(TEST(check_takes_every_real_dmx_line), TEST(every_row_holds),
             TEST(settings_and_notes_are_as_described))
