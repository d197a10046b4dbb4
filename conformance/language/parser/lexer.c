#include "conformance/language/parser/lexer.h"

#include <string.h>

enum { NESTING_LIMIT = 48, TOKEN_LIMIT = 2000000 };

Lexer lexer_begin(Scope *scope, const Node *node, size_t offset)
{
    yaml_text(scope->reading, node);
    Lexer lexer = {.scope = scope, .node = node, .end = offset};
    lexer_next(&lexer);
    return lexer;
}

/* A hyphen or a dot joins two parts of a name; a minus has a space before it. */
static size_t word_length(const char *text)
{
    size_t length = 0;
    while (g_ascii_isalnum(text[length]) || text[length] == '_' ||
           ((text[length] == '-' || text[length] == '.') && g_ascii_isalpha(text[length + 1])))
        length++;
    return length;
}

static size_t number_length(const char *text)
{
    if (text[0] == '0' && g_ascii_tolower(text[1]) == 'x')
        return 2 + strspn(text + 2, "0123456789abcdefABCDEF");
    size_t length = strspn(text, G_CSET_DIGITS);
    if (text[length] == '.' && g_ascii_isdigit(text[length + 1]))
        length += 1 + strspn(text + length + 1, G_CSET_DIGITS);
    return length;
}

static size_t sign_length(const char *text)
{
    bool pair = (strchr("=!<>", text[0]) && text[1] == '=') || g_str_has_prefix(text, "..");
    return pair ? 2 : (size_t)(g_utf8_next_char(text) - text);
}

void lexer_next(Lexer *lexer)
{
    const char *text = lexer->node->text;
    lexer->last_end = lexer->end;
    lexer->start = lexer->end += strspn(text + lexer->end, " \t\n");
    const char *at = text + lexer->start, *close = *at == '"' ? strchr(at + 1, '"') : NULL;
    size_t length = 0;
    if (!*at || lexer->scope->reading->failed) {
        lexer->kind = TOKEN_END;
    } else if (close) {
        lexer->kind = TOKEN_TEXT;
        length = (size_t)(close - at) + 1;
    } else if (g_ascii_isdigit(*at)) {
        lexer->kind = TOKEN_NUMBER;
        length = number_length(at);
    } else {
        lexer->kind = g_ascii_isalpha(*at) ? TOKEN_WORD : TOKEN_SIGN;
        length = lexer->kind == TOKEN_WORD ? word_length(at) : sign_length(at);
    }
    lexer->end += length;
    size_t quote = lexer->kind == TOKEN_TEXT;
    size_t kept = MIN(length - 2 * quote, sizeof lexer->token - 1);
    memcpy(lexer->token, at + quote, kept);
    lexer->token[kept] = '\0';
    if (++lexer->scope->tokens > TOKEN_LIMIT)
        lexer_fail(lexer, "more than the limit of %d words, definitions and templates written out",
                   TOKEN_LIMIT);
    if (length >= sizeof lexer->token)
        lexer_fail(lexer, "a word is longer than the limit of %zu bytes", sizeof lexer->token - 1);
}

bool lexer_at(const Lexer *lexer, const char *token)
{
    return lexer->kind != TOKEN_TEXT && lexer->kind != TOKEN_END && !strcmp(lexer->token, token);
}

bool lexer_take(Lexer *lexer, const char *token)
{
    if (!lexer_at(lexer, token))
        return false;
    lexer_next(lexer);
    return true;
}

void lexer_fail(Lexer *lexer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    reading_fail(lexer->scope->reading, lexer->node, lexer->start, "%s", message);
    lexer->kind = TOKEN_END;
}

void lexer_expect(Lexer *lexer, const char *token)
{
    if (!lexer_take(lexer, token))
        lexer_fail(lexer, "expected '%s' here", token);
}

void lexer_finish(Lexer *lexer)
{
    if (lexer->kind != TOKEN_END)
        lexer_fail(lexer, "did not expect '%s' here", lexer->token);
}

const char *lexer_word(Lexer *lexer)
{
    if (lexer->kind != TOKEN_WORD && lexer->kind != TOKEN_NUMBER)
        lexer_fail(lexer, "expected a name here");
    const char *word = reading_keep(lexer->scope->reading, g_strdup(lexer->token));
    lexer_next(lexer);
    return word;
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

void lexer_unknown(Lexer *lexer, const char *what, const char *const *extra)
{
    Scope *scope = lexer->scope;
    guint count;
    g_autofree void **bound = g_hash_table_get_keys_as_array(scope->bindings, &count);
    qsort(bound, count, sizeof *bound, compare_names);
    g_autoptr(GPtrArray) known = g_ptr_array_new();
    for (; extra && *extra; extra++)
        g_ptr_array_add(known, (void *)*extra);
    g_ptr_array_extend(known, &(GPtrArray){bound, count}, NULL, NULL);
    names_list(scope->names, known);
    reading_unknown(scope->reading, lexer->node, lexer->start, what, lexer->token, known);
    lexer->kind = TOKEN_END;
}

bool lexer_enter(Lexer *lexer)
{
    if (lexer->scope->depth == NESTING_LIMIT)
        lexer_fail(lexer, "nests deeper than the limit of %d; does a definition use itself?",
                   NESTING_LIMIT);
    if (lexer->scope->reading->failed) {
        lexer->kind = TOKEN_END;
        return false;
    }
    lexer->scope->depth++;
    return true;
}

void lexer_leave(Lexer *lexer)
{
    lexer->scope->depth--;
}

const Binding *lexer_find(const Lexer *lexer, const char *name)
{
    bool ours = !lexer->node->line || g_str_has_prefix(lexer->node->file, "common/");
    const Binding *built_in = ours ? scope_built_in(lexer->scope, name) : NULL;
    return built_in ? built_in : scope_find(lexer->scope, name);
}
