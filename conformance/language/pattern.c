#include "conformance/language/pattern.h"

#include <string.h>

bool matcher_begin(Matcher *matcher, const Pattern *pattern, World *world)
{
    *matcher = (Matcher){.pattern = pattern, .next = pattern->first};
    for (int i = 0; i < pattern->capture_count; i++)
        if (isnan(matcher->captured[i] = evaluate(pattern->captures[i], world)))
            return false;
    return true;
}

Match matcher_step(Matcher *matcher, unsigned symbol)
{
    const Pattern *pattern = matcher->pattern;
    uint64_t matched = 0, next = 0;
    for (uint64_t left = matcher->next; left; left &= left - 1) {
        const Position *position = &pattern->positions[__builtin_ctzll(left)];
        if (position->capture ? matcher->captured[position->capture - 1] == symbol
                              : symbol_set_has(&position->symbols, symbol)) {
            matched |= left & -left;
            next |= position->follow;
        }
    }
    if (!matched)
        return MATCH_FAILED;
    matcher->next = next;
    return matched & pattern->last ? MATCH_WHOLE : MATCH_PARTLY;
}

void matcher_append_expected(GString *out, const Matcher *matcher, const Names *names)
{
    g_autoptr(GPtrArray) labels = g_ptr_array_new_with_free_func(g_free);
    for (uint64_t left = matcher->next; left; left &= left - 1) {
        const Position *position = &matcher->pattern->positions[__builtin_ctzll(left)];
        g_autoptr(GString) label = g_string_new(position->capture ? NULL : position->label);
        if (position->capture)
            value_append(label, TYPE_CODE, matcher->captured[position->capture - 1], names);
        g_auto(GStrv) words =
            g_strsplit(label->str, label->len > 3 && label->str[0] != '~' ? "|" : "\n", -1);
        for (char **word = words; *word; word++)
            if (!g_ptr_array_find_with_equal_func(labels, *word, g_str_equal, NULL))
                g_ptr_array_add(labels, g_strdup(*word));
    }
    for (guint i = 0; i < labels->len; i++) {
        const char *label = labels->pdata[i];
        bool negated = label[0] == '~' && label[1];
        g_string_append_printf(out, "%s%s%s",
                               i == 0                ? ""
                               : i + 1 < labels->len ? ", "
                                                     : " or ",
                               negated ? "anything but " : "", label + negated);
    }
}

bool guard_modes_allow(const Guard *guard, const World *world)
{
    for (int machine = 0; machine < MACHINE_LIMIT; machine++)
        if (guard->barred[machine] >> world->modes[machine] & 1)
            return false;
    return true;
}

bool guard_passes(const Guard *guard, World *world)
{
    return (!guard->trigger || triggered(guard->trigger, world)) &&
           guard_modes_allow(guard, world) && holds(guard->condition, world);
}
