/* markspace suites, explain and lint. */
#include "cli/commands.h"
#include "cli/setup.h"
#include "decoders/trace/trace.h"
#include "reports/catalogue/catalogue.h"
#include "reports/catalogue/graph.h"
#include "reports/prose.h"
#include "support/output.h"

#include <string.h>

static int list_suites(void)
{
    g_autoptr(GPtrArray) names = built_in_suites();
    for (guint i = 0; i < names->len; i++) {
        Error error;
        g_autoptr(Suite) suite = suite_load(&(SuiteRequest){.suite = names->pdata[i]}, &error);
        if (!suite)
            return complain(&error);
        print_paragraph(stdout, 9, suite->name, "%s", suite->title);
    }
    return EXIT_PASS;
}

int run_suites(const Arguments *arguments)
{
    Arguments named = *arguments;
    named.suite = arguments->operand_count ? arguments->operands[0] : arguments->suite;
    if (!named.suite && !named.profile)
        return list_suites();
    for (int format = 1; arguments->yaml && named.suite && strchr(named.suite, '/') && format <= 2;
         format++) {
        const BuiltInFile *part = built_in_part(named.suite, format);
        if (part && (format == 1 || !g_file_test(named.suite, G_FILE_TEST_EXISTS)))
            return fputs(part->text, stdout) < 0 ? EXIT_TROUBLE : EXIT_PASS;
    }
    Error error;
    g_auto(Setup) setup = {0};
    if (!setup_load(&setup, &named, &error))
        return complain(&error);
    if (arguments->graph && setup.suite->format == 1) {
        remark("%s is a format 1 suite, which has no dialogue to draw", setup.suite->name);
        return EXIT_TROUBLE;
    }
    g_autofree char *text = arguments->yaml ? suite_standalone_text(setup.suite) : NULL;
    if (text)
        fputs(text, stdout);
    else if (arguments->graph)
        print_graph(stdout, setup.suite);
    else
        catalogue_suite(stdout, setup.suite);
    return EXIT_PASS;
}

int run_explain(const Arguments *arguments)
{
    const char *id = arguments->operands[0];
    g_autofree char *prefix = g_strndup(id, strcspn(id, "/"));
    Arguments named = *arguments;
    if (!named.suite && !named.profile && strchr(id, '/'))
        named.suite = prefix;
    Error error;
    g_auto(Setup) setup = {0};
    if (!setup_load(&setup, &named, &error))
        return complain(&error);
    g_autoptr(GPtrArray) known = g_ptr_array_new();
    for (size_t i = 0; i < setup.suite->requirements.count; i++) {
        const char *candidate = setup.suite->requirements.items[i].id;
        if (rule_is_called(candidate, id)) {
            catalogue_rule(stdout, setup.suite, i);
            return EXIT_PASS;
        }
        g_ptr_array_add(known, (void *)candidate);
    }
    g_autofree char *hint = text_suggest(id, known);
    remark("suite %s has no rule '%s'; %s", setup.suite->name, id, hint);
    return EXIT_TROUBLE;
}

static bool lint_trace(const char *path, Error *error)
{
    g_autoptr(Input) input = input_open(path, error);
    g_autofree char *text = input ? input_whole_text(input, TRACE_LIMIT, error) : NULL;
    g_autoptr(Trace) common = text ? trace_read(path, text, NULL, error) : NULL;
    for (guint i = 0; common && i < common->cases->len; i++) {
        g_autoptr(Trace) one = trace_read(path, text, common->cases->pdata[i], error);
        if (!one)
            return false;
    }
    return common != NULL;
}

/* Only a suite has lines, rules or a name. */
static bool is_profile(const char *path)
{
    Error reported_by_the_loader;
    g_autofree char *text = yaml_read_file(path, &reported_by_the_loader);
    Reading reading;
    reading_init(&reading);
    const Node *root = text ? yaml_parse(&reading, path, text) : NULL;
    bool profile =
        root && !yaml_get(root, "lines") && !yaml_get(root, "rules") && !yaml_get(root, "name");
    reading_clear(&reading);
    return profile;
}

static bool lint_file(const Arguments *arguments, char *path, Error *error)
{
    if (path_has_extension(path, ".trace"))
        return lint_trace(path, error);
    Arguments named = *arguments;
    *(is_profile(path) ? &named.profile : &named.suite) = path;
    g_auto(Setup) setup = {0};
    if (setup_load(&setup, &named, error))
        return true;
    /* Without a suite to hold them against, a profile's options cannot be checked. */
    return setup.profile && !setup.profile->suite;
}

int run_lint(const Arguments *arguments)
{
    int status = EXIT_PASS;
    for (guint i = 0; i < arguments->operand_count; i++) {
        Error error;
        if (lint_file(arguments, arguments->operands[i], &error))
            print_paragraph(stdout, 0, "", "%s: no mistakes", arguments->operands[i]);
        else
            status = complain(&error);
    }
    return status;
}
