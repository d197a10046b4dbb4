/* decode --plot, and the geometry of the waveform that it shares with the reports. */
#include "harness/reports.h"
#include "reports/figures/waveform.h"

#include <math.h>

#define DECODE "markspace decode line.trace --baud 110 --frame 7E2 --plot p.svg"

static char *plot(const char *trace, const char *options)
{
    write_file("line.trace", trace);
    g_auto(Run) decoded = run(DECODE " %s >/dev/null", options);
    EXPECT_STATUS(decoded, 0);
    return document_text("p.svg");
}

/* Where the line changes level, in a drawing of 12 units at 10 points each. */
static void expect_edges(const Event *event, const double *wanted, size_t count)
{
    const double inset = 2;
    Lane lane = {"line", {100, 7, 'E', 1, false}, false, 0, SECOND};
    g_autoptr(Drawing) drawing = drawing_new(120 + 2 * inset, 0);
    draw_waveform(drawing, &(Waveform){.to = 120 * MILLISECOND,
                                       .lanes = &lane,
                                       .lane_count = 1,
                                       .events = event,
                                       .event_count = 1,
                                       .unknown = ""});
    size_t found = 0;
    for (guint i = 0; i < drawing->paths->len; i++) {
        const Path *path = drawing->paths->pdata[i];
        for (guint n = 1; n < path->points->len && path->pen.colour == INK; n++) {
            const Point *point = &g_array_index(path->points, Point, n);
            if (point->y == point[-1].y)
                continue;
            EXPECT_NEAR(point->x - inset, found < count ? wanted[found] : NAN, 1e-3);
            CU_ASSERT_EQUAL(point->y > point[-1].y, found++ % 2 == 0);
        }
    }
    CU_ASSERT_EQUAL(found, count);
}

/* A is start 1000001, parity 0, stop. */
static void edges_are_drawn_where_they_were(void)
{
    Event letter = {.time = 10 * MILLISECOND, .end = 110 * MILLISECOND, .value = 'A'};
    expect_edges(&letter, (double[]){10, 20, 30, 80, 90, 100}, 6);
    letter.flags = FAULT_PARITY;
    expect_edges(&letter, (double[]){10, 20, 30, 80}, 4);
    letter = (Event){.time = 10 * MILLISECOND,
                     .end = 110 * MILLISECOND,
                     .value = 'A',
                     .edge_count = 5,
                     .edges = {0.8F, 2, 7.25F, 8, 9.1F}};
    expect_edges(&letter, (double[]){10, 18, 30, 82.5, 90, 101}, 6);
}

static void it_names_characters_faults_breaks_and_leads(void)
{
    g_autofree char *text = plot(
        "markspace trace 1\nline tx 110 7E2\nlead rts OFF\n"
        "tx: DLE Q[bad-parity] 200ms BREAK(500ms) 300ms glitch 200ms EOT | rts: ON 200ms OFF\n",
        "--channel tx --channel rts");
    static const char *const parts[] = {
        "tx (110 baud 7E2)", "DLE", "Q[bad-parity]", "BREAK(500 ms)", "glitch", "EOT", "rts", "OFF",
        "(synthetic)"};
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++)
        EXPECT_CONTAINS(text, parts[i]);
}

static void it_draws_the_stretch_that_is_asked_for(void)
{
    const char *trace = TRACE_85A "switcher: 100s SOH 5s STX 60s ETX\n";
    g_autofree char *usual = plot(trace, "");
    CU_ASSERT(strstr(usual, "SOH") && strstr(usual, "STX") && !strstr(usual, "ETX"));
    g_autofree char *chosen = plot(trace, "--from 104 --to 106000ms");
    EXPECT_CONTAINS(chosen, "from 104 s to 106 s");
    CU_ASSERT(!strstr(chosen, "SOH") && strstr(chosen, "STX") && !strstr(chosen, "ETX"));
    g_autofree char *rest = plot(trace, "--from 2min");
    CU_ASSERT(!strstr(rest, "STX") && strstr(rest, "ETX"));
}

static void it_works_with_a_suite_and_with_bytes(void)
{
    g_auto(Run) decoded =
        run("markspace convert \"$SOURCE/fixtures/demo/good.trace\" -o line.pcap &&\n"
            "markspace decode line.pcap --suite 85a --map switcher=tx "
            "--map station=rx --plot p.svg");
    EXPECT_STATUS(decoded, 0);
    g_autofree char *text = document_text("p.svg");
    EXPECT_CONTAINS(text, "Nominal waveform");
    EXPECT_CONTAINS(text, "CAN");
}

/* With no quiet at its start, the decoder holds back the whole of so short a capture. */
static void it_draws_a_capture_that_opens_without_a_pause(void)
{
    write_file("line.vcd", "$timescale 1ms $end $var wire 1 ! tx $end $enddefinitions $end\n"
                           "#0 1! #10 0! #30 1! #50 0! #100 1! #115\n");
    g_auto(Run) decoded = run("markspace decode line.vcd --baud 100 --frame 7E1 --plot p.svg");
    EXPECT_STATUS(decoded, 0);
    g_autofree char *text = document_text("p.svg");
    EXPECT_CONTAINS(text, "ACK");
}

/* The 10,001st character starts 1000 s after the first. */
static void a_long_stretch_is_cut_and_says_so(void)
{
    g_autofree char *text = plot(TRACE_85A "switcher: U*50000\n", "--from 0 --to 2h");
    g_autofree char *svg = read_file("p.svg");
    EXPECT_CONTAINS(text, "ends early, at 1000.300000 s");
    CU_ASSERT(strlen(svg) < 2000000);
}

static void mistakes_leave_an_earlier_plot_whole(void)
{
    static const char *const mistakes[][2] = {
        {DECODE " --from 2 --to 1", "--to must be later"},
        {DECODE " --from 1 --to 1", "--to must be later"},
        {DECODE " --from 1h", "the capture runs from 0 s"},
        {DECODE " --to 0", "nothing to plot"},
        {DECODE " --from soon", "is not a time"},
        {"trap '' XFSZ; ulimit -f 1; " DECODE " >/dev/null", "cannot write"},
        {"markspace decode line.trace --plot p.png", "end the name in .svg"},
        {"markspace decode line.trace --plot missing/p.svg", "cannot write"},
        {"markspace decode line.trace --from 1", "for --plot"}};
    write_file("line.trace", TRACE_85A "switcher: \"THE QUICK BROWN FOX\"\n");
    write_file("p.svg", "earlier");
    for (size_t i = 0; i < G_N_ELEMENTS(mistakes); i++) {
        g_auto(Run) refused = run("%s", mistakes[i][0]);
        g_auto(Run) left = run("cat p.*");
        EXPECT_STATUS(refused, 2);
        EXPECT_CONTAINS(refused.err, mistakes[i][1]);
        CU_ASSERT_STRING_EQUAL(left.out, "earlier");
    }
}

TEST_PROGRAM(TEST(edges_are_drawn_where_they_were),
             TEST(it_names_characters_faults_breaks_and_leads),
             TEST(it_draws_the_stretch_that_is_asked_for),
             TEST(it_works_with_a_suite_and_with_bytes),
             TEST(it_draws_a_capture_that_opens_without_a_pause),
             TEST(a_long_stretch_is_cut_and_says_so), TEST(mistakes_leave_an_earlier_plot_whole))
