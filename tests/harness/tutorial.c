#include "harness/tutorial.h"

static char *read_page(const char *page)
{
    g_autofree char *path = g_build_filename(SOURCE_DIR, page, NULL);
    return read_file(path);
}

static char *blocks_of(const char *page, const char *kind)
{
    g_autofree char *whole = read_page(page), *fence = g_strdup_printf("```%s\n", kind);
    GString *text = g_string_new(NULL);
    for (const char *at = whole; (at = strstr(at, fence));) {
        at += strlen(fence);
        g_string_append_len(text, at, strstr(at, "```") - at);
    }
    return g_string_free(text, FALSE);
}

void write_blocks(const char *page, const char *kind, const char *path)
{
    g_autofree char *text = blocks_of(page, kind);
    write_file(path, text);
}

void write_tutorial_files(void)
{
    g_auto(Run) copy = run("cp \"$SOURCE\"/tests/released/{scale.yaml,slow.trace} .");
    EXPECT_STATUS(copy, 0);
}

static bool shows(const char *printed, const char *shown)
{
    g_autofree char *literal = g_regex_escape_string(shown, -1);
    g_autoptr(GString) pattern = g_string_new("\n");
    g_string_append(pattern, literal);
    g_string_replace(pattern, "\n…\n", "\n(?:.*\n)*?", 0);
    g_string_append(g_string_erase(pattern, 0, 1), "\\z");
    return g_regex_match_simple(pattern->str, printed, G_REGEX_ANCHORED, 0);
}

unsigned expect_page_output(const char *page)
{
    g_autofree char *console = blocks_of(page, "console");
    g_auto(GStrv) entries = g_regex_split_simple("^\\$ ", console, G_REGEX_MULTILINE, 0);
    unsigned count = 0;
    for (char **entry = entries; *entry && entry[1]; entry++, count++) {
        g_auto(GStrv) parts = g_strsplit(entry[1], "\n", 2);
        g_auto(Run) ran = run("{ %s; } 2>&1", parts[0]);
        EXPECT(shows(ran.out, parts[1]), "%s: %s prints:\n%s", page, parts[0], ran.out);
    }
    return count;
}

void write_altered(const char *source, const char *path, const char *from, const char *to)
{
    g_autofree char *original = read_file(source);
    g_autoptr(GString) text = g_string_new(original);
    EXPECT(g_string_replace(text, from, to, 1) == 1, "no '%s' in %s", from, source);
    write_file(path, text->str);
}
