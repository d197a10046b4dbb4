#include "conformance/language/value.h"

#include <string.h>

const char *type_name(TypeKind kind)
{
    static const char *const names[] = {"a value",      "true or false", "a number",
                                        "a percentage", "a duration",    "a time",
                                        "a character",  "a word"};
    return names[kind];
}

double code_from_text(const Names *names, const char *text)
{
    int named = names_value(names, text);
    if (named >= 0)
        return named;
    double code = 0;
    for (const char *c = text; *c; c++)
        code = g_ascii_isprint(*c) ? code * CHARACTER_VALUES + *c : NAN;
    return *text && strlen(text) <= CODE_LENGTH_LIMIT ? code : NAN;
}

int code_characters(double code, unsigned characters[CODE_LENGTH_LIMIT])
{
    if (!(code >= 0 && code < pow(CHARACTER_VALUES, CODE_LENGTH_LIMIT)))
        return 0;
    int count = 1;
    uint64_t whole = (uint64_t)code;
    while (whole >> 9 * count)
        count++;
    for (int i = 0; i < count; i++)
        characters[i] = whole >> 9 * (count - 1 - i) & (CHARACTER_VALUES - 1);
    return count;
}

static void append_code(GString *out, double code, const Names *names)
{
    unsigned characters[CODE_LENGTH_LIMIT];
    int count = code_characters(code, characters);
    for (int i = 0; i < count; i++) {
        Label label = names_label(names, characters[i]);
        bool apart = i && (label.text[1] || names_label(names, characters[i - 1]).text[1]);
        g_string_append(g_string_append(out, apart ? " " : ""), label.text);
    }
}

void value_append(GString *out, TypeKind kind, double value, const Names *names)
{
    if (!isfinite(value))
        g_string_append(out, value == VALUE_NONE ? "none" : "unknown");
    else if (kind == TYPE_FLAG)
        g_string_append(out, is_true(value) ? "true" : "false");
    else if (kind == TYPE_DURATION || kind == TYPE_TIME)
        g_string_append(out, format_duration(value).text);
    else if (kind == TYPE_CODE)
        append_code(out, value, names);
    else if (kind == TYPE_WORD)
        g_string_append(out, g_quark_to_string((GQuark)value));
    else
        g_string_append(g_string_append(out, format_number(value, 3).text),
                        kind == TYPE_PERCENT ? " %" : "");
}

const Entry *table_find(const Table *table, double key)
{
    for (size_t i = 0; i < table->count; i++)
        if (table->entries[i].key == key)
            return &table->entries[i];
    return NULL;
}

double table_get(const Table *table, double key)
{
    const Entry *entry = table_find(table, key);
    return entry ? entry->value : isnan(key) ? NAN : table->others;
}

static void append_entry(Table *table, Entry entry)
{
    if ((table->count & (table->count + 1)) == 0)
        table->entries = g_renew(Entry, table->entries, 2 * table->count + 1);
    table->entries[table->count++] = entry;
}

void table_set(Table *table, double key, double value)
{
    Entry *entry = (Entry *)table_find(table, key);
    if (entry) {
        entry->value = value;
    } else if (isnan(key) || table->count == TABLE_ENTRY_LIMIT) {
        table_clear(table, NAN);
    } else {
        append_entry(table, (Entry){key, value});
    }
}

void table_clear(Table *table, double others)
{
    g_free(table->entries);
    *table = (Table){.others = others};
}

Table table_copy(const Table *table)
{
    Table copy = {.others = table->others};
    for (size_t i = 0; i < table->count; i++)
        append_entry(&copy, table->entries[i]);
    return copy;
}

void table_join(Table *table, const Table *other)
{
    for (size_t i = 0; i < other->count; i++)
        table_set(table, other->entries[i].key, table_get(table, other->entries[i].key));
    for (size_t i = 0; i < table->count; i++) {
        Entry *entry = &table->entries[i];
        entry->value = value_join(entry->value, table_get(other, entry->key));
    }
    table->others = value_join(table->others, other->others);
}

void symbol_set_add(SymbolSet *set, unsigned first, unsigned last)
{
    for (unsigned symbol = first; symbol <= last; symbol++)
        set->bits[symbol / 64] |= (uint64_t)1 << symbol % 64;
}

Label symbol_label(const Names *names, unsigned symbol)
{
    static const Label others[] = {
        {"BREAK"}, {"ON"}, {"OFF"}, {"nothing"}, {"a faulty character"}, {"a message"}};
    return symbol < CHARACTER_VALUES ? names_label(names, symbol)
                                     : others[MIN(symbol, SYMBOL_MESSAGE) - SYMBOL_BREAK];
}
