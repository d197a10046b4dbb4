/* Captures from elsewhere, with the verdicts that come with them: synthetic dialogues, disputed
 * ones, and real Modbus and DMX512 equipment. */
#include "harness/reports.h"

enum { FILE_NAME, SUITE, OPTIONS, RESULT, VERDICTS };

static bool has_verdict(const json_t *report, const char *wanted)
{
    const json_t *requirements = json_object_get(report, "requirements");
    for (size_t i = 0; i < json_array_size(requirements); i++) {
        const json_t *rule = json_array_get(requirements, i);
        g_autofree char *found =
            g_strconcat(text_of(rule, "id"), "=", text_of(rule, "verdict"), NULL);
        if (!strcmp(found, wanted))
            return true;
    }
    return false;
}

static void every_row_gives_its_result_and_verdicts(void)
{
    g_autofree char *table = shared_file("captures/dialogues/expected.tsv");
    if (!table)
        return;
    g_autofree char *folder = g_path_get_dirname(table);
    g_autoptr(GPtrArray) rows = read_table(table);
    for (guint i = 0; i < rows->len; i++) {
        char **row = rows->pdata[i];
        g_auto(Run) checked = run(
            "rm -f r.json; markspace check %s/%s --suite %s --set start=idle %s%s --report r.json",
            folder, row[FILE_NAME], row[SUITE], *row[OPTIONS] ? "--set " : "", row[OPTIONS]);
        EXPECT_STATUS(checked, strcmp(row[RESULT], "pass") ? 1 : 0);
        g_autoptr(json_t) report = json_load_file("r.json", 0, NULL);
        EXPECT(!strcmp(text_of(report, "result"), row[RESULT]), "%s: %s", row[FILE_NAME],
               checked.out);
        g_auto(GStrv) verdicts = g_strsplit(row[VERDICTS], " ", -1);
        for (char **verdict = verdicts; *verdict; verdict++)
            EXPECT(has_verdict(report, *verdict), "%s: no %s", row[FILE_NAME], *verdict);
    }
}

/* Whether a rule of that role, or of "any", has one of the verdicts; with `others`, of another. */
static bool role_has(const json_t *report, const char *role, const char *verdicts, bool others)
{
    const json_t *requirements = json_object_get(report, "requirements");
    for (size_t i = 0; i < json_array_size(requirements); i++) {
        const json_t *rule = json_array_get(requirements, i);
        bool own = !strcmp(role, "any") || !strcmp(text_of(rule, "role"), role);
        if (own != others && strstr(verdicts, text_of(rule, "verdict")))
            return true;
    }
    return false;
}

static bool dispute_holds(const char *expected, int status, const json_t *report)
{
    const char *role = strchr(expected, ' ') ? strchr(expected, ' ') + 1 : NULL;
    if (!role)
        return !strcmp(expected, "pass")      ? status == 0
               : !strcmp(expected, "fail")    ? status == 1
               : !strcmp(expected, "refused") ? status == 2
                                              : status == 0 || status == 3;
    if (g_str_has_prefix(expected, "fails-only"))
        return role_has(report, role, "fail", false) && !role_has(report, role, "fail", true);
    if (g_str_has_prefix(expected, "spares"))
        return report && !role_has(report, role, "fail", false);
    return report &&
           role_has(report, role, "fail warn", false) == g_str_has_prefix(expected, "finding");
}

/* "clean", or words such as t35:slave=pass and t35:slave=44, which is broken that often. */
static bool counts_hold(const char *suite, const char *expected, const json_t *report)
{
    g_auto(GStrv) words = g_strsplit(expected, " ", -1);
    bool all = report != NULL;
    for (char **word = words; *word && all; word++) {
        g_auto(GStrv) parts = g_strsplit_set(*word, ":=", 3);
        g_autofree char *id = g_strconcat(suite, "/", parts[0], NULL);
        const json_t *rule = parts[1] ? reported_rule(report, id, parts[1]) : NULL;
        all = !parts[1]                    ? !role_has(report, "any", "fail", false)
              : g_ascii_isdigit(*parts[2]) ? number_of(rule, "broken") == strtod(parts[2], NULL)
                                           : !strcmp(text_of(rule, "verdict"), parts[2]);
    }
    return all;
}

static void expect_table_holds(const char *name, bool counted)
{
    g_autofree char *table = shared_file(name);
    if (!table)
        return;
    g_autofree char *folder = g_path_get_dirname(table);
    g_autoptr(GPtrArray) rows = read_table(table);
    for (guint i = 0; i < rows->len; i++) {
        char **row = rows->pdata[i];
        g_auto(Run) checked =
            run("rm -f r.json; markspace check %s/%s --suite %s %s --report r.json", folder,
                row[FILE_NAME], row[SUITE], row[OPTIONS]);
        g_autoptr(json_t) report = json_load_file("r.json", 0, NULL);
        EXPECT(counted ? counts_hold(row[SUITE], row[RESULT], report)
                       : dispute_holds(row[RESULT], checked.status, report),
               "%s is not %s:\n%s%s", row[FILE_NAME], row[RESULT], checked.out, checked.err);
    }
}

static void disputed_dialogues_get_the_standards_verdict(void)
{
    expect_table_holds("captures/disputes/expected.tsv", false);
}

static void real_buses_get_an_independent_decoders_counts(void)
{
    expect_table_holds("captures/buses/expected.tsv", true);
}

static void expect_same_output(const char *capture, const char *ours, const char *theirs)
{
    g_autofree char *path = shared_file(capture);
    if (!path)
        return;
    g_auto(Run) own = run("markspace decode %s --format jsonl %s", path, ours);
    g_auto(Run) peer = run("sigrok-cli -i %s %s", path, theirs);
    EXPECT(strlen(peer.out) > 100 && !strcmp(own.out, peer.out), "%s: %.300s\nsigrok-cli: %.300s%s",
           capture, own.out, peer.out, peer.err);
}

#define OUR_FRAMES                                                                                 \
    " | sed -nE 's/.*\"valid\":true.*\"address\":([0-9]+),\"function\":([0-9]+).*/\\1 \\2 "        \
    "correct/p'"
#define THEIR_FRAMES                                                                               \
    ",modbus -A modbus | sed -nE 's/.*(ID: |Function )([0-9]+).*/\\2/p; s/.*CRC //p' | "           \
    "paste -d' ' - - -"

static void modbus_frames_are_those_of_sigrok(void)
{
    expect_same_output(
        "captures/buses/modbus-brainchild.sr",
        "-s modbus-rtu --map master=1 --map slave=0 --invert" OUR_FRAMES,
        "-P uart:rx=0:tx=1:baudrate=19200:parity=even:invert_rx=yes:invert_tx=yes" THEIR_FRAMES);
    expect_same_output("captures/buses/modbus-wiz.sr",
                       "-s modbus-rtu --map master=RX --map slave=TX" OUR_FRAMES,
                       "-P uart:rx=TX:tx=RX:baudrate=9600" THEIR_FRAMES);
}

/* Its decoder reads only the capture at 12 MHz rightly; at 1 MHz it loses the start bits. */
static void dmx_slots_are_those_of_sigrok(void)
{
    expect_same_output("captures/buses/dmx-mini.sr",
                       "-s dmx512 --map transmitter=DMX"
                       " | sed -nE 's/.*\"hex\":\"([^\"]*)\".*\"well_formed\":true.*/\\1/p'"
                       " | tr -d ' \\n' | tr A-F a-f",
                       "-P dmx512:dmx=DMX -A dmx512=data | cut -d' ' -f2 | xargs printf %02x");
}

TEST_PROGRAM(TEST(every_row_gives_its_result_and_verdicts),
             TEST(disputed_dialogues_get_the_standards_verdict),
             TEST(real_buses_get_an_independent_decoders_counts),
             TEST(modbus_frames_are_those_of_sigrok), TEST(dmx_slots_are_those_of_sigrok))
