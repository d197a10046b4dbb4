#include "harness/tutorial.h"

static void write_blocks(const char *page, const char *fence, const char *path)
{
    g_autoptr(GString) text = g_string_new(NULL);
    for (const char *at = page; (at = strstr(at, fence));) {
        at += strlen(fence);
        g_string_append_len(text, at, strstr(at, "```") - at);
    }
    write_file(path, text->str);
}

void write_tutorial_files(void)
{
    g_autofree char *page = read_file(SOURCE_DIR "/docs/suite-tutorial.md");
    write_blocks(page, "```yaml\n", "scale.yaml");
    write_blocks(page, "```trace\n", "slow.trace");
}

void write_altered(const char *source, const char *path, const char *from, const char *to)
{
    g_autofree char *original = read_file(source);
    g_autoptr(GString) text = g_string_new(original);
    EXPECT(g_string_replace(text, from, to, 1) == 1, "no '%s' in %s", from, source);
    write_file(path, text->str);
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
