/* Tables 4-2 and 4-3 of Sperry Rand UP-7836, UNIVAC DCT 500 Data Communications Terminal
 * Programmers Reference, reproduced with the built program from synthetic lines. */
#include "harness/harness.h"

enum { SPEEDS = 3, TIMED_LINES = 4, MOST_DELS = 40 };

static const struct {
    int baud;
    const char *frame;
} speeds[SPEEDS] = {{110, "7E2"}, {150, "7E1"}, {300, "7E1"}};

static void write_trace(int speed, const char *sent)
{
    g_autofree char *text = g_strdup_printf(
        "markspace trace 1\nline processor %d %s\nline terminal %d %s\nprocessor: 1s %s\n",
        speeds[speed].baud, speeds[speed].frame, speeds[speed].baud, speeds[speed].frame, sent);
    write_file("line.trace", text);
}

/* Timed from the first character of one line to the first of the line TIMED_LINES later. */
static double lines_a_minute(int speed, int columns, int dels)
{
    g_autofree char *sent = g_strdup_printf("(X*%d CR LF DEL*%d)*%d X", columns, dels, TIMED_LINES);
    write_trace(speed, sent);
    g_auto(Run) decode =
        run("markspace synth line.trace -o line.vcd && "
            "markspace decode line.vcd --channel processor --baud %d --frame %s --format jsonl",
            speeds[speed].baud, speeds[speed].frame);
    EXPECT_STATUS(decode, 0);
    g_autoptr(json_t) characters = json_lines(decode.out, "char");
    size_t count = json_array_size(characters),
           due = (size_t)(columns + 2 + dels) * TIMED_LINES + 1;
    if (!EXPECT(count == due, "%zu characters, not %zu, from %s", count, due, sent))
        return 0;
    return 60.0 * TIMED_LINES /
           (number_of(json_array_get(characters, count - 1), "time_s") -
            number_of(json_array_get(characters, 0), "time_s"));
}

static void table_4_2_transfer_rates(void)
{
    static const int columns[] = {10, 72, 80, 120, 132}, dels[SPEEDS] = {1, 2, 15};
    static const double printed[SPEEDS][G_N_ELEMENTS(columns)] = {
        {46.1, 8.0, 7.2, 4.9, 4.4},
        {64.2, 11.8, 10.7, 7.2, 6.6},
        {66.7, 20.2, 18.6, 13.1, 12.1},
    };
    for (int speed = 0; speed < SPEEDS; speed++)
        for (size_t i = 0; i < G_N_ELEMENTS(columns); i++) {
            double rate = lines_a_minute(speed, columns[i], dels[speed]);
            EXPECT(ABS(rate - printed[speed][i]) <= 0.15,
                   "%d columns at %d baud: %.2f lines a minute, not %.1f", columns[i],
                   speeds[speed].baud, rate, printed[speed][i]);
        }
}

typedef struct {
    const char *rule, *options;
    const char *before; /* what the DELs follow */
    int printed[SPEEDS];
} FillRow;

/* Each smaller count must fail, and by the row's own rule. */
static int fewest_dels(const FillRow *row, int speed)
{
    for (int dels = 0; dels <= MOST_DELS; dels++) {
        g_autofree char *sent = g_strdup_printf("%s DEL*%d X EOT", row->before, dels);
        write_trace(speed, sent);
        g_auto(Run) check = run("markspace check line.trace --suite dct500 --set baud=%d %s "
                                "--report verdicts.json",
                                speeds[speed].baud, row->options);
        if (check.status == 0)
            return dels;
        if (!EXPECT_STATUS(check, 1))
            break;
        g_autoptr(json_t) report = json_load_file("verdicts.json", 0, NULL);
        const json_t *rules = json_object_get(report, "requirements");
        for (size_t i = 0; i < json_array_size(rules); i++) {
            const json_t *rule = json_array_get(rules, i);
            if (!strcmp(text_of(rule, "verdict"), "fail"))
                EXPECT(!strcmp(text_of(rule, "id"), row->rule), "%s at %d baud fails %s", sent,
                       speeds[speed].baud, text_of(rule, "id"));
        }
    }
    return -1;
}

/* The printer, with its paper brought to line 4. */
#define NEW_FORM "\"AB1\" STX FF DEL*40 "

static void table_4_3_fewest_dels(void)
{
    static const FillRow rows[] = {
        {"dct500/crlf-fill", "", NEW_FORM "X*132 CR LF", {1, 2, 14}},
        {"dct500/new-line-fill", "--set new_line=true", NEW_FORM "X*132 LF", {1, 2, 15}},
        {"dct500/lf-fill", "", NEW_FORM "X LF", {0, 0, 1}},
        {"dct500/ff-fill", "", NEW_FORM "X FF", {13, 19, 37}},
        {"dct500/ff-fill", "", NEW_FORM "(LF DEL)*29 FF", {8, 12, 23}},
        {"dct500/perforation-fill", "", NEW_FORM "(LF DEL)*59 LF", {0, 0, 7}},
        {"dct500/motor-fill", "", "\"AB5\" STX", {5, 8, 15}},
    };
    for (const FillRow *row = rows; row < rows + G_N_ELEMENTS(rows); row++)
        for (int speed = 0; speed < SPEEDS; speed++) {
            int found = fewest_dels(row, speed);
            EXPECT(found == row->printed[speed], "%s at %d baud needs %d DELs, not %d", row->before,
                   speeds[speed].baud, found, row->printed[speed]);
        }
}

TEST_PROGRAM(TEST(table_4_2_transfer_rates), TEST(table_4_3_fewest_dels))
