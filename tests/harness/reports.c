#include "harness/reports.h"

#include <stdlib.h>

static char *output_of(Run command)
{
    EXPECT_STATUS(command, 0);
    char *text = g_strstrip(g_steal_pointer(&command.out));
    run_clear(&command);
    return text;
}

char *document_text(const char *path)
{
    if (g_str_has_suffix(path, ".pdf"))
        return output_of(run("pdftotext -raw %s - | tr -s ' \\n\\f' ' '", path));
    return xpath(path, "normalize-space(/)");
}

char *page_text(const char *path, int page)
{
    return output_of(
        run("pdftotext -raw -f %d -l %d %s - | tr -s ' \\n\\f' ' '", page, page, path));
}

int page_count(const char *path)
{
    g_autofree char *count = output_of(run("pdfinfo %s | sed -n 's/^Pages://p'", path));
    return (int)strtol(count, NULL, 10);
}

char *xpath(const char *path, const char *expression)
{
    return output_of(run("xmllint --nonet --xpath '%s' %s", expression, path));
}

double xpath_number(const char *path, const char *expression)
{
    g_autofree char *text = xpath(path, expression);
    return g_ascii_strtod(text, NULL);
}

json_t *load_report(const char *path)
{
    g_free(output_of(run(
        "/usr/bin/python3 -m jsonschema -i %s \"$SOURCE/docs/schemas/report.schema.json\"", path)));
    return json_load_file(path, 0, NULL);
}

json_t *reported_rule(const json_t *report, const char *id, const char *role)
{
    const json_t *rules = json_object_get(report, "requirements");
    for (size_t i = 0; i < json_array_size(rules); i++) {
        json_t *rule = json_array_get(rules, i);
        if (!strcmp(text_of(rule, "id"), id) && (!role || !strcmp(text_of(rule, "role"), role)))
            return rule;
    }
    return NULL;
}

void expect_verdicts(const char *path, const char *wanted)
{
    g_autoptr(json_t) report = json_load_file(path, 0, NULL);
    g_auto(GStrv) words = g_strsplit(wanted, " ", -1);
    for (char **word = words; *word; word++) {
        g_auto(GStrv) halves = g_strsplit(*word, "=", 2), name = g_strsplit(halves[0], ":", 2);
        const char *verdict = text_of(reported_rule(report, name[0], name[1]), "verdict");
        EXPECT(!strcmp(verdict, halves[1]), "%s has %s=%s, not %s", path, halves[0], verdict,
               halves[1]);
    }
}
