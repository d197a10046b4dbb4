/* What the files in this folder share while they load a suite, each its own sections. Errors stick
 * in the suite's Reading (see language/yaml.h). */
#pragma once

#include "conformance/language/parser/compile.h"
#include "conformance/suite.h"

typedef struct {
    Suite *suite;
    Reading *reading;
    Scope scope;
    const SuiteRequest *request;
    const Node *root; /* with its includes merged in */
    GPtrArray *parts; /* the root of each file, in the order that they were opened */
    GPtrArray *citations;
    size_t script_steps;
} Loader;

/* Makes room for `count` items in one of the suite's lists, and takes the next. */
#define LIST_RESERVE(loader, list, count)                                                          \
    ((list).items = reading_alloc((loader)->reading, sizeof *(list).items * (count)))
#define LIST_ADD(list) (&(list).items[(list).count++])

const Node *load_files(Loader *loader);

/* Durations and characters are read in a second pass, once the lines and names are known. */
void load_options(Loader *loader, bool second_pass);
void load_messages(Loader *loader);
void load_state(Loader *loader);
void load_dialogue(Loader *loader);
void choose_samples(Loader *loader);
/* Whether the dialogue names the rule; and, once the rules are loaded, which checks it means. */
bool rule_is_cited(const Loader *loader, const char *id);
void resolve_citations(Loader *loader);
void load_pages(Loader *loader);
void load_rules(Loader *loader);
void load_texts(Loader *loader);
void load_playbook(Loader *loader);

/* Whether the options meet the map's `applies`, if it has one. */
bool load_applies(Loader *loader, const Node *map);

/* Puts the needs that `node` names in front of `rest`. */
const Need *load_needs(Loader *loader, const Node *node, const Need *rest);

/* The constant list that an option's name, or a list of numbers, stands for. */
const Table *load_number_list(Loader *loader, const Node *node);
/* The lines that `role: NAME`, a list of names, or `both` means, as bits. */
uint32_t load_roles(Loader *loader, const Node *node);
/* The text of a key that must be there. */
const char *load_text(Loader *loader, const Node *map, const char *key);

/* What the two formats' machines have in common. `modes` is a list of their names. */
void declare_machine(Loader *loader, const Node *key, const Node *listed, const Node *initially);
/* `to: here` is the caller's to settle. The moments are raised once the machine is whole. */
Step load_step(Loader *loader, int machine, const Node *spec, const char *trigger_key);
void raise_moments(Loader *loader, size_t first_step);
enum { STEP_LIMIT = 2000 };
