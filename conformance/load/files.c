/* Finds a suite's text, and merges in the parts that it includes. */
#include "conformance/load/loader.h"
#include "support/input.h"

#include <string.h>

enum { FILE_LIMIT = 32, NEWEST_FORMAT = 2 };

#define MAIN_FILE "/suite.yaml"
/* What a format 1 suite can include, as it was released. */
#define FROZEN "format-1/"

#define SECTIONS                                                                                   \
    "format name title document include options refuse characters lines leads classes define "     \
    "actions variables pages opens needs templates rules untestable assumptions texts "            \
    "procedures devices tests one_wire "
static const char *const sections[] = {NULL, SECTIONS "state",
                                       SECTIONS "dialogue aliases embedded messages check_values"};

GPtrArray *built_in_suites(void)
{
    GPtrArray *names = g_ptr_array_new_with_free_func(g_free);
    for (const BuiltInFile *file = built_in_files; file->name; file++)
        if (g_str_has_suffix(file->name, MAIN_FILE))
            g_ptr_array_add(names, g_strndup(file->name, strlen(file->name) - strlen(MAIN_FILE)));
    return names;
}

const BuiltInFile *built_in_part(const char *name, int format)
{
    static const char *const endings[] = {"", ".yaml", MAIN_FILE};
    for (size_t i = 0; i < G_N_ELEMENTS(endings); i++) {
        g_autofree char *full = g_strconcat(format == 1 ? FROZEN : "", name, endings[i], NULL);
        for (const BuiltInFile *file = built_in_files; file->name; file++)
            if (!g_ascii_strcasecmp(file->name, full))
                return file;
    }
    return NULL;
}

static const char *shown_name(const BuiltInFile *file)
{
    return file->name + (g_str_has_prefix(file->name, FROZEN) ? strlen(FROZEN) : 0);
}

/* An entry of the suite's own replaces the part's, except that a page's moves go before the part's.
 */
static const Node *merge_part(Reading *reading, const Node *own, const Node *part)
{
    const Node *merged = yaml_merge(reading, own, part, 2);
    for (size_t i = 0; own && part && i < own->count; i++)
        if (!strcmp(own->keys[i]->text, "pages"))
            merged->items[i] = yaml_merge(reading, own->items[i], yaml_get(part, "pages"), 3);
    return merged;
}

/* Where a file's includes are looked for first. */
typedef struct {
    const char *path;
    bool built_in;
} Folder;

static const Node *load_part(Loader *loader, const Node *place, Folder folder);

static const Node *with_includes(Loader *loader, const Node *root, Folder folder)
{
    Reading *reading = loader->reading;
    int format = yaml_version(reading, root, "suite", NEWEST_FORMAT);
    if (!loader->parts->len)
        loader->scope.format = loader->suite->format = format;
    if (root && !yaml_get(root, "format"))
        reading_fail(reading, root, 0, "a suite starts with 'format: %d'; add that",
                     loader->parts->len ? loader->suite->format : NEWEST_FORMAT);
    if (format != loader->suite->format)
        reading_fail(reading, root, 0, "a format %d suite cannot include this format %d file",
                     loader->suite->format, format);
    yaml_keys(reading, root, sections[format]);
    g_ptr_array_add(loader->parts, (void *)root);
    const Node *parts = yaml_get(root, "include");
    for (size_t i = 0; i < yaml_count(parts) && !reading->failed; i++)
        root = merge_part(reading, root, load_part(loader, yaml_item(parts, i), folder));
    return root;
}

static const Node *load_file(Loader *loader, const Node *place, const char *path,
                             const BuiltInFile *built_in)
{
    Reading *reading = loader->reading;
    Suite *suite = loader->suite;
    for (size_t i = 0; i < suite->files.count; i++)
        if (!strcmp(suite->files.items[i].name, path))
            return NULL;
    if (suite->files.count == FILE_LIMIT)
        reading_fail(reading, place, 0, "includes more files than the limit of %d", FILE_LIMIT);
    Error error;
    const char *text =
        built_in ? built_in->text : reading_keep(reading, yaml_read_file(path, &error));
    if (!text)
        reading_fail(reading, place, 0, "%s", error.text);
    if (reading->failed)
        return NULL;
    *LIST_ADD(suite->files) =
        (SuiteFile){reading_keep(reading, g_strdup(path)), reading_keep(reading, sha256_text(text)),
                    text, place ? place->text : NULL};
    g_autofree char *folder = g_path_get_dirname(path);
    return with_includes(loader, yaml_parse(reading, path, text), (Folder){folder, built_in});
}

static void refuse_part(Loader *loader, const Node *place)
{
    g_autoptr(GPtrArray) known = g_ptr_array_new();
    for (const BuiltInFile *file = built_in_files; file->name; file++)
        if (g_str_has_prefix(file->name, FROZEN) == (loader->suite->format == 1))
            g_ptr_array_add(known, (void *)shown_name(file));
    reading_unknown(loader->reading, place, 0, "file or built-in part", place->text, known);
}

/* A file beside the suite comes before a built-in part, so that a copy can change one. */
static const Node *load_part(Loader *loader, const Node *place, Folder folder)
{
    const char *name = yaml_text(loader->reading, place);
    const Node *embedded = yaml_get(yaml_get(loader->parts->pdata[0], "embedded"), name);
    if (embedded)
        return g_ptr_array_find(loader->parts, embedded, NULL)
                   ? NULL
                   : with_includes(loader, embedded, folder);
    g_autofree char *path =
        g_path_is_absolute(name) ? g_strdup(name) : g_build_filename(folder.path, name, NULL);
    g_autofree char *with_extension = g_strconcat(path, ".yaml", NULL);
    const char *own = g_file_test(path, G_FILE_TEST_IS_REGULAR) ? path : with_extension;
    if (!folder.built_in && g_file_test(own, G_FILE_TEST_IS_REGULAR))
        return load_file(loader, place, own, NULL);
    const BuiltInFile *built_in =
        folder.built_in ? built_in_part(path, loader->suite->format) : NULL;
    if (built_in || (built_in = built_in_part(name, loader->suite->format)))
        return load_file(loader, place, shown_name(built_in), built_in);
    refuse_part(loader, place);
    return NULL;
}

const Node *load_files(Loader *loader)
{
    const char *name = loader->request->suite;
    LIST_RESERVE(loader, loader->suite->files, FILE_LIMIT);
    const BuiltInFile *built_in = strpbrk(name, "/.") ? NULL : built_in_part(name, NEWEST_FORMAT);
    if (built_in || strpbrk(name, "/.") || g_file_test(name, G_FILE_TEST_IS_REGULAR))
        return load_file(loader, NULL, built_in ? built_in->name : name, built_in);
    g_autoptr(GPtrArray) known = built_in_suites();
    reading_unknown(loader->reading, NULL, 0, "suite", name, known);
    return NULL;
}

char *suite_standalone_text(const Suite *suite)
{
    GString *text = g_string_new(suite->files.items[0].text);
    if (suite->format == 1 || suite->files.count == 1)
        return g_string_free(text, FALSE);
    /* A copy that already has the section ends with it. */
    if (!strstr(text->str, "\nembedded:"))
        g_string_append(text, "\n# The files that `include` names.\nembedded:\n");
    for (size_t i = 1; i < suite->files.count; i++) {
        text_append_json(g_string_append(text, "\n  "), suite->files.items[i].included_as);
        g_string_append(text, ":\n");
        g_auto(GStrv) lines = g_strsplit(suite->files.items[i].text, "\n", -1);
        for (char **line = lines; *line; line++)
            if (strcmp(*line, "---") && (**line || line[1]))
                g_string_append_printf(text, "%s%s\n", **line ? "    " : "", *line);
    }
    return g_string_free(text, FALSE);
}
