/* What the sections of a report share while they are put into a Document, which owns every string
 * that is returned here. Nothing fails. */
#pragma once

#include "reports/document/document.h"

/* One group of findings. The report numbers them from 1, in this order: those about the equipment
 * under test first, then those that are not waived, and the gravest first. */
typedef struct {
    const Outcome *outcome;
    const FindingGroup *group;
} Item;

typedef struct {
    Document *document;
    const Report *report;
    const Result *result;
    const Suite *suite;
    int brevity;
    GArray *items;
} Composer;

void compose_summary(const Composer *composer);
void compose_identification(const Composer *composer);
void compose_conditions(const Composer *composer);
void compose_rules(const Composer *composer);
void compose_findings(const Composer *composer);
void compose_senders(const Composer *composer);
void compose_untested(const Composer *composer);

#define SAY(composer, ...) document_printf((composer)->document, __VA_ARGS__)

void add_section(const Composer *composer, const char *title, const char *anchor);
void add_heading(const Composer *composer, const char *title);
void add_paragraph(const Composer *composer, const char *text);
void add_field(const Composer *composer, const char *name, const char *value);
void add_remarks(const Composer *composer, const char *title, const Remark *remarks, size_t count);

#define ADD_TABLE(composer, columns)                                                               \
    document_table((composer)->document, columns, G_N_ELEMENTS(columns))
#define ADD_ROW(composer, ...)                                                                     \
    add_cells(composer, (Cell[]){__VA_ARGS__}, sizeof((Cell[]){__VA_ARGS__}) / sizeof(Cell))
void add_cells(const Composer *composer, const Cell *cells, size_t count);

/* How many of `count` things to show, if a full report has room for `room`. */
guint room_for(const Composer *composer, size_t count, guint room);

/* Says so if fewer than `count` were shown. `things` is a plural. */
void admit_omission(const Composer *composer, size_t shown, size_t count, const char *things);

/* "1 capture", "12,000 captures"; with a NULL noun, the number alone. */
const char *counted(const Composer *composer, uint64_t count, const char *noun);

const char *role_of(const Composer *composer, const Outcome *outcome);
/* "role, waived" or "role, not under test" if the rule has no part in the result. */
const char *party_of(const Composer *composer, const Outcome *outcome);
/* "Waived: the reason", in at most `room` characters; or NULL. */
const char *waiver_of(const Composer *composer, const Outcome *outcome, size_t room);
int compare_clauses(const Outcome *a, const Outcome *b);

/* The name of the heading of finding `index`, or NULL if it is not among those drawn. */
const char *finding_anchor(const Composer *composer, guint index);
