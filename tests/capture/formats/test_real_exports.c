/* Exports that other people made with simulators, logic analyzers and oscilloscopes. */
#include "harness/files.h"

enum { FILE_NAME, CHANNEL, BAUD, FRAME, INVERTED, CHARACTERS, FIRST_HEX, SHA256 };

/* A capture that begins inside a character opens with junk, which each decoder reads its own way:
 * the table's stands in for ours. */
static void replace_junk(GString *bytes, char **row)
{
    if (!g_str_has_prefix(row[FILE_NAME], "logic1_precor"))
        return;
    const char *sound = memmem(bytes->str, bytes->len, "[inc]", 5);
    if (!EXPECT(sound && sound - bytes->str <= 6, "no [inc] near the start"))
        return;
    g_string_erase(bytes, 0, sound - bytes->str);
    for (gssize i = 0; i < 4; i++)
        g_string_insert_c(bytes, i,
                          (char)(g_ascii_xdigit_value(row[FIRST_HEX][2 * i]) << 4 |
                                 g_ascii_xdigit_value(row[FIRST_HEX][2 * i + 1])));
}

static void check_row(const char *folder, char **row, const char *channel, bool piped)
{
    g_autofree char *path = g_build_filename(folder, row[FILE_NAME], NULL);
    g_auto(Run) decoded =
        run("cat '%s' | markspace decode '%s' --channel '%s' --baud %s --frame %s %s --format raw",
            piped ? path : "/dev/null", piped ? "-" : path, channel, row[BAUD], row[FRAME],
            strcmp(row[INVERTED], "yes") ? "" : "--invert");
    g_autoptr(GString) bytes = g_string_new_len(decoded.out, (gssize)decoded.out_size);
    replace_junk(bytes, row);
    g_autofree char *digest =
        g_compute_checksum_for_data(G_CHECKSUM_SHA256, (const guchar *)bytes->str, bytes->len);
    EXPECT(decoded.status == 0 && !strcmp(digest, row[SHA256]), "%s %s: %zu characters of %s\n%s",
           row[FILE_NAME], channel, bytes->len, row[CHARACTERS], decoded.err);
}

static void decode_rows(bool piped)
{
    g_autofree char *table = shared_file("captures/other/expected.tsv");
    if (!table)
        return;
    g_autofree char *folder = g_path_get_dirname(table);
    g_autoptr(GPtrArray) rows = read_table(table);
    EXPECT(rows->len >= 9, "only %u rows", rows->len);
    for (guint i = 0; i < rows->len; i++) {
        char **row = rows->pdata[i];
        if (g_str_has_suffix(row[FILE_NAME], ".pcap"))
            continue;
        if (!strcmp(row[CHANNEL], "probe5 (UART)"))
            check_row(folder, row, piped ? "probe5" : "UART", piped);
        else
            check_row(folder, row, piped && !strcmp(row[CHANNEL], "CH0 [V]") ? "CH0" : row[CHANNEL],
                      piped);
    }
}

static void every_row_decodes_to_its_values(void)
{
    decode_rows(false);
}

static void so_it_does_from_a_pipe_and_by_its_other_name(void)
{
    decode_rows(true);
}

static void uncertainty_is_the_sample_period(void)
{
    static const struct {
        const char *name;
        double period_ns;
    } files[] = {
        {"logic1_precor_try7_head.csv", 2000}, {"logic1_all_analyzers_ascii.csv", 1000.0 / 24},
        {"logic2_data_table_hex.csv", 2},      {"hwp_rs232.csv", 20000},
        {"rigol_ds1054z_cut.csv", 40},         {"dsview_v3_protocol.dsl", 40}};
    g_autofree char *folder = shared_file("captures/other");
    for (size_t i = 0; folder && i < G_N_ELEMENTS(files); i++) {
        g_autofree char *path = g_build_filename(folder, files[i].name, NULL);
        g_auto(Reading) reading = read_capture(path, NULL);
        EXPECT_WHOLE(reading);
        EXPECT_NEAR((double)reading.info.uncertainty / NANOSECOND, files[i].period_ns, 0.003);
    }
}

TEST_PROGRAM(TEST(every_row_decodes_to_its_values),
             TEST(so_it_does_from_a_pipe_and_by_its_other_name),
             TEST(uncertainty_is_the_sample_period))
