/* The JSON Schemas for editors agree with the loaders. */
#include "harness/files.h"

#define VALIDATE(kind)                                                                             \
    "/usr/bin/python3 \"$SOURCE/tests/harness/peers/validate.py\" "                                \
    "\"$SOURCE/docs/schemas/" kind ".schema.json\" "

static const char profile[] = "format: 1\nsuite: 85a\nrole: station\nstrict: yes\ninvert: false\n"
                              "echo: none\noptions: {stations: [A, B]}\n"
                              "map: {switcher: 0, station: {channel: D1, invert: on}}\n"
                              "equipment: {vendor: V, serial_number: 010}\nreport: {lab: L}\n";

static void the_built_in_suites_and_parts_are_valid(void)
{
    EXPECT_OUTPUT("", VALIDATE("suite") "\"$SOURCE\"/conformance/suites/{*,*/parts}/*.yaml");
}

static void profiles_are_valid(void)
{
    write_file("p.yaml", profile);
    EXPECT_OUTPUT("", "markspace lint p.yaml >&2 && " VALIDATE("profile") "p.yaml %s",
                  "\"$SOURCE\"/fixtures/*/profile.yaml");
}

/* Copies of `text` with one key misspelt are each refused by the loader and by the schema. */
static void expect_misspellings_found(const char *text, const char *validate, const char *keys)
{
    g_auto(GStrv) words = g_strsplit(keys, " ", -1);
    write_file("right", text);
    for (char **key = words; *key; key++)
        EXPECT_OUTPUT("2\n",
                      "sed -E '0,/(^|[{,-] ?|  )%s:/s//\\1%sq:/' right >%s.wrong; "
                      "markspace lint %s.wrong >&2; echo $?",
                      *key, *key, *key, *key);
    g_auto(Run) marked = run("%s *.wrong; rm *.wrong", validate);
    for (char **key = words; *key; key++) {
        g_autofree char *wrong = g_strdup_printf("'%sq'", *key);
        EXPECT_CONTAINS(marked.out, wrong);
    }
}

static void a_misspelt_key_is_marked(void)
{
    g_autofree char *suite = read_file(SOURCE_DIR "/conformance/suites/format-1/85a.yaml");
    expect_misspellings_found(suite, VALIDATE("suite"), "title assumed clause when within max");
    g_auto(Run) whole = run("markspace suites modbus-rtu --yaml");
    expect_misspellings_found(whole.out, VALIDATE("suite"),
                              "found patience fields breaks reaction");
    expect_misspellings_found(profile, VALIDATE("profile"), "role channel vendor lab");
}

TEST_PROGRAM(TEST(the_built_in_suites_and_parts_are_valid), TEST(profiles_are_valid),
             TEST(a_misspelt_key_is_marked))
