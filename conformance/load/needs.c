/* What a check or a test case needs of its capture. */
#include "conformance/load/loader.h"

#include <string.h>

static const struct {
    const char *name, *fact, *lacking;
} usual_needs[] = {
    {"edges", "edges", "the source gives bytes, which have no edges to measure"},
    {"parity-bit", "parity_bit", "the source does not keep the parity bit, or never shows it set"},
    {"breaks", "breaks", "the source does not show a BREAK"},
    {"timed-breaks", "timed_breaks", "the source does not show how long a BREAK lasts"},
    {"two-wires", "two_wires", "both directions share one wire"},
};

/* "ca|cd" is met by either lead. */
static bool need_leads(Loader *loader, const char *word, Need *need)
{
    g_auto(GStrv) leads = g_strsplit(word, "|", -1);
    for (char **lead = leads; *lead; lead++) {
        const Binding *binding = scope_find(&loader->scope, *lead);
        if (!binding || binding->kind != BOUND_SOURCE)
            return false;
        const Expr *wired =
            scope_expr(&loader->scope, (Expr){.run = run_slot,
                                              .uses = USES_STATE,
                                              .index = source_slot(binding->index, SOURCE_WIRED)});
        need->met = need->met ? scope_expr(&loader->scope,
                                           (Expr){.run = run_or, .a = need->met, .b = wired})
                              : wired;
    }
    g_autofree char *names = g_strjoinv(" or ", leads);
    need->lacking =
        reading_keep(loader->reading, g_strdup_printf("the capture has no lead %s", names));
    return need->met != NULL;
}

static void load_need(Loader *loader, const Node *node, Need *need)
{
    const char *word = yaml_text(loader->reading, node);
    const Node *declared = yaml_get(loader->root, "needs"), *own = yaml_get(declared, word);
    g_autoptr(GPtrArray) known = g_ptr_array_new();
    if (own) {
        yaml_keys(loader->reading, own, "if else");
        need->met = compile_expression(&loader->scope, yaml_need(loader->reading, own, "if"),
                                       TYPE(TYPE_FLAG));
        need->lacking = load_text(loader, own, "else");
        return;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(usual_needs); i++) {
        g_ptr_array_add(known, (void *)usual_needs[i].name);
        if (!strcmp(word, usual_needs[i].name)) {
            need->met = scope_built_in(&loader->scope, usual_needs[i].fact)->expr;
            need->lacking = usual_needs[i].lacking;
            return;
        }
    }
    for (size_t i = 0; i < yaml_entries(loader->reading, declared); i++)
        g_ptr_array_add(known, (void *)declared->keys[i]->text);
    if (!need_leads(loader, word, need))
        reading_unknown(loader->reading, node, 0, "need or lead", word, known);
}

const Need *load_needs(Loader *loader, const Node *node, const Need *rest)
{
    for (size_t i = yaml_count(node); i-- > 0;) {
        Need *need = READING_NEW(loader->reading, Need, 1);
        load_need(loader, yaml_item(node, i), need);
        need->next = rest;
        rest = need;
    }
    return rest;
}
