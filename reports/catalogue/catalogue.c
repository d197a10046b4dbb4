#include "reports/catalogue/catalogue.h"

#include "reports/prose.h"

#include <string.h>

enum { MARGIN = 30, NARROW_MARGIN = 14 };

/* The roles of the rule that begins at `*at`, which is moved past it. */
static char *take_roles(const Suite *suite, size_t *at)
{
    GString *roles = g_string_new(NULL);
    const char *id = suite->requirements.items[*at].id;
    for (; *at < suite->requirements.count && suite->requirements.items[*at].id == id; ++*at)
        g_string_append_printf(roles, "%s%s", roles->len ? " and " : "",
                               suite->sources[suite->requirements.items[*at].line].name);
    return g_string_free(roles, FALSE);
}

static void print_entry(FILE *stream, const char *name, const char *text)
{
    g_autofree char *lead = g_strconcat("  ", name, NULL);
    print_paragraph(stream, MARGIN, lead, "%s", text);
}

static void print_remarks(FILE *stream, const char *heading, const Remark *remarks, size_t count)
{
    fprintf(stream, "\n%s\n", heading);
    for (size_t i = 0; i < count; i++)
        print_entry(stream, remarks[i].clause, remarks[i].text);
}

static void print_sources(FILE *stream, const Suite *suite)
{
    fputs(suite->source_count > suite->line_count ? "\nLines and leads\n" : "\nLines\n", stream);
    for (int i = 0; i < suite->source_count; i++) {
        const Source *source = &suite->sources[i];
        g_autofree char *text =
            i < suite->line_count
                ? g_strdup_printf("%s baud %s. %s", format_number(source->framing.baud, 4).text,
                                  framing_label(&source->framing).text, source->says)
                : g_strdup_printf("Optional lead, from the %s. %s",
                                  suite->sources[source->driver].name, source->says);
        print_entry(stream, source->name, text);
    }
}

void catalogue_suite(FILE *stream, const Suite *suite)
{
    print_paragraph(stream, 0, "", "%s: %s", suite->name, suite->title);
    print_paragraph(stream, 0, "", "%s", suite->document);
    print_sources(stream, suite);
    fputs("\nOptions\n", stream);
    for (const Option *option = suite->options.items;
         option < suite->options.items + suite->options.count; option++) {
        g_autofree char *text = g_strdup_printf(
            "%s%s (takes %s). %s", option->value,
            option->assumed && !option->given ? ", assumed" : "", option->takes, option->says);
        print_entry(stream, option->name, text);
    }
    fputs("\nRules\n", stream);
    for (size_t at = 0; at < suite->requirements.count;) {
        const Requirement *rule = &suite->requirements.items[at];
        g_autofree char *roles = take_roles(suite, &at);
        g_autofree char *text = g_strdup_printf("%s; %s; %s. %s", rule->clause, roles,
                                                rule->advised ? "advised" : "required", rule->says);
        print_entry(stream, rule->id, text);
    }
    print_remarks(stream, "Assumptions", suite->assumptions.items, suite->assumptions.count);
    print_remarks(stream, "Not testable from a line tap", suite->untestable.items,
                  suite->untestable.count);
}

/* The lines from the rule's first to the next that is indented no further. */
static void print_yaml(FILE *stream, const Suite *suite, const Node *rule)
{
    for (const SuiteFile *file = suite->files.items; file < suite->files.items + suite->files.count;
         file++) {
        if (strcmp(file->name, rule->file))
            continue;
        g_auto(GStrv) lines = g_strsplit(file->text, "\n", -1);
        guint first = MIN((guint)rule->line - 1, g_strv_length(lines));
        print_paragraph(stream, NARROW_MARGIN, "written in", "%s, line %d", file->name, rule->line);
        fputc('\n', stream);
        for (guint i = first;
             lines[i] && (i == first || strspn(lines[i], " ") > strspn(lines[first], " ")); i++) {
            g_autofree char *safe = text_printable(lines[i]);
            fprintf(stream, "%s\n", safe);
        }
    }
}

void catalogue_rule(FILE *stream, const Suite *suite, size_t requirement)
{
    const Requirement *rule = &suite->requirements.items[requirement];
    g_autofree char *roles = take_roles(suite, &requirement);
    print_paragraph(stream, NARROW_MARGIN, "rule", "%s", rule->id);
    print_paragraph(stream, NARROW_MARGIN, "says", "%s", rule->says);
    print_paragraph(stream, NARROW_MARGIN, "clause", "%s of %s", rule->clause,
                    *suite->document ? suite->document : suite->title);
    print_paragraph(stream, NARROW_MARGIN, "binds", "%s; %s", roles,
                    rule->advised ? "advised, so breaking it is a warning"
                                  : "required, so breaking it fails");
    if (rule->not_applicable)
        print_paragraph(stream, NARROW_MARGIN, "applies", "only if %s", rule->not_applicable);
    if (*rule->exercise)
        print_paragraph(stream, NARROW_MARGIN, "to exercise", "%s", rule->exercise);
    print_yaml(stream, suite, rule->written);
}
