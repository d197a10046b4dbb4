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
