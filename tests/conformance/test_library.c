/* libmarkspace, through its public header and the shared object. */
#include "conformance/markspace.h"
#include "harness/harness.h"

#define SETTINGS(...) ((const char *const[]){__VA_ARGS__, NULL})
#define LINES "markspace trace 1\nline switcher 110 7E2\nline station 110 7E2\nturnaround 50ms\n"
#define POLL "switcher: DLE A | station: CAN\n"
#define MS INT64_C(1000000000)

static void spell(void *context, const markspace_event *event)
{
    GString *text = context;
    g_string_append_printf(text, "%s%s:", text->len ? " " : "", event->channel);
    if (event->kind == MARKSPACE_BREAK)
        g_string_append_printf(text, "BREAK%.0f", (double)(event->end_ps - event->time_ps) / MS);
    else
        g_string_append_printf(text, "%02X", event->value);
    g_string_append_printf(text, "%s%s%s", event->flags & MARKSPACE_PARITY_ERROR ? "p" : "",
                           event->flags & MARKSPACE_FRAMING_ERROR ? "f" : "",
                           event->flags & MARKSPACE_PARTIAL ? "?" : "");
}

static void expect_decoded(const char *path, const char *const *settings, const char *wanted,
                           const char *problem)
{
    g_autoptr(GString) text = g_string_new(NULL);
    markspace_error error = {""};
    bool done = markspace_decode(path, settings, spell, text, &error);
    EXPECT(done == !problem && !strcmp(text->str, wanted), "%s %s", text->str, error.message);
    if (problem)
        EXPECT_CONTAINS(error.message, problem);
}

static void files_are_decoded(void)
{
    write_file("a.trace",
               LINES "switcher: A B[bad-parity] | station: C[no-stop] 1s BREAK(500ms)\n");
    expect_decoded("a.trace", NULL, "switcher:41 switcher:42p station:43f station:BREAK500", NULL);
    expect_decoded("a.trace", SETTINGS("channel=switcher", "frame=8N2", "baud=110"),
                   "switcher:41 switcher:C2", NULL);
}

static void mistakes_come_back_as_messages(void)
{
    write_file("a.trace", LINES POLL);
    expect_decoded("absent.sr", NULL, "", "absent.sr: cannot open");
    expect_decoded("a.trace", SETTINGS("buad=110"), "", "'baud'");
    expect_decoded("a.trace", SETTINGS("baud"), "", "baud=VALUE");
    expect_decoded("a.trace", SETTINGS("invert=no"), "", "write it as invert");
    expect_decoded("a.trace", SETTINGS("strict"), "", "no setting 'strict'");
    expect_decoded("a.trace", SETTINGS("channel=absent"), "", "absent");
    markspace_error error;
    CU_ASSERT_PTR_NULL(markspace_check("a.trace", "85a", SETTINGS("role=nobody"), &error));
    EXPECT_CONTAINS(error.message, "no role 'nobody'");
    CU_ASSERT_PTR_NULL(markspace_check("a.trace", "85a", SETTINGS("set=baud=9600"), &error));
    EXPECT_CONTAINS(error.message, "110, 150");
    CU_ASSERT_PTR_NULL(markspace_check("a.trace", NULL, NULL, NULL));
}

static void a_name_like_a_live_source_is_a_file(void)
{
    write_file("serial:a", LINES POLL);
    expect_decoded("serial:a", SETTINGS("frame=7E2"), "switcher:10 switcher:41 station:18", NULL);
}

static void keep_event(void *context, const markspace_event *event)
{
    g_array_append_vals(context, event, 1);
}

/* At 100 baud a unit is 10 ms. 0x0F is a start, four marks and four spaces; one edge is 1 ms late.
 */
static void own_edges_are_decoded(void)
{
    static const int edges[] = {0, 1000, 1010, 1051, 1090};
    for (int inverted = 0; inverted < 2; inverted++) {
        g_autoptr(GArray) events = g_array_new(FALSE, FALSE, sizeof(markspace_event));
        markspace_error error;
        markspace_decoder *decoder =
            markspace_decoder_new(SETTINGS("baud=100", "frame=8N1", inverted ? "invert" : NULL),
                                  keep_event, events, NULL);
        for (size_t i = 0; i < G_N_ELEMENTS(edges); i++)
            CU_ASSERT(markspace_decoder_feed(decoder, edges[i] * MS, (i + !inverted) % 2, NULL));
        CU_ASSERT(!markspace_decoder_feed(decoder, 1089 * MS, false, &error));
        EXPECT_CONTAINS(error.message, "backwards");
        CU_ASSERT(!markspace_decoder_feed(decoder, INT64_MAX, false, NULL));
        CU_ASSERT(markspace_decoder_feed(decoder, 2000 * MS, !inverted, NULL));
        CU_ASSERT_EQUAL(events->len, 1);
        markspace_decoder_close(decoder);
        CU_ASSERT_EQUAL_FATAL(events->len, 1);
        const markspace_event *event = (const markspace_event *)events->data;
        CU_ASSERT(event->value == 0x0F && !event->flags && event->time_ps == 1000 * MS);
        EXPECT_NEAR(event->distortion_pct, 10, 0.01);
    }
    CU_ASSERT_PTR_NULL(markspace_decoder_new(SETTINGS("baud=100"), keep_event, NULL, NULL));
}

static void expect_verdict(const char *path, const char *suite, const char *const *settings,
                           markspace_verdict wanted)
{
    markspace_error error = {""};
    markspace_result *result = markspace_check(path, suite, settings, &error);
    EXPECT(result && markspace_result_summary(result)->verdict == wanted, "%s is not %s %s", path,
           markspace_verdict_name(wanted), error.message);
    markspace_result_free(result);
}

static void settings_reach_the_check(void)
{
    write_file("bad.trace", LINES "switcher: DLE A | station: CAN | switcher: EOT[bad-parity]\n");
    expect_verdict("bad.trace", "85a", NULL, MARKSPACE_FAIL);
    expect_verdict("bad.trace", "85a", SETTINGS("role=station"), MARKSPACE_PASS);
    write_file("p.yaml", "suite: 85a\nrole: station\n");
    expect_verdict("bad.trace", NULL, SETTINGS("profile=p.yaml"), MARKSPACE_PASS);
    write_file("fast.trace", "markspace trace 1\nline a 150 7E1\nline b 150 7E1\nset baud=150\n"
                             "turnaround 50ms\na: DLE A | b: CAN\n");
    expect_verdict("fast.trace", "85a", SETTINGS("map=switcher=a", "map=station=b"),
                   MARKSPACE_PASS);
}

static void a_waived_rule_carries_its_reason(void)
{
    write_file("a.trace", LINES POLL "switcher: EOT 1s BREAK(300ms) 10ms DEL ENQ EOT EOT\n");
    write_file("p.yaml", "suite: 85a\nwaive: {break-length: An old switcher.}\n");
    expect_verdict("a.trace", NULL, SETTINGS("profile=p.yaml"), MARKSPACE_PASS);
    markspace_result *result = markspace_check("a.trace", NULL, SETTINGS("profile=p.yaml"), NULL);
    unsigned waived = 0;
    const markspace_rule *rule;
    for (size_t i = 0; result && (rule = markspace_result_rule(result, i)); i++)
        if (rule->waiver)
            waived += rule->verdict == MARKSPACE_FAIL && !strcmp(rule->waiver, "An old switcher.");
    CU_ASSERT_EQUAL(waived, 1);
    markspace_result_free(result);
}

static void findings_carry_their_measurements(void)
{
    write_file("a.trace", LINES POLL "switcher: EOT 1s BREAK(300ms) 10ms DEL ENQ EOT EOT\n");
    markspace_result *result = markspace_check("a.trace", "85a", NULL, NULL);
    CU_ASSERT_PTR_NOT_NULL_FATAL(result);
    size_t index = 0;
    const markspace_rule *rule;
    while ((rule = markspace_result_rule(result, index)) && strcmp(rule->id, "85a/break-length"))
        index++;
    const markspace_finding *finding = markspace_result_finding(result, index, 0);
    if (!rule || !finding) {
        CU_FAIL("85a/break-length has no finding");
        return;
    }
    CU_ASSERT(rule->verdict == MARKSPACE_FAIL && rule->required && rule->broken == 1);
    CU_ASSERT(!strcmp(rule->role, "switcher") && !strcmp(finding->unit, "ms"));
    EXPECT_NEAR(finding->measured, 300, 0.01);
    CU_ASSERT(finding->min == 400 && finding->max == 750);
    CU_ASSERT_PTR_NULL(markspace_result_finding(result, index, 1));
    CU_ASSERT_PTR_NULL(markspace_result_finding(result, SIZE_MAX, 0));
    markspace_result_free(result);
}

static void damage_is_told_and_never_passes(void)
{
    write_file("a.trace", LINES POLL);
    g_auto(Run) made =
        run("markspace synth a.trace -o a.vcd && cp a.vcd b.vcd && echo '#5' >>b.vcd");
    EXPECT_STATUS(made, 0);
    expect_verdict("a.vcd", "85a", NULL, MARKSPACE_PASS);
    expect_decoded("b.vcd", SETTINGS("frame=7E2"), "switcher:10 switcher:41 station:18",
                   "backwards");
    markspace_result *result = markspace_check("b.vcd", "85a", NULL, NULL);
    CU_ASSERT_PTR_NOT_NULL_FATAL(result);
    CU_ASSERT_EQUAL(markspace_result_summary(result)->verdict, MARKSPACE_INCONCLUSIVE);
    EXPECT_CONTAINS(markspace_result_summary(result)->damage, "b.vcd");
    markspace_result_free(result);
}

TEST_PROGRAM(TEST(files_are_decoded), TEST(mistakes_come_back_as_messages),
             TEST(a_name_like_a_live_source_is_a_file), TEST(own_edges_are_decoded),
             TEST(settings_reach_the_check), TEST(a_waived_rule_carries_its_reason),
             TEST(findings_carry_their_measurements), TEST(damage_is_told_and_never_passes))
