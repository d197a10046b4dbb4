/* Builds the tree from libyaml's events. */
#include "conformance/yaml/yaml.h"

#include <string.h>
#include <yaml.h>

/* Aliases count at their full size, so that a small file cannot stand for a huge one. */
enum { DEPTH_LIMIT = 32, NODE_LIMIT = 200000, ENTRY_LIMIT = 2000, TEXT_PER_NODE = 64 };

/* libyaml 0.2.2, as in Ubuntu 22.04, ends plain text between braces at a `?`, and patterns have
 * them. So one that follows other text passes through it as this noncharacter. */
#define HIDDEN_QUESTION_MARK "\uFDD0"

typedef struct {
    const Node *node;
    size_t size;
    int height;
} Anchor;

typedef struct {
    Reading *reading;
    const char *file;
    yaml_parser_t parser;
    yaml_event_t event;
    GHashTable *anchors;
    size_t nodes;
    int deepest;
} Parse;

static Node place(const Parse *parse, yaml_mark_t mark)
{
    return (Node){.text = "",
                  .file = parse->file,
                  .line = (int)mark.line + 1,
                  .column = (int)mark.column + 1};
}

static bool advance(Parse *parse)
{
    yaml_event_delete(&parse->event);
    if (parse->reading->failed || yaml_parser_parse(&parse->parser, &parse->event))
        return !parse->reading->failed;
    const yaml_parser_t *parser = &parse->parser;
    Node at = place(parse, parser->problem_mark);
    reading_fail(parse->reading, &at, 0,
                 "not valid YAML: %s%s%s; indent with spaces, and quote text that has : # or {",
                 parser->problem ? parser->problem : "unreadable", parser->context ? " " : "",
                 parser->context ? parser->context : "");
    return false;
}

static const Node *read_node(Parse *parse, int depth);

static const Node **keep_nodes(Parse *parse, GPtrArray *nodes)
{
    return (const Node **)reading_keep(parse->reading, (char *)g_ptr_array_free(nodes, FALSE));
}

static void check_key(Parse *parse, const Node *key, const GPtrArray *earlier)
{
    if (key->kind != NODE_SCALAR)
        reading_fail(parse->reading, key, 0, "a key must be plain text; quote it");
    if (earlier->len == ENTRY_LIMIT)
        reading_fail(parse->reading, key, 0, "more keys than the limit of %d", ENTRY_LIMIT);
    for (guint i = 0; i < earlier->len; i++) {
        const Node *twin = earlier->pdata[i];
        if (!strcmp(twin->text, key->text))
            reading_fail(parse->reading, key, 0, "'%s' is already given on line %d; keep one",
                         key->text, twin->line);
    }
}

static void read_children(Parse *parse, Node *node, int depth)
{
    GPtrArray *keys = g_ptr_array_new(), *items = g_ptr_array_new();
    while (advance(parse) && parse->event.type != YAML_SEQUENCE_END_EVENT &&
           parse->event.type != YAML_MAPPING_END_EVENT) {
        const Node *child = read_node(parse, depth + 1);
        if (node->kind == NODE_MAP) {
            check_key(parse, child, keys);
            if (!advance(parse))
                break;
            g_ptr_array_add(keys, (void *)child);
            child = read_node(parse, depth + 1);
        }
        g_ptr_array_add(items, (void *)child);
    }
    node->count = items->len;
    node->keys = keep_nodes(parse, keys);
    node->items = keep_nodes(parse, items);
}

static bool within_limits(Parse *parse, const Node *node, size_t size, int depth)
{
    parse->nodes += size;
    parse->deepest = MAX(parse->deepest, depth);
    if (depth > DEPTH_LIMIT)
        reading_fail(parse->reading, node, 0, "nests deeper than the limit of %d", DEPTH_LIMIT);
    if (parse->nodes > NODE_LIMIT)
        reading_fail(parse->reading, node, 0,
                     "more than the limit of %d values, aliases written out", NODE_LIMIT);
    return !parse->reading->failed;
}

static const Node *follow_alias(Parse *parse, const Node *node, int depth)
{
    const char *name = (const char *)parse->event.data.alias.anchor;
    const Anchor *anchor = g_hash_table_lookup(parse->anchors, name);
    if (!anchor)
        reading_fail(parse->reading, node, 0,
                     "no &%s stands before this; quote text that starts with *", name);
    return anchor && within_limits(parse, node, anchor->size, depth + anchor->height) ? anchor->node
                                                                                      : node;
}

static char *scalar_text(const yaml_event_t *event)
{
    g_auto(GStrv) pieces =
        g_strsplit((const char *)event->data.scalar.value, HIDDEN_QUESTION_MARK, -1);
    return g_strchomp(g_strjoinv("?", pieces));
}

static const Node *read_node(Parse *parse, int depth)
{
    const yaml_event_t *event = &parse->event;
    Node *node = READING_NEW(parse->reading, Node, 1);
    *node = place(parse, event->start_mark);
    if (event->type == YAML_ALIAS_EVENT)
        return follow_alias(parse, node, depth);
    size_t before = parse->nodes;
    size_t length = event->type == YAML_SCALAR_EVENT ? event->data.scalar.length : 0;
    if (!within_limits(parse, node, 1 + length / TEXT_PER_NODE, depth))
        return node;
    /* The three kinds of event begin alike, with an anchor and a tag. */
    g_autofree char *anchor = g_strdup((const char *)event->data.scalar.anchor);
    if (event->data.scalar.tag)
        reading_fail(parse->reading, node, 0,
                     "tags are not used here; quote text that starts with !");
    if (event->type == YAML_SCALAR_EVENT) {
        node->text = reading_keep(parse->reading, scalar_text(event));
        node->quoted = event->data.scalar.style != YAML_PLAIN_SCALAR_STYLE;
    } else {
        node->kind = event->type == YAML_MAPPING_START_EVENT ? NODE_MAP : NODE_LIST;
        read_children(parse, node, depth);
    }
    if (anchor) {
        Anchor kept = {node, parse->nodes - before, node->count ? parse->deepest - depth : 0};
        g_hash_table_insert(parse->anchors, g_steal_pointer(&anchor),
                            g_memdup2(&kept, sizeof kept));
    }
    return node;
}

static const Node *read_document(Parse *parse)
{
    const Node *root = NULL;
    while (advance(parse) && parse->event.type != YAML_STREAM_END_EVENT) {
        if (parse->event.type != YAML_DOCUMENT_START_EVENT || !advance(parse))
            continue;
        const Node *document = read_node(parse, 0);
        if (root && yaml_count(document))
            reading_fail(parse->reading, document, 0, "a second document; keep one to a file");
        root = root ? root : document;
    }
    Node top = {.file = parse->file, .line = 1, .column = 1};
    if (!root || root->kind != NODE_MAP)
        reading_fail(parse->reading, root ? root : &top, 0, "expected 'key: value' entries here");
    return root;
}

/* Text that was pasted from a page has no-break spaces, which look like any other. */
static char *with_plain_spaces(const char *text)
{
    g_auto(GStrv) pieces = g_strsplit(text, "\u00A0", -1);
    return g_strjoinv(" ", pieces);
}

static char *with_hidden_question_marks(const char *text)
{
    GString *out = g_string_new(NULL);
    for (const char *mark; (mark = strchr(text, '?')); text = mark + 1) {
        g_string_append_len(out, text, mark - text);
        bool follows_text = out->len && !strchr(" \t\r\n{[,", out->str[out->len - 1]);
        g_string_append(out, follows_text ? HIDDEN_QUESTION_MARK : "?");
    }
    return g_string_free(g_string_append(out, text), FALSE);
}

const Node *yaml_parse(Reading *reading, const char *file, const char *text)
{
    Parse parse = {.reading = reading,
                   .file = reading_keep(reading, g_strdup(file)),
                   .anchors = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free)};
    reading->file = reading->file ? reading->file : parse.file;
    yaml_parser_initialize(&parse.parser);
    g_autofree char *spaced = with_plain_spaces(text), *plain = with_hidden_question_marks(spaced);
    yaml_parser_set_input_string(&parse.parser, (const unsigned char *)plain, strlen(plain));
    const Node *root = read_document(&parse);
    yaml_event_delete(&parse.event);
    yaml_parser_delete(&parse.parser);
    g_hash_table_unref(parse.anchors);
    return reading->failed ? NULL : root;
}
