/* What the verdicts rest on: options, assumptions, the decision rule and the uncertainty. */
#include "reports/document/compose.h"

enum { OPTION_ROOM = 128, WAIVER_ROOM = 128 };

static void add_options(const Composer *composer)
{
    static const Column columns[] = {{"Option", 24}, {"Value", 18}, {"Basis", 12}, {"Meaning", 46}};
    const Suite *suite = composer->suite;
    guint shown = room_for(composer, suite->options.count, OPTION_ROOM);
    add_heading(composer, "Options");
    document_add(composer->document, BLOCK_PARAGRAPH,
                 (Cell){.text = "A declared value was given for this test, and a default was not. "
                                "An assumed value is a default that the standard does not settle."})
        ->keep = true;
    ADD_TABLE(composer, columns);
    for (const Option *option = suite->options.items; option < suite->options.items + shown;
         option++)
        ADD_ROW(composer, {.text = option->name, .style = STYLE_CODE}, {.text = option->value},
                {.text = option->given     ? "declared"
                         : option->found   ? "found in the capture"
                         : option->assumed ? "assumed"
                                           : "default",
                 .style = option->given || option->assumed ? STYLE_STRONG : STYLE_FAINT},
                {.text = option->says});
    admit_omission(composer, shown, suite->options.count, "options");
}

static void add_waivers(const Composer *composer)
{
    static const Column columns[] = {{"Rule", 33}, {"Reason", 67}};
    g_autoptr(GPtrArray) waived = g_ptr_array_new();
    for (size_t i = 0; i < composer->suite->requirements.count; i++)
        if (composer->result->outcomes[i].requirement->waiver)
            g_ptr_array_add(waived, &composer->result->outcomes[i]);
    if (!waived->len)
        return;
    add_heading(composer, "Waivers");
    document_add(composer->document, BLOCK_PARAGRAPH,
                 (Cell){.text = "The profile waives these rules. Each is judged and shown like any "
                                "other, but cannot make the result a fail or inconclusive."})
        ->keep = true;
    ADD_TABLE(composer, columns);
    guint shown = room_for(composer, waived->len, WAIVER_ROOM);
    for (guint i = 0; i < shown; i++) {
        const Outcome *outcome = waived->pdata[i];
        ADD_ROW(composer, {.text = outcome->requirement->id, .note = role_of(composer, outcome)},
                {.text = outcome->requirement->waiver});
    }
    admit_omission(composer, shown, waived->len, "waivers");
}

static void add_decision_rule(const Composer *composer)
{
    add_heading(composer, "Decision rule");
    add_paragraph(composer,
                  "Each measured value carries an uncertainty U, which is used as a guard band "
                  "(ILAC-G8). A limit is met if the value ± U lies wholly inside it, and broken if "
                  "wholly outside. Otherwise the verdict is inconclusive.");
    add_paragraph(
        composer,
        SAY(composer,
            "The result is a fail if a %s was broken. Otherwise it is inconclusive if such a rule "
            "could not be decided, if part of the line was not seen, or if no rule about the "
            "dialogue was exercised. Otherwise it is a pass, for the rules that were exercised and "
            "for no others.%s",
            composer->result->strict ? "required or advised rule" : "required rule",
            composer->result->captures->len > 1
                ? " A rule counts as exercised if any capture exercised it, and as broken if any "
                  "broke it."
                : ""));
}

static void add_uncertainty(const Composer *composer)
{
    const GPtrArray *captures = composer->result->captures;
    double least = INFINITY, most = 0;
    for (guint i = 0; i < captures->len; i++) {
        const CaptureRecord *record = captures->pdata[i];
        least = fmin(least, (double)record->uncertainty);
        most = fmax(most, (double)record->uncertainty);
    }
    double unit = framing_unit(&composer->suite->sources[0].framing);
    add_heading(composer, "Measurement uncertainty");
    add_paragraph(
        composer,
        SAY(composer,
            "Times are uncertain by %s± %s, which is %s %% of a unit of %s. That is a capture's "
            "sample period, or the stated latency of a source of bytes. It is a bound and not a "
            "standard deviation, and leaves out any error of the recorder's own clock. Each "
            "finding gives the uncertainty that it was judged with.",
            least < most ? "up to " : "", format_duration(most).text,
            format_number(100 * most / unit, most < unit / 100 ? 4 : 1).text,
            format_duration(unit).text));
}

void compose_conditions(const Composer *composer)
{
    const Suite *suite = composer->suite;
    add_section(composer, "2  Conditions", "conditions");
    add_options(composer);
    add_remarks(composer, "Assumptions in reading the standard", suite->assumptions.items,
                suite->assumptions.count);
    add_decision_rule(composer);
    add_waivers(composer);
    add_uncertainty(composer);
}
