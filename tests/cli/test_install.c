/* What `cmake --install` and the .deb deliver, used from outside the checkout. */
#include "harness/files.h"

static const char dialogue[] = "markspace trace 1\nline switcher 110 7E2\nline station 110 7E2\n"
                               "turnaround 50ms\nswitcher: DLE A | station: CAN\n"
                               "case good\ncase bad\nswitcher: EOT[bad-parity]\n";

static void expect_a_whole_installation(const char *prefix)
{
    static const char *const files[] = {"include/markspace.h",
                                        "share/man/man1/markspace.1",
                                        "share/bash-completion/completions/markspace",
                                        "share/markspace/suites/parts/signal.yaml",
                                        "share/markspace/schemas/suite.schema.json",
                                        "share/markspace/schemas/profile.schema.json",
                                        "share/doc/markspace/docs/limits.md",
                                        "share/doc/markspace/COPYING"};
    for (size_t i = 0; i < G_N_ELEMENTS(files); i++)
        EXPECT_OUTPUT("", "grep -L . %s/%s", prefix, files[i]);
    write_file("a.trace", dialogue);
    g_auto(Run) check = run("%s/bin/markspace check a.trace --case good --report a.xml "
                            "--suite %s/share/markspace/suites/85a.yaml",
                            prefix, prefix);
    EXPECT_STATUS(check, 0);
    EXPECT_OUTPUT("",
                  "export PKG_CONFIG_PATH=$(dirname $(find $PWD/%s -name markspace.pc)) && "
                  "cc -std=c99 -Wall -Werror %s/share/doc/markspace/docs/example.c -o example "
                  "$(pkg-config --cflags --libs markspace) "
                  "-Wl,-rpath,$(pkg-config --variable=libdir markspace)",
                  prefix, prefix);
    g_auto(Run) good = run("./example a.trace 85a case=good");
    g_auto(Run) bad = run("./example a.trace 85a case=bad");
    EXPECT_STATUS(good, 0);
    EXPECT_STATUS(bad, 1);
    EXPECT_CONTAINS(bad.out, "fail  85a/parity (switcher)");
}

static void a_prefix_can_be_installed_to_and_moved(void)
{
    g_auto(Run) install = run("cmake --install '" BUILD_DIR "' --prefix first && mv first prefix");
    EXPECT_STATUS(install, 0);
    expect_a_whole_installation("prefix");
}

static void the_package_runs_unpacked(void)
{
    g_auto(Run) package = run("cpack --config '" BUILD_DIR "/CPackConfig.cmake' -B $PWD >&2 && "
                              "dpkg-deb -x markspace_*.deb root && dpkg-deb -f markspace_*.deb");
    EXPECT_STATUS(package, 0);
    static const char *const needs[] = {"libyaml-0-2", "libsigrok4", "libpangocairo", "fonts-"};
    for (size_t i = 0; i < G_N_ELEMENTS(needs); i++)
        EXPECT_CONTAINS(package.out, needs[i]);
    expect_a_whole_installation("root/usr");
}

static void the_library_exports_its_header_and_no_more(void)
{
    EXPECT_OUTPUT("", "diff <(nm -D --defined-only -j '" BUILD_DIR "/libmarkspace.so.0' | sort) "
                      "<(grep -v ^typedef \"$SOURCE/conformance/markspace.h\" | "
                      "grep -oP 'markspace_\\w+(?=\\()' | sort)");
}

static char *complete(const char *words)
{
    g_auto(Run) bash =
        run(". \"$SOURCE/cli/completion.bash\"; COMP_WORDS=(markspace %s); "
            "COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _markspace markspace "
            "\"${COMP_WORDS[-1]}\" \"${COMP_WORDS[-2]}\"; echo \" ${COMPREPLY[*]} \"",
            words);
    return g_steal_pointer(&bash.out);
}

static void expect_known(const char *word, const char *manual, const char *offers)
{
    g_autofree char *whole = g_strdup_printf("\n +(\\S+( \\S+)?, |markspace .*)?%s[ ,\n]", word);
    g_autofree char *spaced = g_strdup_printf(" %s ", word);
    EXPECT(g_regex_match_simple(whole, manual, 0, 0), "the man page lacks %s", word);
    EXPECT_CONTAINS(offers, spaced);
}

static void every_option_is_in_the_man_page_and_the_completion(void)
{
    g_auto(Run) manual = run("groff -ww -man -Tascii -P-cbu \"$SOURCE/docs/markspace.1\"");
    EXPECT(manual.status == 0 && !*manual.err, "%s", manual.err);
    g_auto(Run) usage = run("markspace --help | awk '/^  /{print $1}' | paste -sd' '");
    g_auto(GStrv) commands = g_strsplit(g_strchomp(usage.out), " ", -1);
    g_autofree char *offered_commands = complete("''");
    CU_ASSERT(g_strv_contains((const char *const *)commands, "check"));
    for (char **command = commands; *command; command++) {
        expect_known(*command, manual.out, offered_commands);
        g_auto(Run) help =
            run("markspace %s --help | grep -oP -- '--[a-z-]+' | paste -sd' '", *command);
        g_auto(GStrv) options = g_strsplit(g_strchomp(help.out), " ", -1);
        g_autofree char *words = g_strconcat(*command, " --", NULL), *offers = complete(words);
        EXPECT_STATUS(help, 0);
        for (char **option = options; *option; option++)
            expect_known(*option, manual.out, offers);
    }
}

static void values_are_completed(void)
{
    g_autofree char *suites = complete("check --suite 85"), *joined = complete("check -s = 85");
    g_autofree char *formats = complete("decode --format j");
    EXPECT_CONTAINS(suites, " 85a ");
    EXPECT_CONTAINS(joined, " 85a ");
    CU_ASSERT_STRING_EQUAL(formats, " jsonl \n");
    g_autofree char *inputs = complete("decode --input-format ''");
    EXPECT_OUTPUT(inputs, "touch a; echo \" $(markspace decode a --input-format none 2>&1 | "
                          "sed 's/.*known: //; s/,//g') \"");
}

TEST_PROGRAM(TEST(a_prefix_can_be_installed_to_and_moved), TEST(the_package_runs_unpacked),
             TEST(the_library_exports_its_header_and_no_more),
             TEST(every_option_is_in_the_man_page_and_the_completion), TEST(values_are_completed))
