#include "conformance/yaml/yaml.h"

#include "support/input.h"

#include <malloc.h>
#include <string.h>

enum { MEBIBYTE = 1024 * 1024, FILE_LIMIT = MEBIBYTE, MEMORY_LIMIT = 64 * MEBIBYTE };

void reading_init(Reading *reading)
{
    *reading = (Reading){.blocks = g_ptr_array_new_with_free_func(g_free)};
}

void reading_clear(Reading *reading)
{
    g_clear_pointer(&reading->blocks, g_ptr_array_unref);
}

void *reading_alloc(Reading *reading, size_t size)
{
    return reading_keep(reading, g_malloc0(MAX(size, 1)));
}

char *reading_keep(Reading *reading, char *text)
{
    g_ptr_array_add(reading->blocks, text);
    /* A template is compiled anew for each rule, so a small file can ask for a great deal. */
    reading->size += malloc_usable_size(text);
    if (reading->size > MEMORY_LIMIT)
        reading_fail(reading, reading->file ? &(Node){.file = reading->file} : NULL, 0,
                     "with its templates and definitions written out, this is past the limit of "
                     "%d MiB",
                     MEMORY_LIMIT / MEBIBYTE);
    return text;
}

void reading_fail(Reading *reading, const Node *node, size_t offset, const char *format, ...)
{
    if (reading->failed)
        return;
    reading->failed = true;
    va_list arguments;
    va_start(arguments, format);
    g_vsnprintf(reading->error.text, sizeof reading->error.text, format, arguments);
    va_end(arguments);
    if (node && node->line)
        error_prefix(&reading->error, "%s:%d:%zu: ", node->file, node->line,
                     (size_t)node->column + (offset ? offset + node->quoted : 0));
    else if (node)
        error_prefix(&reading->error, "%s: ", node->file);
}

void reading_unknown(Reading *reading, const Node *node, size_t offset, const char *what,
                     const char *word, const GPtrArray *known)
{
    if (reading->failed)
        return;
    g_autofree char *hint = text_suggest(word, known);
    reading_fail(reading, node, offset, "unknown %s '%.80s'; %s", what, word, hint);
}

char *yaml_read_file(const char *path, Error *error)
{
    g_autoptr(Input) input = input_open(path, error);
    return input ? input_whole_text(input, FILE_LIMIT, error) : NULL;
}

const Node *yaml_scalar(Reading *reading, const char *origin, const char *text)
{
    Node *node = READING_NEW(reading, Node, 1);
    node->text = reading_keep(reading, g_strdup(text));
    node->file = reading_keep(reading, g_strdup(origin));
    return node;
}

const Node *yaml_merge(Reading *reading, const Node *own, const Node *base, int depth)
{
    if (!own || !base)
        return own ? own : base;
    if (depth == 0 || own->kind != base->kind || own->kind == NODE_SCALAR)
        return own;
    Node *merged = READING_NEW(reading, Node, 1);
    *merged = *own;
    merged->items = READING_NEW(reading, const Node *, own->count + base->count);
    merged->keys = READING_NEW(reading, const Node *, own->count + base->count);
    for (size_t i = 0; i < own->count; i++) {
        const Node *key = own->kind == NODE_MAP ? own->keys[i] : NULL;
        merged->keys[i] = key;
        merged->items[i] =
            yaml_merge(reading, own->items[i], key ? yaml_get(base, key->text) : NULL, depth - 1);
    }
    for (size_t i = 0; i < base->count; i++) {
        const Node *key = base->kind == NODE_MAP ? base->keys[i] : NULL;
        if (!key || !yaml_get(own, key->text)) {
            merged->keys[merged->count] = key;
            merged->items[merged->count++] = base->items[i];
        }
    }
    return merged;
}

const Node *yaml_get(const Node *map, const char *key)
{
    for (size_t i = 0; map && map->kind == NODE_MAP && i < map->count; i++)
        if (!strcmp(map->keys[i]->text, key))
            return map->items[i];
    return NULL;
}

const Node *yaml_need(Reading *reading, const Node *map, const char *key)
{
    const Node *value = yaml_get(map, key);
    if (!value)
        reading_fail(reading, map, 0, "'%s' is missing here; add it", key);
    return value;
}

const char *yaml_text(Reading *reading, const Node *node)
{
    if (node && node->kind != NODE_SCALAR)
        reading_fail(reading, node, 0, "expected one value here, not a %s; quote it if it is text",
                     node->kind == NODE_MAP ? "map" : "list");
    return node ? node->text : "";
}

bool yaml_flag(Reading *reading, const Node *node)
{
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on", "0", "1"};
    const char *text = yaml_text(reading, node);
    for (size_t i = 0; i < G_N_ELEMENTS(words); i++)
        if (!g_ascii_strcasecmp(text, words[i]))
            return i % 2;
    if (node)
        reading_fail(reading, node, 0, "'%s' is neither true nor false", text);
    return false;
}

size_t yaml_entries(Reading *reading, const Node *map)
{
    if (map && map->kind != NODE_MAP && (map->count || *map->text))
        reading_fail(reading, map, 0, "expected 'key: value' entries here");
    return map && map->kind == NODE_MAP ? map->count : 0;
}

static bool is_among(const char *word, const char *words)
{
    size_t length = strlen(word);
    for (const char *at = words; length && (at = strstr(at, word)); at++)
        if ((at == words || at[-1] == ' ') && (!at[length] || at[length] == ' '))
            return !strchr(word, ' ');
    return false;
}

void yaml_keys(Reading *reading, const Node *map, const char *known)
{
    for (size_t i = 0; i < yaml_entries(reading, map); i++) {
        if (is_among(map->keys[i]->text, known))
            continue;
        g_auto(GStrv) words = g_strsplit(known, " ", -1);
        GPtrArray list = {(void **)words, g_strv_length(words)};
        reading_unknown(reading, map->keys[i], 0, "key", map->keys[i]->text, &list);
    }
}

int yaml_version(Reading *reading, const Node *root, const char *what, int newest)
{
    const Node *version = yaml_get(root, "format");
    const char *text = version ? yaml_text(reading, version) : "1";
    if (text[0] >= '1' && text[0] <= '0' + newest && !text[1])
        return text[0] - '0';
    reading_fail(reading, version, 0, "this is a format %s %s; this markspace reads format 1%s",
                 text, what, newest > 1 ? " and format 2" : "");
    return 1;
}

size_t yaml_count(const Node *node)
{
    if (!node)
        return 0;
    return node->kind == NODE_LIST ? node->count : node->kind == NODE_MAP || *node->text;
}

const Node *yaml_item(const Node *node, size_t index)
{
    return node->kind == NODE_LIST ? node->items[index] : node;
}
