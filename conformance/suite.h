/* A suite, loaded with its options and compiled. It owns everything that it points to, and is
 * never changed after loading, so any number of threads may check against it. */
#pragma once

#include "conformance/language/pattern.h"
#include "conformance/language/yaml.h"

typedef struct {
    const char *name, *says;
    const char *takes; /* "110, 150", or "a duration" */
    const char *usual; /* the default, as written */
    const char *value;
    bool given;   /* by the user */
    bool assumed; /* the document does not settle it */
} Option;

/* A data line, which is also a role, or a control lead. */
typedef struct {
    const char *name, *says;
    Framing framing;
    int driver;          /* of a lead: the line whose equipment sets it */
    const char *circuit; /* of a lead: its RS-232 name (rts, dtr, cts, dsr, dcd, ring), or "" */
} Source;

typedef struct {
    Guard guard;
    const Expr *after, *since; /* a timer, in place of the guard's trigger */
    int machine;
    int to; /* -1 stays */
    uint64_t moments;
    const Statement *actions;
    const Message *say;
} Step;

typedef struct {
    int slot; /* or table */
    bool keyed;
    double initially;
} Variable;

enum { MOVES_IN_A_ROW = 4 };

typedef struct {
    Guard guard;
    int page;
    Move moves[MOVES_IN_A_ROW];
    int count;
    const Expr *shows; /* the character that is shown, if it is not the one received */
    gunichar glyph;    /* or one from outside the code */
} PageRow;

/* Something that a capture must offer before a check can be made. */
typedef struct Need {
    const Expr *met;
    const char *lacking;
    const struct Need *next;
} Need;

typedef enum {
    FORM_REQUIRE,
    FORM_ALLOW,
    FORM_FORBID,
    FORM_MEASURE,
    /* These watch what follows. */
    FORM_REPLY,
    FORM_SILENCE,
    FORM_FILL,
    FORM_MARGIN,
} Form;

typedef struct {
    Guard guard;
    Form form;
    size_t requirement;
    const Need *needs;
    const Message *what;
    const Expr *value; /* what is required or measured; the fill that is due; the margin */
    const Expr *min, *max, *since, *optional, *grace, *overrun, *ended, *provided;
    const Pattern *pattern, *missed;
    const Trigger *subject; /* the events that a watch is about */
    const Trigger *until, *unless, *before;
    const SymbolSet *skipped; /* passed over by a reply; counted by a fill */
    bool includes_trigger, buffered, idle_counts;
    const Node *written;
} Check;

/* One rule, for one of its roles. */
typedef struct {
    const char *id, *clause, *says;
    const char *exercise; /* what to do on the line to bring it up */
    int line;
    bool advised;
    bool about_signal;          /* so it does not show that there was a dialogue */
    const char *not_applicable; /* the condition that the options do not meet, or NULL */
    double distortion_limit;    /* in percent, if that is what it limits; else NaN */
    const Node *written;
} Requirement;

typedef struct {
    uint32_t lines;
    const Pattern *pattern;
} Opener;

/* On one wire: who must have sent a character. */
typedef struct {
    Guard guard;
    const SymbolSet *symbols; /* NULL for any */
    const Expr *sender;
    const Expr *sure; /* NULL if it always is */
    bool settles;     /* the state is right again after it, whatever was guessed before */
} SenderRow;

typedef struct {
    const char *clause, *text;
} Remark;

typedef struct {
    const char *name, *sha256, *text;
} SuiteFile;

typedef enum { START_AUTO, START_IDLE, START_UNKNOWN } Start;

typedef struct Playbook Playbook;

#define LIST(type)                                                                                 \
    struct {                                                                                       \
        type *items; /* NOLINT(bugprone-macro-parentheses) */                                      \
        size_t count;                                                                              \
    }

typedef struct {
    Reading reading;
    const char *name, *title, *document;
    LIST(SuiteFile) files; /* its own, then those that it includes */
    LIST(Option) options;
    LIST(Remark) untestable, assumptions;
    Start start;
    Names *names;
    Source sources[SOURCE_LIMIT];
    int line_count, source_count;
    double interval; /* of the first line, in picoseconds */

    LIST(Variable) variables;
    int machine_count;
    uint8_t first_modes[MACHINE_LIMIT];
    LIST(Step) steps;
    int page_count;
    PageLayout layouts[PAGE_LIMIT];
    LIST(PageRow) page_rows;
    LIST(Opener) openers;
    LIST(SenderRow) senders;

    LIST(Requirement) requirements;
    LIST(Check) checks;
    const Playbook *playbook;
} Suite;

/* A later one overrides an earlier one of the same name. */
typedef struct {
    const Node *name, *value;
} Setting;

typedef struct {
    const char *suite; /* a built-in's name, or a path */
    const Setting *settings;
    size_t setting_count;
    const char *const *faults; /* rules that the emulated devices are to break; NULL-terminated */
} SuiteRequest;

/* Messages give the file, line and column, and the nearest known word. */
Suite *suite_load(const SuiteRequest *request, Error *error);
void suite_free(Suite *suite);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Suite, suite_free)

/* In any letter case. -1, with the roles in the message, if there is none. */
int suite_find_role(const Suite *suite, const char *name, Error *error);

/* Whether `name` is the rule's id, with or without the suite's name in front. */
bool rule_is_called(const char *id, const char *name);

/* The files under conformance/suites, ending with a NULL name. Suites are those at its top. */
typedef struct {
    const char *name, *text;
} BuiltInFile;
extern const BuiltInFile built_in_files[];

/* The names of the built-in suites; the caller frees the array. */
GPtrArray *built_in_suites(void);
