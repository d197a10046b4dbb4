/* Past each limit of docs/limits.md comes a clear refusal, under a cap on memory. */
#include "capture/containers/zip_writer.h"
#include "harness/files.h"

/* The sanitizer reserves terabytes of address space. */
#ifdef SANITIZED
#define CAPPED ""
#else
#define CAPPED "ulimit -v 524288; "
#endif

#define HEAD                                                                                       \
    "format: 1\nname: t\ntitle: t\nlines: {a: {baud: 110, bits: 7, parity: even, stop: 2}}\n"
#define RULE "clause: c, role: a, level: required, says: s"
#define SUITE HEAD "rules: {id: r, " RULE ", forbid: A}\n"
#define TRACE "markspace trace 1\nline a 110 7E2\n"
#define METADATA "[device 1]\ncapturefile=logic-1\nsamplerate=1 MHz\nunitsize=1\nprobe1=a\n"

enum { MEBIBYTE = 1024 * 1024 };

/* Appends `pattern` that many times, with # for the round's number and ^ for the one before. */
static void repeat(GString *text, const char *pattern, int count)
{
    for (int round = 1; round <= count; round++)
        for (const char *c = pattern; *c; c++)
            if (*c == '#' || *c == '^')
                g_string_append_printf(text, "%d", round - (*c == '^'));
            else
                g_string_append_c(text, *c);
}

typedef struct {
    const char *refusal;
    struct {
        const char *pattern;
        int count;
    } parts[5];
} Excess;

static void expect_refusal(const char *command, const char *refusal)
{
    g_auto(Run) result = run(CAPPED "markspace %s input", command);
    EXPECT_STATUS(result, 2);
    EXPECT_CONTAINS(result.err, "input");
    EXPECT_CONTAINS(result.err, refusal);
}

static void expect_refusals(const char *command, const Excess *excesses, size_t count)
{
    for (const Excess *excess = excesses; excess < excesses + count; excess++) {
        g_autoptr(GString) text = g_string_new(NULL);
        for (size_t i = 0; i < G_N_ELEMENTS(excess->parts); i++)
            repeat(text, excess->parts[i].pattern, excess->parts[i].count);
        write_bytes("input", text);
        expect_refusal(command, excess->refusal);
    }
}

static void yaml_that_is_too_large_or_deep(void)
{
    static const Excess excesses[] = {
        {"200000 values", {{SUITE "tests:\n- &a0 x\n", 1}, {"- &a# [*a^, *a^, *a^, *a^]\n", 20}}},
        {"200000 values",
         {{SUITE "document: &a ", 1},
          {"word ", 30000},
          {"\noptions: {o: {values: [", 1},
          {"*a,", 20000},
          {"]}}\n", 1}}},
        {"deeper than the limit of 32", {{SUITE "tests: ", 1}, {"[", 100000}}},
        {"limit of 1024 KiB", {{SUITE, 1}, {"\n", MEBIBYTE}}},
        {"limit of 256 KiB", {{SUITE "document: ", 1}, {"word", MEBIBYTE}}},
        {"more keys than the limit of 2000", {{SUITE "define:\n", 1}, {"  d#: 1\n", 2001}}},
    };
    expect_refusals("lint", excesses, G_N_ELEMENTS(excesses));
    expect_refusals("check absent.sr --suite 85a --profile", excesses, G_N_ELEMENTS(excesses));
}

static void suites_that_explode(void)
{
    static const Excess excesses[] = {
        {"past the limit", {{SUITE "define:\n  d0: edge_count\n", 1}, {"  d#: d^ + d^\n", 40}}},
        {"use itself", {{SUITE "define: {d: d + 1}\n", 1}}},
        {"past the limit",
         {{SUITE "variables: {v: number}\nactions:\n  d0: clear v\n", 1}, {"  d#: d^; d^\n", 40}}},
        {"at most 64 characters",
         {{HEAD "rules: {id: r, " RULE ", reply: ", 1}, {"A ", 65}, {"}", 1}}},
        {"limit of 64 MiB",
         {{HEAD "templates: {t: {" RULE ", forbid: A, what: ", 1},
          {"word ", 30000},
          {"}}\nrules:\n", 1},
          {"- {id: r#, like: t}\n", 4000}}},
        {"2000000 words",
         {{HEAD "templates: {t: {" RULE ", reply: A, ignore: ", 1},
          {"A ", 60000},
          {"}}\nrules:\n", 1},
          {"- {id: r#, like: t}\n", 4000}}},
        {"4000 checks", {{HEAD "rules:\n", 1}, {"- {id: r#, " RULE ", forbid: A}\n", 4001}}},
    };
    expect_refusals("lint", excesses, G_N_ELEMENTS(excesses));
}

static void captures_in_text(void)
{
    static const Excess excesses[] = {
        {"10,000 million", {{TRACE "a: ((A*99999)*99999)*99999\n", 1}}},
        {"deeper than the limit of 8", {{TRACE "a: ", 1}, {"(", 10000}}},
        {"more cases than the limit of 1000", {{TRACE, 1}, {"case c#\n", 1001}}},
        {"limit of 60000", {{"$timescale 1us $end\n", 1}, {"$var wire 1 i# n# $end\n", 60001}}},
        {"more than 256 channels",
         {{"$timescale 1us $end\n", 1},
          {"$var wire 1 i# n# $end\n", 257},
          {"$enddefinitions $end", 1}}},
        {"scopes nest deeper", {{"$scope module a $end\n", 100000}}},
        {"limit of 64", {{"Time [s]", 1}, {",c#", 65}, {"\n0", 1}, {",1", 65}, {"\n", 1}}},
        {"limit of 256 KiB", {{"Time [s],a\n0,1\n", 1}, {"1", MEBIBYTE}}},
    };
    expect_refusals("decode", excesses, G_N_ELEMENTS(excesses));
}

static void an_endless_line(void)
{
    g_auto(Run) endless = run(CAPPED "markspace check absent.sr --suite /dev/zero");
    EXPECT_STATUS(endless, 2);
    EXPECT_CONTAINS(endless.err, "a line is longer than the limit of 256 KiB");
}

static void huge_metadata(void)
{
    g_autoptr(GString) metadata = g_string_new(METADATA), samples = g_string_new("\1\1");
    repeat(metadata, "\n", MEBIBYTE);
    write_zip("input", "metadata", metadata, "logic-1-1", samples, NULL);
    expect_refusal("decode", "'metadata' is larger than the limit of 1 MiB");
}

/* An end record (PKWARE's APPNOTE, 4.3.16) that states a directory of a gigabyte. */
static void a_huge_directory(void)
{
    g_autoptr(GString) bytes = g_string_new("PK\3\4");
    repeat(bytes, "-", 100);
    g_string_append(bytes, "PK\5\6");
    put_integer(bytes, 0, 8);
    put_integer(bytes, 1 << 30, 8);
    put_integer(bytes, 0, 2);
    write_bytes("input", bytes);
    expect_refusal("decode", "directory is larger than the limit of 24 MiB");
}

/* An idle line packs as well as any bomb, so one that is larger than the cap is simply read. */
static void a_zip_bomb_is_read_in_pieces(void)
{
    enum { CHUNK = 64 * MEBIBYTE, CHUNKS = 10 };
    g_autofree char *mark = memset(g_malloc(CHUNK), 1, CHUNK);
    FILE *stream = fopen("input", "wb");
    ZipWriter *writer = zip_writer_new(stream);
    zip_writer_add(writer, "metadata", (Span){METADATA, strlen(METADATA)});
    for (int i = 1; i <= CHUNKS; i++) {
        g_autofree char *name = g_strdup_printf("logic-1-%d", i);
        zip_writer_add(writer, name, (Span){mark, CHUNK});
    }
    zip_writer_finish(writer);
    zip_writer_free(writer);
    fclose(stream);
    EXPECT_OUTPUT("", CAPPED "markspace decode input -c a -b 110 -f 7E2 --format raw");
    expect_refusal("decode", "found no start-stop line");
}

static void a_signal_may_have_thousands_of_names(void)
{
    g_autoptr(GString) text = g_string_new("$timescale 1ms $end\n");
    repeat(text, "$var wire 1 ! n# $end\n", 5000);
    g_string_append(text, "$enddefinitions $end #0 1! #100 0! #101 1! #102 0! #107 1! #108 0! "
                          "#109 1! #200\n");
    write_bytes("input", text);
    g_auto(Run) decode =
        run(CAPPED "markspace decode input -c n7 -c n4321 -b 1000 -f 8N1 --format jsonl");
    g_autofree char *hex = decoded_hex(decode.out);
    CU_ASSERT_STRING_EQUAL(hex, "41 41");
}

static void findings_are_all_counted_but_not_all_kept(void)
{
    write_file("t.yaml", SUITE);
    write_file("t.trace", TRACE "a: A*100000\n");
    g_auto(Run) check = run(CAPPED "markspace check t.trace -s t.yaml --report t.json");
    EXPECT_STATUS(check, 1);
    g_autoptr(json_t) report = json_load_file("t.json", 0, NULL);
    const json_t *rule = json_array_get(json_object_get(report, "requirements"), 0);
    EXPECT_NEAR(number_of(rule, "broken"), 100000, 0);
    CU_ASSERT_EQUAL(json_array_size(json_object_get(rule, "findings")), 100);
}

static void a_suite_may_have_no_check_that_applies(void)
{
    write_file("t.yaml", HEAD "rules: {id: r, " RULE ", forbid: A, applies: false}\n");
    write_file("t.trace", TRACE "a: A\n");
    g_auto(Run) check = run("markspace check t.trace -s t.yaml");
    EXPECT_STATUS(check, 3);
}

/* Thread stacks and malloc's arenas count against the cap, though they are hardly touched. */
static void ordinary_work_fits_under_the_cap(void)
{
    g_auto(Run) check =
        run(CAPPED "markspace synth \"$SOURCE/fixtures/demo/good.trace\" -o a.sr && "
                   "markspace check a.sr{,,,}{,,,} -j 8 -p \"$SOURCE/fixtures/demo/profile.yaml\" "
                   "--report a.pdf --report a.html");
    EXPECT_STATUS(check, 0);
}

TEST_PROGRAM(TEST(yaml_that_is_too_large_or_deep), TEST(suites_that_explode),
             TEST(captures_in_text), TEST(an_endless_line), TEST(huge_metadata),
             TEST(a_huge_directory), TEST(a_zip_bomb_is_read_in_pieces),
             TEST(a_signal_may_have_thousands_of_names),
             TEST(findings_are_all_counted_but_not_all_kept),
             TEST(a_suite_may_have_no_check_that_applies), TEST(ordinary_work_fits_under_the_cap))
