/* Every rule with its verdict, and at the end, those that got none. */
#include "reports/document/compose.h"

enum { RULE_ROOM = 400 };

static int by_gravity(const void *a, const void *b)
{
    return (int)(*(const Outcome *const *)b)->verdict - (int)(*(const Outcome *const *)a)->verdict;
}

static int by_clause(const void *a, const void *b)
{
    return compare_clauses(*(const Outcome *const *)a, *(const Outcome *const *)b);
}

static GPtrArray *select_outcomes(const Result *result, bool under_test)
{
    GPtrArray *outcomes = g_ptr_array_new();
    for (size_t i = 0; i < result->suite->requirements.count; i++)
        if (result_counts(result, &result->outcomes[i]) == under_test)
            g_ptr_array_add(outcomes, &result->outcomes[i]);
    return outcomes;
}

static Cell worst_cell(const Composer *composer, const Measurement *worst)
{
    if (!worst->unit)
        return (Cell){0};
    return (Cell){.text = SAY(composer, "%s%s", worst->at_least ? "over " : "",
                              measurement_quantity(worst, worst->value).text),
                  .note = document_keep(composer->document, measurement_limits(worst))};
}

/* What was still going on when it was last seen has no margin to state. */
static Cell margin_cell(const Composer *composer, const Measurement *worst)
{
    double margin = round(measurement_margin(worst) * 1e6) / 1e6;
    if (isnan(margin))
        return (Cell){0};
    if (worst->at_least)
        return (Cell){.text = margin <= 0 ? "exceeded" : "unknown"};
    return (Cell){
        .text = SAY(composer, "%s%s",
                    margin < 0   ? "−"
                    : margin > 0 ? "+"
                                 : "",
                    measurement_quantity(worst, fabs(margin)).text),
        .note = worst->uncertainty > 0
                    ? SAY(composer, "± %s", measurement_quantity(worst, worst->uncertainty).text)
                    : NULL};
}

static Cell verdict_cell(const Composer *composer, const Outcome *outcome)
{
    Cell cell = {.badge = verdict_badge(outcome->verdict)};
    if (outcome->checked)
        cell.note = counted(composer, outcome->checked, "check");
    if (outcome->broken)
        cell.note =
            SAY(composer, "%s, %s broken", cell.note, counted(composer, outcome->broken, NULL));
    if (outcome->undecided)
        cell.note = SAY(composer, "%s, %s undecided", cell.note,
                        counted(composer, outcome->undecided, NULL));
    if (outcome->requirement->waiver)
        cell.note = SAY(composer, "%s%swaived: %s", cell.note ? cell.note : "",
                        cell.note ? "; " : "", outcome->requirement->waiver);
    if (outcome->called_off)
        cell.note = SAY(composer, "%s%s%s begun but not judged", cell.note ? cell.note : "",
                        cell.note ? "; " : "", counted(composer, outcome->called_off, NULL));
    return cell;
}

static const char *citations(const Composer *composer, const Outcome *outcome)
{
    const char *text = "";
    for (guint i = 0; i < composer->items->len; i++)
        if (g_array_index(composer->items, Item, i).outcome == outcome)
            text = SAY(composer, "%s%s %u", text, *text ? "," : " · finding", i + 1);
    return text;
}

/* A rule with no verdict shows no value: one from the part that was seen would suggest a pass. */
static void add_rule(const Composer *composer, const Outcome *outcome)
{
    const Requirement *requirement = outcome->requirement;
    g_autofree char *absence = describe_absence(outcome);
    ADD_ROW(
        composer, {.text = requirement->clause},
        {.text = requirement->says,
         .note = SAY(composer, "%s · %s · %s%s", requirement->id, role_of(composer, outcome),
                     requirement->advised ? "advised" : "required", citations(composer, outcome))});
    if (absence)
        ADD_ROW(composer,
                {.badge = verdict_badge(outcome->verdict), .note = absence, .spills = true}, {0},
                {0});
    else
        ADD_ROW(composer, verdict_cell(composer, outcome), worst_cell(composer, &outcome->worst),
                margin_cell(composer, &outcome->worst));
}

static void add_rule_table(const Composer *composer, GPtrArray *outcomes)
{
    static const Column columns[] = {
        {"Clause", 10}, {"Rule", 42}, {"Verdict", 19}, {"Worst, limit", 16}, {"Margin", 13}};
    guint count = outcomes->len, shown = room_for(composer, count, RULE_ROOM);
    g_ptr_array_sort(outcomes, by_gravity);
    g_ptr_array_set_size(outcomes, (int)shown);
    g_ptr_array_sort(outcomes, by_clause);
    ADD_TABLE(composer, columns);
    for (guint i = 0; i < shown; i++)
        add_rule(composer, outcomes->pdata[i]);
    admit_omission(composer, shown, count, "rules, the least grave first");
}

void compose_rules(const Composer *composer)
{
    g_autoptr(GPtrArray) own = select_outcomes(composer->result, true);
    g_autoptr(GPtrArray) others = select_outcomes(composer->result, false);
    add_section(composer, "3  Rules", "rules");
    document_add(composer->document, BLOCK_PARAGRAPH,
                 (Cell){.text = "In order of clause. The worst value is the one that came nearest "
                                "to its limit, or went furthest past it. The margin is how far "
                                "inside the limit it lay, and is negative outside. Fill characters "
                                "are counted and need no clock, so they can pass with no margin."})
        ->keep = true;
    add_rule_table(composer, own);
    if (!others->len)
        return;
    add_heading(composer, "Not under test");
    document_add(composer->document, BLOCK_PARAGRAPH,
                 (Cell){.text = "These rules bind the other equipment on the line. They have no "
                                "part in the result."})
        ->keep = true;
    add_rule_table(composer, others);
}

static void add_unseen(const Composer *composer, Verdict verdict, const char *title)
{
    g_autoptr(GPtrArray) outcomes = select_outcomes(composer->result, true);
    GString *names = g_string_new(NULL);
    guint count = 0;
    g_ptr_array_sort(outcomes, by_clause);
    for (guint i = 0; i < outcomes->len; i++) {
        const Outcome *outcome = outcomes->pdata[i];
        if (outcome->verdict == verdict)
            g_string_append_printf(names, "%s%s (%s)", count++ ? ", " : "",
                                   outcome->requirement->id, role_of(composer, outcome));
    }
    const char *list = document_keep(composer->document, g_string_free(names, FALSE));
    document_field(composer->document, title,
                   (Cell){.text = count ? counted(composer, count, "rule") : "none", .note = list});
}

void compose_untested(const Composer *composer)
{
    const Suite *suite = composer->suite;
    add_section(composer, "6  What was not tested", "untested");
    document_add(composer->document, BLOCK_PARAGRAPH,
                 (Cell){.text = "Nothing here has passed. Section 3 says what each of these rules "
                                "needs in order to be tested."})
        ->keep = true;
    add_unseen(composer, VERDICT_NOT_EXERCISED, "Not exercised");
    add_unseen(composer, VERDICT_NOT_OBSERVABLE, "Not observable");
    add_remarks(composer, "Parts of the standard that the suite cannot test",
                suite->untestable.items, suite->untestable.count);
}
