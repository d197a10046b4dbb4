/* Which characters a dialogue tells apart, so that a faulty one need be tried as only one of each.
 */
#include "conformance/load/loader.h"

#include <string.h>

/* Gives a new number to each part that `set` cuts off a class. */
static void split_classes(unsigned class_of[CHARACTER_VALUES], unsigned count, const SymbolSet *set)
{
    unsigned renumbered[2 * CHARACTER_VALUES], classes = 0;
    memset(renumbered, 0, 2 * count * sizeof *renumbered);
    for (unsigned value = 0; value < count; value++) {
        unsigned *part = &renumbered[2 * class_of[value] + symbol_set_has(set, value)];
        *part = *part ? *part : ++classes;
        class_of[value] = *part - 1;
    }
}

static void split_by_trigger(unsigned *class_of, unsigned count, const Trigger *trigger)
{
    for (; trigger; trigger = trigger->next)
        if (trigger->length)
            split_classes(class_of, count, &trigger->run[trigger->length - 1].symbols);
}

void choose_samples(Loader *loader)
{
    Suite *suite = loader->suite;
    unsigned class_of[CHARACTER_VALUES] = {0}, count = 0;
    for (int line = 0; line < suite->line_count; line++)
        count = MAX(count, 1U << suite->sources[line].framing.bits);
    for (const Step *step = suite->steps.items; step < suite->steps.items + suite->steps.count;
         step++) {
        split_by_trigger(class_of, count, step->guard.trigger);
        for (int i = 0; step->pattern && i < step->pattern->count; i++)
            split_classes(class_of, count, &step->pattern->positions[i].symbols);
    }
    for (size_t i = 0; i < suite->page_rows.count; i++)
        split_by_trigger(class_of, count, suite->page_rows.items[i].guard.trigger);
    LIST_RESERVE(loader, suite->samples, count);
    for (unsigned value = 0; value < count; value++)
        if (class_of[value] == suite->samples.count)
            *LIST_ADD(suite->samples) = value;
}
