/* Mistakes in a suite, each made in a small one: the message gives the place and the remedy. */
#include "harness/reports.h"
#include "harness/tutorial.h"

typedef struct {
    const char *right, *wrong;
    const char *culprit; /* the text that the place points at; NULL if only its line is sure */
    const char *message;
} Mistake;

/* "bad.yaml:LINE:COLUMN:" of `culprit`, which is looked for from where the mistake was made. */
static char *place_of(const char *text, const char *original, const Mistake *mistake)
{
    const char *at = text + (strstr(original, mistake->right) - original);
    at = mistake->culprit ? strstr(at, mistake->culprit) : at;
    int line = 1, column = 1;
    for (const char *c = text; c < at; c++) {
        line += *c == '\n';
        column = *c == '\n' ? 1 : column + 1;
    }
    return mistake->culprit ? g_strdup_printf("bad.yaml:%d:%d:", line, column)
                            : g_strdup_printf("bad.yaml:%d:", line);
}

static void expect_refusals(const Mistake *mistakes, size_t count)
{
    write_tutorial_files();
    g_autofree char *original = read_file("scale.yaml");
    for (const Mistake *mistake = mistakes; mistake < mistakes + count; mistake++) {
        write_altered("scale.yaml", "bad.yaml", mistake->right, mistake->wrong);
        g_autofree char *text = read_file("bad.yaml"), *place = place_of(text, original, mistake);
        g_auto(Run) lint = run("markspace lint bad.yaml"),
                    check = run("markspace check slow.trace --suite bad.yaml");
        EXPECT(lint.status == 2 && strstr(lint.err, place) && strstr(lint.err, mistake->message),
               "for '%s', wanted %s and '%s', but exit %d: %s", mistake->wrong, place,
               mistake->message, lint.status, lint.err);
        EXPECT(check.status == 2 && !strcmp(check.err, lint.err), "check says: %s", check.err);
    }
}

static void a_misspelt_word_gets_the_nearest(void)
{
    static const Mistake mistakes[] = {
        {"within: reply_limit\n", "withn: reply_limit\n", "withn", "did you mean 'within'"},
        {"within: reply_limit\n", "within: reply_limt\n", "reply_limt",
         "did you mean 'reply_limit'"},
        {"ETX or NAK", "ETX or NACK", "NACK", "did you mean '"},
        {"STX figure*", "STX figur*", "figur", "did you mean 'figure'"},
        {"when: refusal", "when: refusel", "refusel", "did you mean 'refusal'"},
        {"to: weighing", "to: weihging", "weihging", "did you mean 'weighing'"},
        {"in: weighing", "in: weighng", "weighng", "did you mean 'weighing'"},
        {"role: scale", "role: scales", "scales", "did you mean 'scale'"},
        {"level: advised", "level: adviced", "adviced", "did you mean 'advised'"},
        {"like: parity", "like: parrity", "parrity", "did you mean 'parity'"},
        {"[answer, parity]", "[anser, parity]", "anser", "answer'"},
        {"fault(answer)", "fault(answr)", NULL, "answer'"},
        {"parts/signal", "parts/signals", "parts/signals", "parts/signal"},
        {"classes:", "clases:", "clases", "did you mean 'classes'"},
    };
    expect_refusals(mistakes, G_N_ELEMENTS(mistakes));
}

static void wrong_kinds_of_value_are_refused(void)
{
    static const Mistake mistakes[] = {
        {"within: reply_limit\n", "within: 500\n", "500", "duration"},
        {"{min: 1 s}", "{min: 1 s, max: 20 ms}", NULL, "min is more than max"},
        {"{min: 1 s}", "{min: 5 %}", "5 %", "duration"},
        {"when: weight\n", "if: gap > 3\n    when: weight\n", NULL, "duration"},
        {"bits: 7", "bits: 12", NULL, "bits"},
        {"ETX or NAK", "(ETX or NAK", NULL, ")"},
        {"format: 1", "format: 3", "3", "reads format"},
        {"id: scale/acknowledge", "id: scale/answer", "scale/answer", "already"},
        {"    reply: ACK\n", "    reply: ACK\n    reply: NAK\n", "reply: NAK",
         "already given on line"},
        {"- {wait: [weight, refusal], within: reply_limit + 1 s}", "- {wait: weight}", NULL,
         "add 'within'"},
        {"send: 20ms ACK", "send: 20ms AKC", NULL, "AKC"},
        {"    clause: \"3\"", "\tclause: \"3\"", NULL, "tab"},
    };
    expect_refusals(mistakes, G_N_ELEMENTS(mistakes));
}

static void yaml_scalars_are_only_text(void)
{
    write_tutorial_files();
    write_altered("scale.yaml", "scale.yaml", "clause: \"2\"", "clause: 3.10");
    write_altered("scale.yaml", "scale.yaml", "clause: \"3\"", "clause: 010");
    write_altered("scale.yaml", "scale.yaml", "clause: \"4\"", "clause: no");
    write_altered("scale.yaml", "scale.yaml", "options:\n",
                  "options:\n  tare: {values: [on, off], says: Whether it is.}\n");
    write_altered("scale.yaml", "scale.yaml", "when: weight\n",
                  "when: weight\n    applies: tare == on\n");
    g_auto(Run) off =
        run("markspace check slow.trace -s scale.yaml --set tare=off --report r.json");
    EXPECT_STATUS(off, 1);
    expect_verdicts("r.json", "scale/acknowledge=not-applicable");
    g_autoptr(json_t) report = json_load_file("r.json", 0, NULL);
    CU_ASSERT_STRING_EQUAL(text_of(reported_rule(report, "scale/answer", NULL), "clause"), "3.10");
    CU_ASSERT_STRING_EQUAL(text_of(reported_rule(report, "scale/acknowledge", NULL), "clause"),
                           "010");
    CU_ASSERT_STRING_EQUAL(text_of(reported_rule(report, "scale/patience", NULL), "clause"), "no");
}

static void encodings_and_line_endings_change_nothing(void)
{
    static const char *const filters[] = {
        "sed 's/$/\\r/'",
        "tr '\\n' '\\r'",
        "iconv -t UTF-16",
        "sed '1s/^/\\xEF\\xBB\\xBF/'",
        "sed G",
        "sed 's/ /\\xC2\\xA0/g'",
        "sed '1s/^/\\xEF\\xBB\\xBF/; s/$/\\r/' | iconv -f UTF-8 -t UTF-16BE",
    };
    write_tutorial_files();
    write_file("profile.yaml", "format: 1\nsuite: other.yaml\noptions:\n  reply_limit: 800 ms\n");
    for (size_t i = 0; i < G_N_ELEMENTS(filters); i++) {
        g_auto(Run) check =
            run("export LC_ALL=C; f() { %s; }; f <scale.yaml >other.yaml; f <profile.yaml >p.yaml; "
                "markspace check slow.trace --profile p.yaml --report r.json",
                filters[i]);
        EXPECT_STATUS(check, 0);
        expect_verdicts("r.json", "scale/answer=pass scale/patience=warn");
    }
}

static void a_printed_suite_is_a_start_for_another(void)
{
    g_auto(Run) names = run("markspace suites | cut -d' ' -f1 | grep .");
    g_auto(GStrv) suites = g_strsplit(g_strstrip(names.out), "\n", -1);
    CU_ASSERT_EQUAL(g_strv_length(suites), 7);
    for (char **name = suites; *name; name++) {
        g_auto(Run) copy =
            run("markspace suites %s --yaml >mine.yaml && markspace suites mine.yaml", *name),
                    own = run("markspace suites %s", *name);
        EXPECT_STATUS(copy, 0);
        CU_ASSERT_STRING_EQUAL(copy.out, own.out);
    }
}

static void a_part_beside_the_suite_replaces_the_built_in_one(void)
{
    write_tutorial_files();
    g_auto(Run) check =
        run("mkdir parts && markspace suites parts/signal.yaml --yaml | "
            "sed 's/require: parity_ok/require: not parity_ok/' >parts/signal.yaml; "
            "markspace check slow.trace -s scale.yaml --report r.json; rm -r parts");
    expect_verdicts("r.json", "scale/parity:host=fail");
}

static void a_condition_can_govern_a_whole_action(void)
{
    write_tutorial_files();
    write_altered("scale.yaml", "scale.yaml", "state:\n",
                  "variables: {first: number, second: number}\n"
                  "actions: {count: first = first + 1; second = second + 1}\nstate:\n");
    write_altered("scale.yaml", "scale.yaml", "is: request,",
                  "is: request, do: if first == 0 then count,");
    write_altered("scale.yaml", "scale.yaml", "reply: ACK", "require: first == 1 and second == 1");
    g_auto(Run) check = run("markspace check slow.trace -s scale.yaml --report r.json");
    EXPECT_STATUS(check, 1);
    expect_verdicts("r.json", "scale/acknowledge=pass");
}

TEST_PROGRAM(TEST(a_part_beside_the_suite_replaces_the_built_in_one),
             TEST(a_condition_can_govern_a_whole_action), TEST(a_misspelt_word_gets_the_nearest),
             TEST(wrong_kinds_of_value_are_refused), TEST(yaml_scalars_are_only_text),
             TEST(encodings_and_line_endings_change_nothing),
             TEST(a_printed_suite_is_a_start_for_another))
