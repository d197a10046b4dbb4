/* The `rules` section, with the templates and needs that rules refer to. */
#include "conformance/load/loader.h"

#include <string.h>

enum { CHECK_LIMIT = 4000 };

#define RULE_KEYS "id clause role level says exercise signal reaction checks "
#define CHECK_KEYS "like when in if applies needs what "
#define MISS_KEYS " fails_under fails_over"
#define WATCH_KEYS "from ignore since within not_before optional unless before"

static const struct {
    const char *key;
    Form form;
    const char *keys;
} forms[] = {
    {"require", FORM_REQUIRE, "require"},
    {"allow", FORM_ALLOW, "allow"},
    {"forbid", FORM_FORBID, "forbid"},
    {"measure", FORM_MEASURE, "measure min max ended" MISS_KEYS},
    {"duration", FORM_MEASURE, "duration" MISS_KEYS},
    {"gap", FORM_REPLY, "gap from ignore since unless" MISS_KEYS},
    {"reply", FORM_REPLY, "reply " WATCH_KEYS MISS_KEYS},
    {"sequence", FORM_REPLY, "sequence from ignore unless before"},
    {"silence", FORM_SILENCE, "silence since grace overrun for until unless" MISS_KEYS},
    {"fill", FORM_FILL, "fill with until unless buffered idle_counts" MISS_KEYS},
    {"margin", FORM_MARGIN, "margin taken missed provided from ignore within unless"},
};

static const Expr *expression(Loader *loader, const Node *map, const char *key, TypeKind type)
{
    return compile_expression(&loader->scope, yaml_get(map, key), TYPE(type));
}

static const Trigger *trigger(Loader *loader, const Node *map, const char *key, const char *usual)
{
    const Node *node = yaml_get(map, key);
    return compile_trigger(&loader->scope,
                           node || !usual ? node : yaml_scalar(loader->reading, key, usual));
}

static void load_limits(Loader *loader, const Node *map, TypeKind type, Check *check)
{
    check->min = expression(loader, map, "min", type);
    check->max = expression(loader, map, "max", type);
    if (!check->min && !check->max)
        reading_fail(loader->reading, map, 0, "give a limit here: min, max or both");
    if (check->min && check->max && !check->min->uses && !check->max->uses &&
        check->min->constant > check->max->constant)
        reading_fail(loader->reading, map, 0, "min is more than max");
}

static void load_measure(Loader *loader, const Node *spec, Check *check)
{
    const Node *duration = yaml_get(spec, "duration");
    yaml_keys(loader->reading, duration, "min max");
    check->value = duration ? scope_built_in(&loader->scope, "length")->expr
                            : expression(loader, spec, "measure", TYPE_ANY);
    TypeKind type = check->value->type.kind;
    if (type != TYPE_DURATION && type != TYPE_PERCENT && type != TYPE_NUMBER)
        reading_fail(loader->reading, yaml_get(spec, "measure"), 0,
                     "only a duration, a percentage or a number can be measured");
    load_limits(loader, duration ? duration : spec, type, check);
}

static void load_reply(Loader *loader, const Node *spec, const char *key, Check *check)
{
    Scope *scope = &loader->scope;
    check->subject = trigger(loader, spec, "from", "self any");
    check->skipped = compile_class(scope, yaml_get(spec, "ignore"));
    check->min = expression(loader, spec, "not_before", TYPE_DURATION);
    check->max = expression(loader, spec, "within", TYPE_DURATION);
    check->optional = expression(loader, spec, "optional", TYPE_FLAG);
    check->includes_trigger = !strcmp(key, "sequence");
    if (!strcmp(key, "gap")) {
        yaml_keys(loader->reading, yaml_get(spec, key), "min max");
        load_limits(loader, yaml_get(spec, key), TYPE_DURATION, check);
        check->pattern = compile_pattern(scope, yaml_scalar(loader->reading, key, "any|ON|OFF"));
        check->optional = scope_constant(scope, TYPE(TYPE_FLAG), 1);
    } else if (check->form == FORM_MARGIN) {
        check->value = expression(loader, spec, key, TYPE_PERCENT);
        check->pattern = compile_pattern(scope, yaml_need(loader->reading, spec, "taken"));
        check->missed = compile_pattern(scope, yaml_get(spec, "missed"));
    } else {
        check->pattern = compile_pattern(scope, yaml_get(spec, key));
    }
}

static void load_form(Loader *loader, const Node *spec, const char *key, Check *check)
{
    check->since = expression(loader, spec, "since", TYPE_TIME);
    check->ended = expression(loader, spec, "ended", TYPE_TIME);
    check->provided = expression(loader, spec, "provided", TYPE_FLAG);
    check->until = trigger(loader, spec, "until", NULL);
    check->unless = trigger(loader, spec, "unless", NULL);
    check->before = trigger(loader, spec, "before", NULL);
    switch (check->form) {
    case FORM_STEP: break;
    case FORM_REQUIRE:
        check->value = expression(loader, spec, key, TYPE_FLAG);
        if (check->value->uses || !is_true(check->value->constant))
            yaml_need(loader->reading, spec, "what");
        break;
    case FORM_ALLOW:
    case FORM_FORBID:
        check->pattern = compile_pattern(&loader->scope, yaml_get(spec, key));
        if (check->pattern->first & ~check->pattern->last)
            reading_fail(loader->reading, yaml_get(spec, key), 0,
                         "%s is about one character; put those before it in 'when'", key);
        break;
    case FORM_MEASURE: load_measure(loader, spec, check); break;
    case FORM_REPLY:
    case FORM_MARGIN: load_reply(loader, spec, key, check); break;
    case FORM_SILENCE:
        check->subject = trigger(loader, spec, key, NULL);
        check->grace = expression(loader, spec, "grace", TYPE_DURATION);
        check->overrun = expression(loader, spec, "overrun", TYPE_NUMBER);
        check->max = expression(loader, spec, "for", TYPE_DURATION);
        break;
    case FORM_FILL:
        check->value = expression(loader, spec, key, TYPE_NUMBER);
        check->subject = trigger(loader, NULL, "from", "self character");
        check->skipped = compile_class(&loader->scope, yaml_need(loader->reading, spec, "with"));
        check->buffered = yaml_flag(loader->reading, yaml_get(spec, "buffered"));
        check->idle_counts = is_true(
            compile_constant(&loader->scope, yaml_get(spec, "idle_counts"), TYPE(TYPE_FLAG), 1));
        yaml_need(loader->reading, spec, "until");
        break;
    }
}

static void load_clear_misses(Loader *loader, const Node *spec, Check *check)
{
    TypeKind type = check->form == FORM_MEASURE                  ? check->value->type.kind
                    : check->form == FORM_FILL || check->overrun ? TYPE_NUMBER
                                                                 : TYPE_DURATION;
    check->fails_under = expression(loader, spec, "fails_under", type);
    check->fails_over = expression(loader, spec, "fails_over", type);
}

static bool is_stateless(const Check *check)
{
    const Expr *parts[] = {check->guard.condition, check->value, check->min, check->max};
    bool stateless = check->form < FORM_REPLY && !(check->pattern && check->pattern->capture_count);
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++)
        stateless &= !parts[i] || !(parts[i]->uses & (USES_MODE | USES_MEMORY));
    for (int machine = 0; machine < MACHINE_LIMIT; machine++)
        stateless &= !check->guard.barred[machine];
    return stateless;
}

static bool has_form(const Node *spec)
{
    for (size_t i = 0; i < G_N_ELEMENTS(forms); i++)
        if (yaml_get(spec, forms[i].key))
            return true;
    return yaml_count(yaml_get(spec, "checks"));
}

static char *form_names(bool with_their_keys)
{
    GString *names = g_string_new(NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(forms); i++)
        g_string_append_printf(names, "%s%s",
                               !i                ? ""
                               : with_their_keys ? " "
                                                 : ", ",
                               with_their_keys ? forms[i].keys : forms[i].key);
    return g_string_free(names, FALSE);
}

/* A rule, or one of its checks, with the keys of the template that it is `like`. */
static const Node *with_template(Loader *loader, const Node *own)
{
    const Node *like = yaml_get(own, "like"), *templates = yaml_get(loader->root, "templates");
    const Node *template = like ? yaml_get(templates, yaml_text(loader->reading, like)) : NULL;
    g_autoptr(GPtrArray) known = g_ptr_array_new();
    for (size_t i = 0; like && i < yaml_entries(loader->reading, templates); i++)
        g_ptr_array_add(known, (void *)templates->keys[i]->text);
    if (like && !template)
        reading_unknown(loader->reading, like, 0, "template", like->text, known);
    g_autofree char *every_key = form_names(true);
    g_autofree char *keys = g_strconcat(RULE_KEYS CHECK_KEYS, every_key, NULL);
    own = yaml_merge(loader->reading, own, template, 1);
    yaml_keys(loader->reading, own, keys);
    return own;
}

/* `own` is an item of the rule's `checks`, which takes the rule's keys as its defaults; or the
 * rule itself. A check that the options rule out is compiled, for its mistakes, and dropped. */
static bool load_check(Loader *loader, const Node *rule, const Node *own, Check *check)
{
    Reading *reading = loader->reading;
    const Node *spec = yaml_merge(reading, own, rule, 1);
    size_t which = G_N_ELEMENTS(forms);
    for (size_t i = G_N_ELEMENTS(forms); i-- > 0;)
        if (yaml_get(own, forms[i].key) ||
            (which == G_N_ELEMENTS(forms) && yaml_get(spec, forms[i].key)))
            which = i;
    g_autofree char *every_key = form_names(true), *names = form_names(false);
    g_autofree char *keys =
        g_strconcat(own == rule ? RULE_KEYS : "", CHECK_KEYS,
                    which < G_N_ELEMENTS(forms) ? forms[which].keys : every_key, NULL);
    yaml_keys(reading, own, keys);
    if (which == G_N_ELEMENTS(forms))
        reading_fail(reading, own, 0, "this checks nothing; %sgive one of: %s",
                     loader->suite->format > 1 ? "name it in the dialogue, or " : "", names);
    if (reading->failed)
        return false;
    *check = (Check){.guard = compile_guard(&loader->scope, spec, "when", -1),
                     .form = forms[which].form,
                     .written = own,
                     .what = compile_wording(&loader->scope, yaml_get(spec, "what"), '{')};
    if (!check->guard.trigger)
        check->guard.trigger = trigger(loader, NULL, "when", "self character");
    check->needs =
        load_needs(loader, yaml_get(rule, "needs"),
                   own == rule ? NULL : load_needs(loader, yaml_get(own, "needs"), NULL));
    load_form(loader, spec, forms[which].key, check);
    load_clear_misses(loader, spec, check);
    check->stateless = is_stateless(check);
    bool for_rule = load_applies(loader, rule);
    return load_applies(loader, own) && for_rule && !reading->failed;
}

/* The check that the dialogue's steps meet and break. */
static void add_step_check(Loader *loader, const Node *rule, bool unnamed)
{
    Suite *suite = loader->suite;
    Requirement *requirement = &suite->requirements.items[suite->requirements.count - 1];
    Check *check = LIST_ADD(suite->checks);
    *check = (Check){.form = FORM_STEP,
                     .requirement = suite->requirements.count - 1,
                     .needs = load_needs(loader, yaml_get(rule, "needs"), NULL),
                     .written = rule};
    if (unnamed)
        suite->unexpected[requirement->line] = check;
}

static void load_requirement(Loader *loader, const Node *rule, int line)
{
    static const char *const levels[] = {"required", "advised", NULL};
    Suite *suite = loader->suite;
    Reading *reading = loader->reading;
    loader->scope.self = line == SHARED_WIRE ? -1 : line;
    double level = compile_constant(&loader->scope, yaml_need(reading, rule, "level"),
                                    (Type){TYPE_WORD, levels}, 0);
    Requirement *requirement = LIST_ADD(suite->requirements);
    *requirement = (Requirement){.id = load_text(loader, rule, "id"),
                                 .clause = load_text(loader, rule, "clause"),
                                 .says = load_text(loader, rule, "says"),
                                 .exercise = yaml_text(reading, yaml_get(rule, "exercise")),
                                 .line = line,
                                 .advised = level == word_value("advised"),
                                 .reaction = yaml_flag(reading, yaml_get(rule, "reaction")),
                                 .about_signal = yaml_flag(reading, yaml_get(rule, "signal")),
                                 .distortion_limit = NAN,
                                 .written = rule};
    const Node *checks = yaml_count(yaml_get(rule, "checks")) ? yaml_get(rule, "checks") : rule;
    const Node *ruled_out_by = load_applies(loader, rule) ? NULL : rule;
    size_t before = suite->checks.count;
    bool unnamed =
        suite->format > 1 && (line == SHARED_WIRE || rule_is_called(requirement->id, "unexpected"));
    bool cited = unnamed || rule_is_cited(loader, requirement->id);
    if (cited && !ruled_out_by)
        add_step_check(loader, rule, unnamed);
    for (size_t i = 0; (!cited || has_form(rule)) && i < yaml_count(checks); i++) {
        Check *check = &suite->checks.items[suite->checks.count];
        if (!load_check(loader, rule,
                        checks == rule ? rule : with_template(loader, yaml_item(checks, i)),
                        check)) {
            ruled_out_by = ruled_out_by ? ruled_out_by : yaml_item(checks, i);
            continue;
        }
        check->requirement = suite->requirements.count - 1;
        suite->checks.count++;
        if (check->form == FORM_MEASURE && check->value->run == run_distortion && check->max &&
            !check->max->uses)
            requirement->distortion_limit = check->max->constant;
    }
    if (suite->checks.count == before)
        requirement->not_applicable = yaml_text(reading, yaml_get(ruled_out_by, "applies"));
    loader->scope.self = -1;
}

/* The rules that every format 2 suite has. */
static const char usual_rules[] =
    "unexpected:\n"
    "  clause: all\n"
    "  level: required\n"
    "  signal: true\n"
    "  says: Whatever is sent is legal where it stands, and no dialogue is left hanging.\n"
    "  exercise: Send anything.\n"
    "either-sender:\n"
    "  clause: all\n"
    "  level: required\n"
    "  signal: true\n"
    "  says: On one wire, nothing is sent that would be wrong whichever side had sent it.\n"
    "  exercise: Send anything.\n";

static const Node *usual_rule(Loader *loader, const Node *rules, const char *name)
{
    Reading *reading = loader->reading;
    g_autofree char *id = g_strconcat(loader->suite->name, "/", name, NULL);
    Node own = {.kind = NODE_MAP,
                .text = "",
                .file = rules->file,
                .count = 1,
                .keys = (const Node *[]){yaml_scalar(reading, rules->file, "id")},
                .items = (const Node *[]){yaml_scalar(reading, rules->file, id)}};
    return yaml_merge(reading, &own, yaml_get(rules, name), 1);
}

/* A suite may have written its own `unexpected`, to give it a clause. */
static void add_usual_rules(Loader *loader)
{
    Suite *suite = loader->suite;
    const Node *rules = yaml_parse(loader->reading, "markspace", usual_rules);
    if (loader->reading->failed)
        return;
    const Node *unexpected = usual_rule(loader, rules, "unexpected");
    for (int line = 0; line < suite->line_count; line++)
        if (!suite->unexpected[line])
            load_requirement(loader, unexpected, line);
    if (suite->line_count == 1)
        return;
    load_requirement(loader, usual_rule(loader, rules, "either-sender"), SHARED_WIRE);
    suite->requirements.items[suite->requirements.count - 1].not_applicable =
        "both directions share one wire";
}

void load_rules(Loader *loader)
{
    Suite *suite = loader->suite;
    Reading *reading = loader->reading;
    const Node *listed = suite->format == 1 ? yaml_need(reading, loader->root, "rules")
                                            : yaml_get(loader->root, "rules");
    size_t count = MIN(yaml_count(listed), CHECK_LIMIT + 1), checks = 0;
    const Node **rules = READING_NEW(reading, const Node *, count);
    for (size_t i = 0; i < count && !reading->failed; i++) {
        rules[i] = with_template(loader, yaml_item(listed, i));
        checks += MAX(1, yaml_count(yaml_get(rules[i], "checks"))) * (size_t)suite->line_count;
    }
    if ((!count && suite->format == 1) || checks > CHECK_LIMIT)
        reading_fail(reading, listed, 0, "a suite has from 1 to %d checks, for all its lines",
                     CHECK_LIMIT);
    if (reading->failed)
        return;
    size_t requirements = (count + 2) * (size_t)suite->line_count;
    LIST_RESERVE(loader, suite->requirements, requirements);
    LIST_RESERVE(loader, suite->checks, checks + requirements);
    for (size_t i = 0; i < count && !reading->failed; i++) {
        const char *id = load_text(loader, rules[i], "id");
        for (size_t earlier = 0; earlier < suite->requirements.count; earlier++)
            if (!strcmp(suite->requirements.items[earlier].id, id))
                reading_fail(reading, yaml_get(rules[i], "id"), 0, "there is already a rule '%s'",
                             id);
        uint32_t roles = load_roles(loader, yaml_need(reading, rules[i], "role"));
        for (int line = 0; line < suite->line_count; line++)
            if (roles >> line & 1)
                load_requirement(loader, rules[i], line);
    }
    if (suite->format > 1)
        add_usual_rules(loader);
}
