/* The headings, tables and phrases that every section is made of. */
#include "reports/document/compose.h"

#include <inttypes.h>
#include <string.h>

enum { REMARK_ROOM = 100 };

void add_section(const Composer *composer, const char *title, const char *anchor)
{
    document_add(composer->document, BLOCK_SECTION, (Cell){.text = title, .anchor = anchor});
}

void add_heading(const Composer *composer, const char *title)
{
    document_add(composer->document, BLOCK_HEADING, (Cell){.text = title});
}

void add_paragraph(const Composer *composer, const char *text)
{
    document_add(composer->document, BLOCK_PARAGRAPH, (Cell){.text = text});
}

void add_field(const Composer *composer, const char *name, const char *value)
{
    document_field(composer->document, name,
                   value ? (Cell){.text = value}
                         : (Cell){.text = "not stated", .style = STYLE_FAINT});
}

void add_cells(const Composer *composer, const Cell *cells, size_t count)
{
    for (size_t i = 0; i < count; i++)
        document_cell(composer->document, cells[i]);
}

void add_remarks(const Composer *composer, const char *title, const Remark *remarks, size_t count)
{
    static const Column columns[] = {{"Clause", 22}, {"Remark", 78}};
    guint shown = room_for(composer, count, REMARK_ROOM);
    if (!count)
        return;
    add_heading(composer, title);
    ADD_TABLE(composer, columns);
    for (guint i = 0; i < shown; i++)
        ADD_ROW(composer, {.text = remarks[i].clause}, {.text = remarks[i].text});
    admit_omission(composer, shown, count, "remarks");
}

guint room_for(const Composer *composer, size_t count, guint room)
{
    return (guint)MIN(count, MAX(1, room >> composer->brevity));
}

void admit_omission(const Composer *composer, size_t shown, size_t count, const char *things)
{
    if (shown < count)
        document_add(composer->document, BLOCK_PARAGRAPH,
                     (Cell){.text = SAY(composer,
                                        "Left out for length: %s of the %s %s. Every count "
                                        "includes them, and the JSON report lists them.",
                                        counted(composer, count - shown, NULL),
                                        counted(composer, count, NULL), things),
                            .style = STYLE_STRONG});
}

const char *counted(const Composer *composer, uint64_t count, const char *noun)
{
    GString *text = g_string_new(NULL);
    g_string_printf(text, "%" PRIu64, count);
    for (gssize place = (gssize)text->len - 3; place > 0; place -= 3)
        g_string_insert_c(text, place, ',');
    if (noun)
        g_string_append_printf(text, " %s%s", noun, count == 1 ? "" : "s");
    return document_keep(composer->document, g_string_free(text, FALSE));
}

const char *role_of(const Composer *composer, const Outcome *outcome)
{
    return composer->suite->sources[outcome->requirement->line].name;
}

const char *party_of(const Composer *composer, const Outcome *outcome)
{
    return SAY(composer, "%s%s", role_of(composer, outcome),
               !result_counts(composer->result, outcome) ? ", not under test"
               : outcome->requirement->waiver            ? ", waived"
                                                         : "");
}

const char *waiver_of(const Composer *composer, const Outcome *outcome, size_t room)
{
    const char *waiver = outcome->requirement->waiver;
    return waiver ? document_shorten(composer->document, SAY(composer, "Waived: %s", waiver), room)
                  : NULL;
}

int compare_clauses(const Outcome *a, const Outcome *b)
{
    int order = strverscmp(a->requirement->clause, b->requirement->clause);
    return order ? order : (a > b) - (a < b);
}
