/* YAML as a tree that remembers where each part stood. Every scalar stays text, so `no`, `on` and
 * `010` mean whatever the place that reads them expects.
 *
 * A Reading owns all that is allocated through it. Its first error sticks: after one, every call
 * is harmless and returns something empty, so a loader checks `failed` once, at the end. */
#pragma once

#include "support/error.h"

typedef enum { NODE_SCALAR, NODE_LIST, NODE_MAP } NodeKind;

typedef struct Node {
    NodeKind kind;
    const char *text; /* "" unless a scalar */
    const char *file;
    int line, column; /* line 0: not from a file */
    bool quoted;
    size_t count;
    const struct Node **items, **keys;
} Node;

typedef struct {
    GPtrArray *blocks;
    size_t size;      /* of them all; past a limit, that is the error */
    const char *file; /* the first that was parsed */
    bool failed;
    Error error;
} Reading;

void reading_init(Reading *reading);
void reading_clear(Reading *reading);
void *reading_alloc(Reading *reading, size_t size); /* zeroed */
#define READING_NEW(reading, type, count) ((type *)reading_alloc(reading, sizeof(type) * (count)))
char *reading_keep(Reading *reading, char *text); /* takes over a g_malloc'd string */

/* `offset` is the place within a scalar's text. */
void reading_fail(Reading *reading, const Node *node, size_t offset, const char *format, ...)
    G_GNUC_PRINTF(4, 5);
void reading_unknown(Reading *reading, const Node *node, size_t offset, const char *what,
                     const char *word, const GPtrArray *known);

/* The file's one document, which must be a map. */
const Node *yaml_parse(Reading *reading, const char *file, const char *text);
char *yaml_read_file(const char *path, Error *error); /* its text, to g_free */

/* A scalar that was not in a file; messages call its place `origin`. */
const Node *yaml_scalar(Reading *reading, const char *origin, const char *text);

/* Maps are merged key by key and lists are joined; otherwise `own` wins. Either may be NULL. */
const Node *yaml_merge(Reading *reading, const Node *own, const Node *base, int depth);

/* All of these take NULL for a node that is absent. */
const Node *yaml_get(const Node *map, const char *key);
const Node *yaml_need(Reading *reading, const Node *map, const char *key);
const char *yaml_text(Reading *reading, const Node *node); /* "" if absent */
bool yaml_flag(Reading *reading, const Node *node);
size_t yaml_entries(Reading *reading, const Node *map);
/* Refuses anything but a map whose keys are among `known`, which has spaces between. */
void yaml_keys(Reading *reading, const Node *map, const char *known);
/* The `format` key, or 1 if there is none. Refuses one past `newest`. */
int yaml_version(Reading *reading, const Node *root, const char *what, int newest);

/* Where a list may stand, one item by itself may too. */
size_t yaml_count(const Node *node);
const Node *yaml_item(const Node *node, size_t index);
