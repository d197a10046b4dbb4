/* What the compilers in this folder share: a cursor over the words of one YAML scalar. After an
 * error it is at the end. Tokens live in the Scope's Reading. */
#pragma once

#include "conformance/language/parser/compile.h"

typedef enum { TOKEN_END, TOKEN_WORD, TOKEN_NUMBER, TOKEN_TEXT, TOKEN_SIGN } TokenKind;

/* A definition's parameter, or a loop's variable. */
typedef struct Local {
    const char *name;
    const Expr *value;
    const struct Local *outer;
} Local;

typedef struct {
    Scope *scope;
    const Node *node;
    TokenKind kind;
    char token[128];
    size_t start, end; /* of the token in the node's text */
    size_t last_end;   /* of the one before */
    Type hint;         /* whose words may stand bare here */
    const Local *locals;
} Lexer;

Lexer lexer_begin(Scope *scope, const Node *node, size_t offset);
void lexer_next(Lexer *lexer);
bool lexer_at(const Lexer *lexer, const char *token);
bool lexer_take(Lexer *lexer, const char *token);
void lexer_expect(Lexer *lexer, const char *token);
void lexer_finish(Lexer *lexer);
const char *lexer_word(Lexer *lexer); /* takes one */
void lexer_fail(Lexer *lexer, const char *format, ...) G_GNUC_PRINTF(2, 3);
/* Fails with the nearest of the suite's names, of `extra` (NULL-terminated) and of the characters.
 */
void lexer_unknown(Lexer *lexer, const char *what, const char *const *extra);
/* Guards recursion; each true is matched by a lexer_leave. */
bool lexer_enter(Lexer *lexer);
void lexer_leave(Lexer *lexer);

/* What the name means in this text. A built-in part keeps the built-in names. */
const Binding *lexer_find(const Lexer *lexer, const char *name);

const Expr *parse_expression(Lexer *lexer, Type wanted);
const Expr *parse_operand(Lexer *lexer);
const Expr *parse_name(Lexer *lexer);
const Binding *parse_table(Lexer *lexer);
/* Reads "NAME in TABLE", and makes NAME a local. Returns the table; `local->value` has its slot. */
const Expr *parse_loop(Lexer *lexer, Local *local);
/* Reads A|B|class as one set. */
void parse_symbols(Lexer *lexer, SymbolSet *set);
/* The line or lead that a word means, `self` and `peer` included, or -1. */
int find_source(const Scope *scope, const char *word);
/* Whether a value of one type may stand for the other; if not, says so at `start`. */
bool check_type(Lexer *lexer, size_t start, Type found, Type wanted);

/* parse_message.c. Those that are given a name return NULL, having read nothing, if it is not
 * theirs. `line` is the one whose last message is meant, or AT_HAND. */
const Expr *parse_message_call(Lexer *lexer, int line, const char *name);
const Expr *parse_line_member(Lexer *lexer, int line, const char *member);
const Expr *parse_field_place(Lexer *lexer, const Binding *field, int line);
const Expr *parse_check_value(Lexer *lexer, const Binding *check);
