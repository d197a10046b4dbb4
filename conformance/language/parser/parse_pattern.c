/* Classes, patterns, triggers and guards. */
#include "conformance/language/parser/lexer.h"

#include <string.h>

static int character_here(const Lexer *lexer)
{
    if (lexer->kind == TOKEN_TEXT)
        return strlen(lexer->token) == 1 ? (unsigned char)lexer->token[0] : -1;
    return lexer->kind == TOKEN_SIGN || lexer->kind == TOKEN_END
               ? -1
               : names_value(lexer->scope->names, lexer->token);
}

static void parse_symbol(Lexer *lexer, SymbolSet *set)
{
    const Binding *class = lexer->kind == TOKEN_WORD ? lexer_find(lexer, lexer->token) : NULL;
    int first = character_here(lexer), last = first;
    if (class && class->kind == BOUND_CLASS) {
        for (size_t i = 0; i < G_N_ELEMENTS(set->bits); i++)
            set->bits[i] |= class->symbols->bits[i];
        lexer_next(lexer);
        return;
    }
    if (first < 0 && lexer->kind == TOKEN_WORD)
        lexer_unknown(lexer, "character or class", NULL);
    else if (first < 0)
        lexer_fail(lexer, "expected one character or a class here; quote a sign");
    lexer_next(lexer);
    if (lexer_take(lexer, "..")) {
        last = character_here(lexer);
        if (last < first)
            lexer_fail(lexer, "expected the last character of the range here");
        lexer_next(lexer);
    }
    if (first >= 0 && last >= first)
        symbol_set_add(set, (unsigned)first, (unsigned)last);
}

void parse_symbols(Lexer *lexer, SymbolSet *set)
{
    SymbolSet listed = {0};
    bool negated = lexer_take(lexer, "~");
    do
        parse_symbol(lexer, &listed);
    while (lexer_take(lexer, "|"));
    const SymbolSet *any = scope_built_in(lexer->scope, "any")->symbols;
    for (size_t i = 0; i < G_N_ELEMENTS(set->bits); i++)
        set->bits[i] |= negated ? any->bits[i] & ~listed.bits[i] : listed.bits[i];
}

const SymbolSet *compile_class(Scope *scope, const Node *node)
{
    if (!node)
        return NULL;
    SymbolSet *set = READING_NEW(scope->reading, SymbolSet, 1), except = {0};
    for (size_t i = 0; i < yaml_count(node); i++) {
        Lexer lexer = lexer_begin(scope, yaml_item(node, i), 0);
        for (SymbolSet *into = set; lexer.kind != TOKEN_END;) {
            into = lexer_take(&lexer, "except") ? &except : into;
            parse_symbols(&lexer, into);
        }
    }
    for (size_t i = 0; i < G_N_ELEMENTS(set->bits); i++)
        set->bits[i] &= ~except.bits[i];
    return set;
}

/* A part of a pattern: the positions that it can begin and end with. */
typedef struct {
    uint64_t first, last;
    bool optional;
} Fragment;

static const Fragment empty = {.optional = true};

static Fragment then(Pattern *pattern, Fragment a, Fragment b)
{
    for (uint64_t left = a.last; left; left &= left - 1)
        pattern->positions[__builtin_ctzll(left)].follow |= b.first;
    return (Fragment){a.first | (a.optional ? b.first : 0), b.last | (b.optional ? a.last : 0),
                      a.optional && b.optional};
}

static Fragment add_position(Lexer *lexer, Pattern *pattern, Position position)
{
    if (pattern->count == POSITION_LIMIT) {
        lexer_fail(lexer, "a pattern has at most %d characters, repeats written out",
                   POSITION_LIMIT);
        return empty;
    }
    uint64_t bit = (uint64_t)1 << pattern->count;
    pattern->positions[pattern->count++] = position;
    return (Fragment){bit, bit, false};
}

static Fragment parse_string(Lexer *lexer, Pattern *pattern)
{
    Fragment whole = empty;
    for (const char *c = lexer->token; *c; c++) {
        Position position = {.label = reading_keep(lexer->scope->reading, g_strndup(c, 1))};
        symbol_set_add(&position.symbols, (unsigned char)*c, (unsigned char)*c);
        whole = then(pattern, whole, add_position(lexer, pattern, position));
    }
    lexer_next(lexer);
    return whole;
}

static Fragment parse_capture(Lexer *lexer, Pattern *pattern)
{
    size_t start = lexer->start;
    lexer->hint = TYPE(TYPE_ANY);
    const Expr *value = parse_operand(lexer);
    check_type(lexer, start, value->type, TYPE(TYPE_CODE));
    if (pattern->capture_count == CAPTURE_LIMIT) {
        lexer_fail(lexer, "a pattern has at most %d $values", CAPTURE_LIMIT);
        return empty;
    }
    pattern->captures[pattern->capture_count++] = value;
    return add_position(lexer, pattern, (Position){.capture = pattern->capture_count});
}

static Fragment parse_alternatives(Lexer *lexer, Pattern *pattern);

static void parse_position(Lexer *lexer, Position *position)
{
    size_t start = lexer->start;
    parse_symbols(lexer, &position->symbols);
    position->label =
        reading_keep(lexer->scope->reading,
                     g_strndup(lexer->node->text + start, MAX(lexer->last_end, start) - start));
}

static Fragment parse_atom(Lexer *lexer, Pattern *pattern)
{
    if (lexer_take(lexer, "(")) {
        Fragment inside = parse_alternatives(lexer, pattern);
        lexer_expect(lexer, ")");
        return inside;
    }
    if (lexer_take(lexer, "$"))
        return parse_capture(lexer, pattern);
    if (lexer->kind == TOKEN_TEXT && strlen(lexer->token) > 1)
        return parse_string(lexer, pattern);
    Position position = {0};
    parse_position(lexer, &position);
    return add_position(lexer, pattern, position);
}

static int parse_count(Lexer *lexer)
{
    if (lexer->kind != TOKEN_NUMBER)
        lexer_fail(lexer, "expected a count here");
    guint64 count = g_ascii_strtoull(lexer_word(lexer), NULL, 10);
    return (int)MIN(count, POSITION_LIMIT + 1);
}

/* X*3 and X*0..15 are written out, by reading X again. */
static Fragment parse_counted(Lexer *lexer, Pattern *pattern, const Lexer *atom, Fragment once)
{
    int least = parse_count(lexer), most = lexer_take(lexer, "..") ? parse_count(lexer) : least;
    if (most < MAX(least, 1))
        lexer_fail(lexer, "these counts allow nothing");
    Fragment whole = empty;
    for (int i = 0; i < most && !lexer->scope->reading->failed; i++) {
        Lexer again = *atom;
        Fragment copy = i ? parse_atom(&again, pattern) : once;
        copy.optional |= i >= least;
        whole = then(pattern, whole, copy);
    }
    return whole;
}

static Fragment parse_repeat(Lexer *lexer, Pattern *pattern)
{
    Lexer atom = *lexer;
    Fragment part = parse_atom(lexer, pattern);
    bool star = lexer_take(lexer, "*");
    if (star && lexer->kind == TOKEN_NUMBER && lexer->start == lexer->last_end)
        return parse_counted(lexer, pattern, &atom, part);
    if (star || lexer_take(lexer, "+"))
        then(pattern, part, part);
    part.optional |= star || lexer_take(lexer, "?");
    return part;
}

static Fragment parse_alternatives(Lexer *lexer, Pattern *pattern)
{
    Fragment either = {0};
    if (!lexer_enter(lexer))
        return either;
    do {
        Fragment run = parse_repeat(lexer, pattern);
        while (lexer->kind != TOKEN_END && !lexer_at(lexer, ")") && !lexer_at(lexer, "or"))
            run = then(pattern, run, parse_repeat(lexer, pattern));
        either = (Fragment){either.first | run.first, either.last | run.last,
                            either.optional || run.optional};
    } while (lexer_take(lexer, "or"));
    if (!either.first)
        lexer_fail(lexer, "this matches no character");
    lexer_leave(lexer);
    return either;
}

/* Positions are built in a full-sized array, and only those in use are kept. */
static Position *keep_positions(Scope *scope, const Position *positions, int count)
{
    return memcpy(READING_NEW(scope->reading, Position, count), positions,
                  sizeof *positions * count);
}

const Pattern *compile_pattern(Scope *scope, const Node *node)
{
    if (!node)
        return NULL;
    Position positions[POSITION_LIMIT];
    Pattern *pattern = READING_NEW(scope->reading, Pattern, 1);
    pattern->positions = positions;
    GString *text = g_string_new(NULL);
    for (size_t i = 0; i < yaml_count(node); i++) {
        Lexer lexer = lexer_begin(scope, yaml_item(node, i), 0);
        Fragment whole = parse_alternatives(&lexer, pattern);
        lexer_finish(&lexer);
        pattern->first |= whole.first;
        pattern->last |= whole.last;
        g_string_append_printf(text, "%s%s", i ? " or " : "", lexer.node->text);
    }
    if (!pattern->count)
        reading_fail(scope->reading, node, 0, "expected a pattern of characters here");
    pattern->text = reading_keep(scope->reading, g_string_free(text, FALSE));
    pattern->positions = keep_positions(scope, positions, pattern->count);
    return pattern;
}

static uint32_t parse_sources(Lexer *lexer)
{
    uint32_t sources = 0;
    if (lexer_take(lexer, "either"))
        return (1U << lexer->scope->line_count) - 1;
    for (int source;
         lexer->kind == TOKEN_WORD && (source = find_source(lexer->scope, lexer->token)) >= 0;) {
        sources |= 1U << source;
        lexer_next(lexer);
        if (!lexer_take(lexer, "|"))
            break;
    }
    return sources;
}

static uint64_t parse_moments(Lexer *lexer)
{
    uint64_t moments = 0;
    GPtrArray *known = lexer->scope->moments;
    for (guint index; lexer->kind == TOKEN_WORD &&
                      g_ptr_array_find_with_equal_func(known, lexer->token, g_str_equal, &index);) {
        moments |= (uint64_t)1 << index;
        lexer_next(lexer);
        if (!lexer_take(lexer, "|"))
            break;
    }
    return moments;
}

static Trigger *parse_trigger(Lexer *lexer)
{
    Scope *scope = lexer->scope;
    Trigger *trigger = READING_NEW(scope->reading, Trigger, 1);
    trigger->sources = parse_sources(lexer);
    trigger->moments = parse_moments(lexer);
    if (!trigger->sources && !trigger->moments) {
        g_autoptr(GPtrArray) known = g_ptr_array_copy(scope->moments, NULL, NULL);
        g_ptr_array_extend(known,
                           &(GPtrArray){(void **)scope->line_type.words, (guint)scope->line_count},
                           NULL, NULL);
        reading_unknown(scope->reading, lexer->node, lexer->start, "line or moment", lexer->token,
                        known);
    }
    trigger->sources = trigger->sources ? trigger->sources : ~0U;
    Position run[HISTORY] = {0};
    while (lexer->kind != TOKEN_END && trigger->length < HISTORY)
        parse_position(lexer, &run[trigger->length++]);
    lexer_finish(lexer);
    trigger->run = keep_positions(scope, run, trigger->length);
    return trigger;
}

const Trigger *compile_trigger(Scope *scope, const Node *node)
{
    const Trigger *first = NULL;
    if (node && !yaml_count(node))
        reading_fail(scope->reading, node, 0, "expected a line or a moment here");
    for (size_t i = yaml_count(node); i-- > 0;) {
        Lexer lexer = lexer_begin(scope, yaml_item(node, i), 0);
        Trigger *trigger = parse_trigger(&lexer);
        trigger->next = first;
        first = trigger;
    }
    return first;
}

const Trigger *compile_cue(Scope *scope, const Node *node, const Pattern **pattern)
{
    Lexer lexer = lexer_begin(scope, node, 0), again = lexer;
    uint32_t sources = parse_sources(&lexer);
    if (!sources || parse_moments(&lexer) || lexer.kind == TOKEN_END)
        return parse_trigger(&again);
    Position positions[POSITION_LIMIT];
    Pattern *whole = READING_NEW(scope->reading, Pattern, 1);
    *whole = (Pattern){.positions = positions, .text = node->text + lexer.start};
    Fragment ends = parse_alternatives(&lexer, whole);
    if (whole->capture_count)
        lexer_fail(&lexer, "a step's pattern has no $values; compare 'char' in its 'if'");
    lexer_finish(&lexer);
    whole->first = ends.first;
    whole->last = ends.last;
    whole->positions = keep_positions(scope, positions, whole->count);
    Position *any = READING_NEW(scope->reading, Position, 1);
    any->label = whole->text;
    for (int i = 0; i < whole->count; i++)
        for (size_t word = 0; word < G_N_ELEMENTS(any->symbols.bits); word++)
            any->symbols.bits[word] |= positions[i].symbols.bits[word];
    *pattern = whole->first & ~whole->last ? whole : NULL;
    Trigger *trigger = READING_NEW(scope->reading, Trigger, 1);
    *trigger = (Trigger){.sources = sources, .length = 1, .run = any};
    return trigger;
}

static void parse_mode(Lexer *lexer, int own_machine, uint64_t *modes)
{
    Scope *scope = lexer->scope;
    g_autoptr(GPtrArray) known = g_ptr_array_new();
    bool any = lexer_at(lexer, "any");
    if (own_machine >= 0 && (any || lexer_at(lexer, "unknown"))) {
        modes[own_machine] |= any ? UINT64_MAX : 1;
        lexer_next(lexer);
        return;
    }
    for (int machine = 0; machine < scope->machine_count; machine++) {
        for (int mode = 1; scope->modes[machine][mode]; mode++) {
            g_ptr_array_add(known, (void *)scope->modes[machine][mode]);
            if (lexer_take(lexer, scope->modes[machine][mode])) {
                modes[machine] |= (uint64_t)1 << mode;
                return;
            }
        }
    }
    reading_unknown(scope->reading, lexer->node, lexer->start,
                    scope->format == 1 ? "mode" : "state", lexer->token, known);
    lexer->kind = TOKEN_END;
}

Guard compile_guard(Scope *scope, const Node *map, const char *trigger_key, int own_machine)
{
    Guard guard = {.trigger = compile_trigger(scope, yaml_get(map, trigger_key)),
                   .condition = compile_expression(scope, yaml_get(map, "if"), TYPE(TYPE_FLAG))};
    uint64_t listed[2][MACHINE_LIMIT] = {0}; /* plainly, and after a ~ */
    const Node *modes = yaml_get(map, "in");
    for (size_t i = 0; i < yaml_count(modes); i++) {
        for (Lexer lexer = lexer_begin(scope, yaml_item(modes, i), 0); lexer.kind != TOKEN_END;) {
            bool negated = lexer_take(&lexer, "~");
            do
                parse_mode(&lexer, own_machine, listed[negated]);
            while (lexer_take(&lexer, "|"));
        }
    }
    for (int machine = 0; machine < scope->machine_count; machine++) {
        bool must_know = listed[1][machine] || (machine == own_machine && scope->modes[machine][1]);
        guard.barred[machine] =
            listed[1][machine] | (listed[0][machine] ? ~listed[0][machine] : must_know);
    }
    return guard;
}
