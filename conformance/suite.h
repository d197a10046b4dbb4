/* A suite, loaded with its options and compiled. It owns everything that it points to, and is
 * never changed after loading, so any number of threads may check against it. */
#pragma once

#include "conformance/language/pattern.h"
#include "conformance/messages/layout.h"
#include "conformance/yaml/yaml.h"

typedef struct {
    const char *name, *says;
    const char *takes; /* "110, 150", or "a duration" */
    const char *usual; /* the default, as written */
    const char *value;
    bool given;   /* by the user */
    bool assumed; /* the document does not settle it */
    bool found;   /* in the capture */
    /* If it is not given, the capture is to be searched for it: as the speed, or among these
     * frames. */
    bool finds_speed;
    const Node *finds_frame;
} Option;

/* A data line, which is also a role, or a control lead. */
typedef struct {
    const char *name, *says;
    Framing framing;
    bool ignores_parity; /* the bit is there, but no receiver looks at it */
    int driver;          /* of a lead: the line whose equipment sets it */
    const char *circuit; /* of a lead: its RS-232 name (rts, dtr, cts, dsr, dcd, ring), or "" */
} Source;

enum { SHARED_WIRE = SOURCE_LIMIT }; /* in place of a source */

typedef struct Check Check;

/* A rule that the dialogue names, with its check for each role that it binds. */
typedef struct Citation {
    const Node *name;
    const Check *checks[SHARED_WIRE + 1];
    const struct Citation *next;
} Citation;

/* A machine's patterns have their positions side by side in this many words. */
enum { SEQUENCE_WORDS = 8 };

typedef struct {
    Guard guard;
    const Expr *after, *since; /* a timer, in place of the guard's trigger */
    int machine;
    int to; /* -1 stays */
    uint64_t moments;
    const Statement *actions;
    const Wording *say;
    /* The rest is format 2's. */
    const Pattern *pattern; /* of several characters; the trigger is then any one of them */
    int word, shift;        /* where its positions lie */
    const Citation *meets, *breaks;
    const Expr *by;
    const Wording *what;
    bool maybe, only_warns;
    bool strays; /* it breaks a rule, and nothing says where that leads */
    const Node *written, *cue;
} Step;

static inline bool step_is_ruled_out(const Step *step)
{
    const Expr *condition = step->guard.condition;
    return condition && !condition->uses && condition->constant <= 0;
}

typedef struct {
    const char *name;
    const Expr *waits_for; /* NULL at rest */
    const Citation *rules;
    uint32_t silent; /* roles, as bits */
    const Statement *sets;
} State;

typedef struct {
    const char *name;
    const State *states; /* by mode, so the first is not one */
    int state_count;
    uint32_t judges;    /* sources, as bits */
    uint64_t reachable; /* the modes that the options leave a way into */
    size_t first_step, step_count;
} Machine;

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
    const Expr *at;    /* the cell that `copy` is about */
} PageRow;

/* Something that a capture must offer before a check can be made. */
typedef struct Need {
    const Expr *met;
    const char *lacking;
    const struct Need *next;
} Need;

typedef enum {
    FORM_STEP, /* the dialogue meets and breaks it */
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

struct Check {
    Guard guard;
    Form form;
    size_t requirement;
    const Need *needs;
    const Wording *what;
    const Expr *value; /* what is required or measured; the fill that is due; the margin */
    const Expr *min, *max, *since, *optional, *grace, *overrun, *ended, *provided;
    const Expr *fails_under, *fails_over; /* a clear miss of an assumed limit */
    const Pattern *pattern, *missed;
    const Trigger *subject; /* the events that a watch is about */
    const Trigger *until, *unless, *before;
    const SymbolSet *skipped; /* passed over by a reply; counted by a fill */
    bool includes_trigger, buffered, idle_counts;
    bool stateless; /* the event alone decides it, wherever it stands */
    const Node *written;
};

/* One rule, for one of its roles. */
typedef struct {
    const char *id, *clause, *says;
    const char *exercise; /* what to do on the line to bring it up */
    int line;             /* SHARED_WIRE for what is wrong whoever sent it */
    bool advised;
    bool reaction;              /* to the other party's fault, so that is no excuse */
    bool about_signal;          /* so it does not show that there was a dialogue */
    const char *waiver;         /* the user's reason why it does not decide the result, or NULL */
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
    const char *included_as; /* NULL for the suite's own */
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
    int format;
    const char *name, *title, *document;
    LIST(SuiteFile) files; /* its own, then those that it includes */
    LIST(Option) options;
    LIST(Remark) untestable, assumptions;
    Start start;
    bool shares_a_wire;     /* its senders can be told apart on one */
    const Expr *hang_limit; /* a constant; NULL in format 1 */
    Names *names;
    Source sources[SHARED_WIRE + 1];
    int line_count, source_count;
    double interval; /* of the first line, in picoseconds */

    Layouts messages;
    GPtrArray check_values; /* only to be read */

    LIST(Variable) variables;
    int slot_count, table_count;
    int machine_count;
    Machine machines[MACHINE_LIMIT];
    uint16_t judged_by[SOURCE_LIMIT + 1]; /* the machines that judge each source, as bits */
    uint16_t has_patterns;                /* and those with a step of several characters */
    uint8_t first_modes[MACHINE_LIMIT];
    LIST(Step) steps;
    uint64_t unexpected_moment;
    LIST(unsigned) samples; /* one character of each set that the steps tell apart */
    int page_count;
    PageLayout layouts[PAGE_LIMIT];
    LIST(PageRow) page_rows;
    LIST(Opener) openers;
    LIST(SenderRow) senders;

    LIST(Requirement) requirements;
    LIST(Check) checks;
    const Check *unexpected[SHARED_WIRE + 1]; /* by role; format 2 only */
    const Playbook *playbook;
} Suite;

/* A later one overrides an earlier one of the same name. */
typedef struct {
    const Node *name, *value;
    bool found; /* in the capture, and not given by the user */
} Setting;

typedef struct {
    const char *suite; /* a built-in's name, or a path */
    const Setting *settings;
    size_t setting_count;
    const char *const *faults; /* rules that the emulated devices are to break; NULL-terminated */
    const Node *waivers;       /* a map of RULE or RULE:ROLE to a reason; may be NULL */
} SuiteRequest;

/* Messages give the file, line and column, and the nearest known word. */
Suite *suite_load(const SuiteRequest *request, Error *error);
void suite_free(Suite *suite);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Suite, suite_free)

/* In any letter case. -1, with the roles in the message, if there is none. */
int suite_find_role(const Suite *suite, const char *name, Error *error);

/* Whether `name` is the rule's id, with or without the suite's name in front. */
bool rule_is_called(const char *id, const char *name);

/* The files under conformance/suites, ending with a NULL name. A suite is a NAME/suite.yaml. */
typedef struct {
    const char *name, *text;
} BuiltInFile;
extern const BuiltInFile built_in_files[];

/* One by the name that a suite of that format includes it by; NULL if there is none. */
const BuiltInFile *built_in_part(const char *name, int format);

/* The suite as one file that needs no other, to g_free. */
char *suite_standalone_text(const Suite *suite);

/* The role that answers for a line or a lead. */
static inline int source_role(const Suite *suite, int source)
{
    return source < suite->line_count ? source : suite->sources[source].driver;
}

/* The names of the built-in suites; the caller frees the array. */
GPtrArray *built_in_suites(void);
