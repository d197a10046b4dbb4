/* Finds a suite's text, and merges in the parts that it includes. */
#include "conformance/load/loader.h"
#include "support/input.h"

#include <string.h>

enum { FILE_LIMIT = 32 };

static const char sections[] = "format name title document include options refuse characters lines "
                               "leads classes define actions variables state pages opens one_wire "
                               "needs templates rules untestable assumptions texts procedures "
                               "devices tests";

GPtrArray *built_in_suites(void)
{
    GPtrArray *names = g_ptr_array_new_with_free_func(g_free);
    for (const BuiltInFile *file = built_in_files; file->name; file++)
        if (!strchr(file->name, '/'))
            g_ptr_array_add(names, g_strndup(file->name, strlen(file->name) - strlen(".yaml")));
    return names;
}

static const BuiltInFile *find_built_in(const char *name)
{
    g_autofree char *with_extension = g_strconcat(name, ".yaml", NULL);
    for (const BuiltInFile *file = built_in_files; file->name; file++)
        if (!g_ascii_strcasecmp(file->name, name) ||
            !g_ascii_strcasecmp(file->name, with_extension))
            return file;
    return NULL;
}

static const Node *load_file(Loader *loader, const Node *place, const char *path,
                             const BuiltInFile *built_in);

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

/* A file beside the suite comes before a built-in part, so that a copy can change one. */
static const Node *load_part(Loader *loader, const Node *place, const char *folder)
{
    const char *name = yaml_text(loader->reading, place);
    g_autofree char *path =
        !folder || g_path_is_absolute(name) ? g_strdup(name) : g_build_filename(folder, name, NULL);
    g_autofree char *with_extension = g_strconcat(path, ".yaml", NULL);
    const char *own = g_file_test(path, G_FILE_TEST_IS_REGULAR) ? path : with_extension;
    if (folder && g_file_test(own, G_FILE_TEST_IS_REGULAR))
        return load_file(loader, place, own, NULL);
    const BuiltInFile *built_in = find_built_in(name);
    if (built_in)
        return load_file(loader, place, built_in->name, built_in);
    g_autoptr(GPtrArray) known = g_ptr_array_new();
    for (const BuiltInFile *file = built_in_files; file->name; file++)
        g_ptr_array_add(known, (void *)file->name);
    reading_unknown(loader->reading, place, 0, "file or built-in part", name, known);
    return NULL;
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
    *LIST_ADD(suite->files) = (SuiteFile){reading_keep(reading, g_strdup(path)),
                                          reading_keep(reading, sha256_text(text)), text};
    const Node *root = yaml_parse(reading, path, text);
    yaml_version(reading, root, "suite");
    yaml_keys(reading, root, sections);
    if (root && !yaml_get(root, "format"))
        reading_fail(reading, root, 0, "a suite starts with 'format: 1'; add that");
    g_autofree char *folder = built_in ? NULL : g_path_get_dirname(path);
    const Node *parts = yaml_get(root, "include");
    for (size_t i = 0; i < yaml_count(parts); i++)
        root = merge_part(reading, root, load_part(loader, yaml_item(parts, i), folder));
    return root;
}

const Node *load_files(Loader *loader)
{
    const char *name = loader->request->suite;
    LIST_RESERVE(loader, loader->suite->files, FILE_LIMIT);
    const BuiltInFile *built_in = strpbrk(name, "/.") ? NULL : find_built_in(name);
    if (built_in || strpbrk(name, "/.") || g_file_test(name, G_FILE_TEST_IS_REGULAR))
        return load_file(loader, NULL, built_in ? built_in->name : name, built_in);
    g_autoptr(GPtrArray) known = built_in_suites();
    reading_unknown(loader->reading, NULL, 0, "suite", name, known);
    return NULL;
}
