#include "reports/viewer/html.h"

#include "conformance/suite.h"

extern const BuiltInFile viewer_files[];

static const char *file_called(const char *name)
{
    const BuiltInFile *file = viewer_files;
    while (strcmp(file->name, name) != 0)
        file++;
    return file->text;
}

/* Each module is a data: address. A relative import cannot start from one, so they go by their
 * file names, which therefore differ from folder to folder too. */
static void write_modules(FILE *stream)
{
    g_autoptr(GRegex) folder = g_regex_new(" from \"\\.[^\"]*/", 0, 0, NULL);
    const char *between = "";
    fputs("<script type=\"importmap\">{\"imports\": {", stream);
    for (const BuiltInFile *file = viewer_files; file->name; file++) {
        if (!g_str_has_suffix(file->name, ".js"))
            continue;
        g_autofree char *name = g_path_get_basename(file->name);
        g_autofree char *source =
            g_regex_replace_literal(folder, file->text, -1, 0, " from \"viewer/", 0, NULL);
        g_autofree char *named = g_strconcat(source, "//# sourceURL=", file->name, NULL);
        g_autofree char *encoded = g_base64_encode((const guchar *)named, strlen(named));
        fprintf(stream, "%s\n\"viewer/%s\": \"data:text/javascript;charset=utf-8;base64,%s\"",
                between, name, encoded);
        between = ",";
    }
    fputs("}}</script>\n<script type=\"module\">import \"viewer/main.js\";</script>\n", stream);
}

/* Without a "<", no text can end the element that the JSON stands in. */
static int write_escaped(const char *text, size_t size, void *stream)
{
    for (const char *bracket; (bracket = memchr(text, '<', size));) {
        fwrite(text, 1, (size_t)(bracket - text), stream);
        fputs("\\u003c", stream);
        size -= (size_t)(bracket + 1 - text);
        text = bracket + 1;
    }
    fwrite(text, 1, size, stream);
    return 0;
}

void write_viewer_html(const json_t *manifest, FILE *stream)
{
    g_auto(GStrv) parts =
        g_regex_split_simple("<!-- (?:style|scripts) -->", file_called("index.html"), 0, 0);
    fprintf(stream, "%s<style>\n%s</style>%s", parts[0], file_called("style.css"), parts[1]);
    fputs("<script type=\"application/json\" id=\"data\">", stream);
    json_dump_callback(manifest, write_escaped, stream, JSON_COMPACT);
    fputs("</script>\n", stream);
    write_modules(stream);
    fputs(parts[2], stream);
}
