/* Markup, control characters and other scripts come out as text, wherever they went in. */
#include "harness/reports.h"

/* As it is written between double quotes in YAML, and as people should see it. */
#define WRITTEN "<b a='\\\"'>&lt;]]>%s\\e[2J\\u202E)日本Ж"
#define SHOWN "<b a='\"'>&lt;]]>%s\\x1B[2J\\u202E)日本Ж"
/* A VCD name cannot hold ESC, so this has the one-character form of ESC [. */
#define CHANNEL "=<i>&\302\2332J日本"
#define CHANNEL_SHOWN "=<i>&\\x9B2J日本"

static void write_inputs(void)
{
    write_file("suite.yaml",
               "format: 1\nname: odd\ntitle: \"title" WRITTEN "\"\ndocument: \"paper" WRITTEN "\"\n"
               "lines:\n  teletype: {baud: 110, bits: 7, parity: even, stop: 2}\n"
               "untestable: [{clause: \"1\", says: \"remark" WRITTEN "\"}]\n"
               "rules:\n  - {id: odd/parity, clause: \"<u>\", role: teletype, level: required,\n"
               "     says: \"rule" WRITTEN "\", exercise: Send., require: parity_ok,\n"
               "     what: \"fault" WRITTEN "\"}\n");
    write_file("profile.yaml", "format: 1\nequipment: {vendor: \"vendor" WRITTEN "\"}\n"
                               "report: {number: \"" WRITTEN "\"}\n"
                               "map: {teletype: \"=<i>&\\x9B2J日本\"}\n");
    write_file("line.trace", "markspace trace 1\nline teletype 110 7E2\n"
                             "teletype: \"=+-@\" HT CR ESC \"[2J<script>\" A[bad-parity] \"&\"\n");
    g_auto(Run) made = run("markspace convert line.trace -o plain.vcd &&\n"
                           "sed 's/teletype/=<i>\\&\302\2332J日本/' plain.vcd >'<a>\xFF.vcd'");
    EXPECT_STATUS(made, 0);
}

static void expect_harmless(const char *text)
{
    EXPECT(g_utf8_validate(text, -1, NULL) && !strpbrk(text, "\033\r\a") &&
               !strstr(text, "\302\233") && !g_utf8_strchr(text, -1, 0x202E),
           "a terminal would obey this:\n%s", text);
}

static void check(void)
{
    write_inputs();
    g_auto(Run) checked = run(
        "markspace check '<a>'*.vcd --suite suite.yaml --profile profile.yaml -v " EVERY_REPORT);
    EXPECT_STATUS(checked, 1);
    write_file("terminal.txt", checked.out);
    expect_harmless(checked.err);
}

static void in_the_html_and_the_pdf(void)
{
    static const char *const parts[] = {"title" SHOWN, "paper" SHOWN,  "remark" SHOWN,
                                        "rule" SHOWN,  "fault" SHOWN,  "vendor" SHOWN,
                                        CHANNEL_SHOWN, "<a>\\xFF.vcd", "<script>"};
    check();
    g_autofree char *html = document_text("r.html"), *pdf = document_text("r.pdf");
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++) {
        EXPECT(strstr(html, parts[i]), "no %s in the HTML", parts[i]);
        EXPECT(strstr(pdf, parts[i]), "no %s in the PDF", parts[i]);
    }
    EXPECT_NEAR(xpath_number("r.html", "count(//b | //i | //u | //script | //a[not(@href)])"), 0,
                0);
    expect_harmless(html);
    expect_harmless(pdf);
}

static void in_json_and_junit(void)
{
    check();
    g_autoptr(json_t) report = load_report("r.json");
    const json_t *capture = json_array_get(json_object_get(report, "captures"), 0);
    g_autoptr(json_t) vendor =
        json_loads("\"vendor<b a='\\\"'>&lt;]]>%s\\u001B[2J\\u202E)日本Ж\"", JSON_DECODE_ANY, NULL);
    CU_ASSERT(json_equal(json_object_get(json_object_get(report, "identity"), "vendor"), vendor));
    CU_ASSERT_STRING_EQUAL(text_of(json_object_get(capture, "channels"), "teletype"), CHANNEL);
    g_autofree char *message = xpath("r.xml", "string(//failure/@message)");
    g_autofree char *body = document_text("r.xml");
    CU_ASSERT_STRING_EQUAL(message, "fail: fault" SHOWN);
    EXPECT_CONTAINS(body, "Clause <u>: rule" SHOWN);
    EXPECT_CONTAINS(body, "<script>");
}

static void on_the_terminal_and_in_the_text_report(void)
{
    static const char *const files[] = {"terminal.txt", "r.txt"};
    check();
    for (size_t i = 0; i < G_N_ELEMENTS(files); i++) {
        g_autofree char *text = read_file(files[i]);
        expect_harmless(text);
        EXPECT_CONTAINS(text, "vendor" SHOWN);
        EXPECT_CONTAINS(text, "rule" SHOWN);
    }
}

static Run decode(const char *options)
{
    write_inputs();
    Run decoded = run("markspace decode '<a>'*.vcd --baud 110 --frame 7E2 %s", options);
    EXPECT_STATUS(decoded, 0);
    expect_harmless(decoded.out);
    expect_harmless(decoded.err);
    return decoded;
}

static void in_listings_and_plots(void)
{
    g_auto(Run) transcript = decode("--plot p.svg");
    g_auto(Run) summary = decode("--format summary");
    g_auto(Run) lines = decode("--format jsonl");
    EXPECT_CONTAINS(transcript.out, CHANNEL_SHOWN);
    EXPECT_CONTAINS(summary.out, CHANNEL_SHOWN);
    g_autoptr(json_t) characters = json_lines(lines.out, "char");
    CU_ASSERT_STRING_EQUAL(text_of(json_array_get(characters, 0), "channel"), CHANNEL);
    g_autofree char *plot = document_text("p.svg");
    EXPECT_CONTAINS(plot, CHANNEL_SHOWN);
    EXPECT_CONTAINS(plot, "<a>\\xFF.vcd");
}

static void no_csv_cell_starts_a_formula(void)
{
    g_auto(Run) csv = decode("--format csv >line.csv");
    g_auto(Run) cells = run("python3 -c 'import csv\n"
                            "for row in csv.reader(open(\"line.csv\", encoding=\"utf-8\")):\n"
                            "    print(*row, sep=\"\\n\")'");
    EXPECT_STATUS(cells, 0);
    EXPECT_CONTAINS(cells.out, "\n'" CHANNEL_SHOWN "\n");
    EXPECT_CONTAINS(cells.out, "\n'@\n");
    g_auto(GStrv) each = g_strsplit(cells.out, "\n", -1);
    for (char **cell = each; *cell; cell++)
        EXPECT(!**cell || !strchr("=+-@\t\r", **cell), "a formula: %s", *cell);
}

TEST_PROGRAM(TEST(in_the_html_and_the_pdf), TEST(in_json_and_junit),
             TEST(on_the_terminal_and_in_the_text_report), TEST(in_listings_and_plots),
             TEST(no_csv_cell_starts_a_formula))
