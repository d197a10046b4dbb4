#include "reports/catalogue/graph.h"

/* Mermaid reads punctuation as syntax, and takes any character as #CODE;. */
static void append_label(GString *out, const char *text)
{
    for (const char *c = text; *c; c = g_utf8_next_char(c)) {
        gunichar letter = g_utf8_get_char(c);
        if (g_unichar_isspace(letter))
            g_string_append_c(out, ' ');
        else if (letter < 0x80 && (g_ascii_isalnum(*c) || strchr("_-.,|()*+?~/", *c)))
            g_string_append_c(out, *c);
        else
            g_string_append_printf(out, "#%u;", letter);
    }
}

static bool is_drawn(const Step *step)
{
    return step->to > 0 && !step->breaks && !step_is_ruled_out(step);
}

/* Mode 0 stands for every state. */
static bool leaves(const Suite *suite, const Step *step, int mode)
{
    uint64_t all = suite->machines[step->machine].reachable;
    uint64_t from = all & ~step->guard.barred[step->machine];
    return from == all && (all & (all - 1)) ? !mode : from >> mode & 1;
}

static char *label_between(const Suite *suite, const Machine *machine, int from, int to)
{
    g_autoptr(GPtrArray) cues = g_ptr_array_new_with_free_func(g_free);
    for (size_t i = 0; i < machine->step_count; i++) {
        const Step *step = &suite->steps.items[machine->first_step + i];
        if (step->to != to || !is_drawn(step) || !leaves(suite, step, from))
            continue;
        g_autoptr(GString) cue = g_string_new(step->cue ? NULL : "after ");
        append_label(cue, step->cue ? step->cue->text : yaml_get(step->written, "after")->text);
        if (!g_ptr_array_find_with_equal_func(cues, cue->str, g_str_equal, NULL))
            g_ptr_array_add(cues, g_strdup(cue->str));
    }
    g_ptr_array_add(cues, NULL);
    return g_strjoinv("<br>", (char **)cues->pdata);
}

/* Names may hold what an identifier may not, so a state is known by its numbers. */
static void print_machine(FILE *stream, const Suite *suite, int index)
{
    const Machine *machine = &suite->machines[index];
    char letter = (char)('a' + index);
    bool has_shared = false;
    for (int mode = 1; mode <= machine->state_count; mode++) {
        g_autoptr(GString) name = g_string_new(NULL);
        append_label(name, machine->states[mode].name);
        if (machine->reachable >> mode & 1)
            fprintf(stream, "    %c%d: %s\n", letter, mode, name->str);
    }
    fprintf(stream, "    [*] --> %c%d\n", letter, suite->first_modes[index]);
    for (int from = 0; from <= machine->state_count; from++) {
        for (int to = 1; to <= machine->state_count; to++) {
            g_autofree char *label = label_between(suite, machine, from, to);
            if (*label)
                fprintf(stream, "    %c%d --> %c%d: %s\n", letter, from, letter, to, label);
            has_shared |= *label && !from;
        }
    }
    if (has_shared)
        fprintf(stream, "    %c0: any state\n", letter);
}

void print_graph(FILE *stream, const Suite *suite)
{
    fputs("stateDiagram-v2\n", stream);
    for (int machine = 0; machine < suite->machine_count; machine++)
        if (suite->machines[machine].state_count)
            print_machine(stream, suite, machine);
}
