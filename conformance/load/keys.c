/* Keys that several sections have. */
#include "conformance/load/loader.h"

#include <string.h>

const char *load_text(Loader *loader, const Node *map, const char *key)
{
    return yaml_text(loader->reading, yaml_need(loader->reading, map, key));
}

uint32_t load_roles(Loader *loader, const Node *node)
{
    Scope *scope = &loader->scope;
    uint32_t roles = 0;
    for (size_t i = 0; i < yaml_count(node); i++) {
        const Node *item = yaml_item(node, i);
        bool every = !strcmp(item->text, "both") || !strcmp(item->text, "either");
        double role = every ? NAN : compile_constant(scope, item, scope->line_type, NAN);
        for (int line = 0; line < scope->line_count; line++)
            roles |= (uint32_t)(every || role == word_value(scope->line_type.words[line])) << line;
    }
    if (node && !roles)
        reading_fail(loader->reading, node, 0, "expected a line's name, or both");
    return roles;
}

bool load_applies(Loader *loader, const Node *map)
{
    return is_true(compile_constant(&loader->scope, yaml_get(map, "applies"), TYPE(TYPE_FLAG), 1));
}
