#include "decoders/trace/notation.h"

#include "decoders/baudot.h"

#include <math.h>
#include <string.h>

enum {
    NOTE_LIMIT = 1000000,
    REPEAT_LIMIT = 100000000,
    IMPAIRMENT_LIMIT = 200,
    CHECKED_LIMIT = 65536
};
#define USUAL_BREAK (500 * MILLISECOND)

static const char word_ends[] = " \t\n\"()[]*|#";

typedef struct {
    Score *score;
    Voice *voice;
    const char *at;
    int depth;
    Error *error;
    guint message_start; /* the first note that a check value covers */
} Reader;

Score score_new(void)
{
    Score score = {g_array_new(FALSE, FALSE, sizeof(Note)),
                   g_array_new(FALSE, TRUE, sizeof(Impairment))};
    g_array_set_size(score.impairments, 1);
    return score;
}

void score_clear(Score *score)
{
    if (score->notes) {
        g_array_unref(score->notes);
        g_array_unref(score->impairments);
    }
    *score = (Score){0};
}

static void skip_blanks(Reader *reader)
{
    reader->at += strspn(reader->at, " \t\n");
}

static bool add_note(Reader *reader, NoteKind kind, unsigned value, Time length)
{
    Note note = {kind, (uint16_t)value, 1, reader->voice->impairment, length};
    g_array_append_val(reader->score->notes, note);
    return reader->score->notes->len <= NOTE_LIMIT ||
           FAIL(reader->error, "more than the limit of %d characters and pauses; repeat with *N",
                NOTE_LIMIT);
}

static bool add_character(Reader *reader, unsigned value)
{
    if (reader->voice->is_lead)
        return FAIL(reader->error, "a lead carries no characters; write ON, OFF or a pause");
    if (value >> reader->voice->framing.bits)
        return FAIL(reader->error, "0x%02X does not fit in %d data bits", value,
                    reader->voice->framing.bits);
    return add_note(reader, NOTE_CHAR, value, 0);
}

/* `shift` is as in baudot_write. */
static bool add_text(Reader *reader, unsigned character, unsigned *shift)
{
    if (reader->voice->framing.bits != BAUDOT_BITS)
        return add_character(reader, character);
    unsigned codes[2];
    int count = baudot_write(character, shift, codes);
    reader->voice->sends_text = true;
    for (int i = 0; i < count; i++)
        if (!add_character(reader, codes[i]))
            return false;
    return count ||
           FAIL(reader->error, "five-bit code has no %s", names_label(NULL, character).text);
}

/* What a word means as five-bit text, or -1. A value that fits is sent as it is. */
static int five_bit_text(const Voice *voice, const char *word, int value)
{
    if (voice->framing.bits != BAUDOT_BITS || !g_ascii_strncasecmp(word, "0x", 2))
        return -1;
    int text = names_value(baudot_shared_names(), word);
    bool moves_paper = voice->sends_text && text == value && (text == '\r' || text == '\n');
    return value < 0 || (value == text && value >> BAUDOT_BITS) || moves_paper ? text : -1;
}

/* Picoseconds in one `name`, which may be one of the line's own units; or 0. */
static double size_of_unit(const Reader *reader, const char *name)
{
    const Framing *framing = &reader->voice->framing;
    if (framing->baud > 0 &&
        (!g_ascii_strcasecmp(name, "unit") || !g_ascii_strcasecmp(name, "units")))
        return framing_unit(framing);
    if (framing->baud > 0 &&
        (!g_ascii_strcasecmp(name, "interval") || !g_ascii_strcasecmp(name, "intervals")))
        return framing_interval(framing);
    return (double)time_unit(name);
}

/* Takes a duration if one stands here. */
static bool take_duration(Reader *reader, Time *length)
{
    size_t digits = strspn(reader->at, "+-0123456789.,");
    const char *unit_start = reader->at + digits + (reader->at[digits] == ' ');
    g_autofree char *number = g_strndup(reader->at, digits);
    g_autofree char *unit = g_strndup(unit_start, strcspn(unit_start, word_ends));
    double value;
    /* "5 S" is two characters; "5 s" and "5S" are a pause. */
    bool two_characters = unit_start > reader->at + digits && g_ascii_isupper(unit[0]) && !unit[1];
    if (!digits || two_characters || !parse_number(number, &value))
        return false;
    double size = size_of_unit(reader, unit);
    if (size == 0 || fabs(value * size) > (double)(10 * DAY))
        return false;
    *length = llround(value * size);
    reader->at = unit_start + strlen(unit);
    return true;
}

static bool read_text(Reader *reader)
{
    unsigned shift = 0;
    for (reader->at++; *reader->at != '"'; reader->at++) {
        if (*reader->at == '\\' && (reader->at[1] == '"' || reader->at[1] == '\\'))
            reader->at++;
        if (!*reader->at)
            return FAIL(reader->error, "the text has no closing quote");
        if (!g_ascii_isprint(*reader->at))
            return FAIL(reader->error, "text holds printing ASCII only; write other characters by "
                                       "name or as 0xNN, outside the quotes");
        if (!add_text(reader, (unsigned)*reader->at, &shift))
            return false;
    }
    reader->at++;
    return true;
}

static bool read_space(Reader *reader, Time usual)
{
    Time length = usual;
    if (*reader->at == '(') {
        reader->at++;
        if (!take_duration(reader, &length) || length <= 0 || *reader->at != ')')
            return FAIL(reader->error, "give the length in the brackets, such as (500ms)");
        reader->at++;
    }
    reader->message_start = reader->score->notes->len + 1;
    return add_note(reader, NOTE_SPACE, 0, length);
}

static bool unknown_word(const Reader *reader, const char *word)
{
    g_autoptr(GPtrArray) known = g_ptr_array_new();
    names_list(reader->voice->names, known);
    g_ptr_array_add(known, (char[]){"BREAK"});
    g_autofree char *hint = text_suggest(word, known);
    return FAIL(reader->error,
                "'%s' is no character or pause (text goes in \"straight quotes\"); %s", word, hint);
}

static bool read_hex(Reader *reader)
{
    reader->at += strlen("hex(");
    for (skip_blanks(reader); *reader->at != ')'; skip_blanks(reader)) {
        if (!g_ascii_isxdigit(reader->at[0]) || !g_ascii_isxdigit(reader->at[1]))
            return FAIL(reader->error, "hex( ) holds pairs of hex digits, as in hex(01 0A)");
        if (!add_character(reader, (unsigned)(g_ascii_xdigit_value(reader->at[0]) << 4 |
                                              g_ascii_xdigit_value(reader->at[1]))))
            return false;
        reader->at += 2;
    }
    reader->at++;
    return true;
}

static const CheckValue *find_check_value(const Voice *voice, const char *word)
{
    for (guint i = voice->check_values ? voice->check_values->len : 0; i-- > 0;)
        if (!g_ascii_strcasecmp(((const CheckValue *)voice->check_values->pdata[i])->name, word))
            return voice->check_values->pdata[i];
    return NULL;
}

/* It covers what stands before it, back to the last check value, BREAK or open bracket. */
static bool add_check_value(Reader *reader, const CheckValue *check)
{
    g_autoptr(GArray) covered = g_array_new(FALSE, FALSE, sizeof(uint16_t));
    PhraseCursor cursor = {.next = MIN(reader->message_start, reader->score->notes->len),
                           .end = reader->score->notes->len};
    guint seen = 0;
    for (const Note *note; (note = phrase_next(reader->score, &cursor));) {
        if (++seen > CHECKED_LIMIT)
            return FAIL(reader->error, "a check value covers at most %d characters", CHECKED_LIMIT);
        if (note->kind == NOTE_CHAR)
            g_array_append_val(covered, note->value);
    }
    uint16_t filled[CHECK_CHARACTERS_LIMIT];
    int count = check_value_fill(check, (const uint16_t *)covered->data, covered->len, filled);
    for (int i = 0; i < count; i++)
        if (!add_character(reader, filled[i]))
            return false;
    reader->message_start = reader->score->notes->len;
    reader->at += strlen(check->name);
    return true;
}

static bool read_word(Reader *reader)
{
    g_autofree char *word = g_strndup(reader->at, strcspn(reader->at, word_ends));
    const Voice *voice = reader->voice;
    if (!*word)
        return FAIL(reader->error, "a '%c' by itself; put it in quotes to send it", *reader->at);
    if (!g_ascii_strncasecmp(reader->at, "hex(", strlen("hex(")))
        return read_hex(reader);
    const CheckValue *check = find_check_value(voice, word);
    if (check)
        return add_check_value(reader, check);
    bool on = !g_ascii_strcasecmp(word, "on"), level = on || !g_ascii_strcasecmp(word, "off");
    bool glitch = !g_ascii_strcasecmp(word, "glitch");
    bool space = glitch || !g_ascii_strcasecmp(word, "break") || !g_ascii_strcasecmp(word, "space");
    int value = names_value(voice->names, word), text = five_bit_text(voice, word, value);
    if (voice->is_lead && !level)
        return FAIL(reader->error, "'%s' is not ON, OFF or a pause", word);
    if (!voice->is_lead && !space && value < 0 && text < 0)
        return unknown_word(reader, word);
    if (!voice->is_lead && !space &&
        !(text < 0 ? add_character(reader, (unsigned)value)
                   : add_text(reader, (unsigned)text, &(unsigned){0})))
        return false;
    reader->at += strlen(word);
    if (voice->is_lead)
        return add_note(reader, NOTE_LEAD, on, 0);
    return !space ||
           read_space(reader, glitch ? llround(framing_unit(&voice->framing) / 20) : USUAL_BREAK);
}

static bool set_impairment(Impairment *impairment, char *word, Error *error)
{
    const struct {
        const char *name;
        double *value, least, most, scale;
        bool *flag;
    } known[] = {{"bias", &impairment->bias, -99, 99, 100, NULL},
                 {"end", &impairment->end, -99, 99, 100, NULL},
                 {"jitter", &impairment->jitter, 0, 50, 100, NULL},
                 {"speed", &impairment->speed, -50, 100, 100, NULL},
                 {"stop", &impairment->stop, 0.05, 100, 1, NULL},
                 {.name = "bad-parity", .flag = &impairment->bad_parity},
                 {.name = "no-stop", .flag = &impairment->no_stop},
                 {.name = "glitch", .flag = &impairment->glitch}};
    g_auto(GStrv) parts = g_strsplit_set(word, "=%", 3);
    if (!g_ascii_strcasecmp(word, "clean")) {
        *impairment = (Impairment){0};
        return true;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(known); i++) {
        double value;
        if (g_ascii_strcasecmp(parts[0], known[i].name))
            continue;
        if (known[i].flag && parts[1])
            return FAIL(error, "%s takes no value; write [%s]", known[i].name, known[i].name);
        if (known[i].flag)
            return *known[i].flag = true;
        bool trailing = parts[1] && parts[2] && (*parts[2] || known[i].scale == 1);
        if (!parts[1] || trailing || !parse_number(parts[1], &value) || value < known[i].least ||
            value > known[i].most)
            return FAIL(error, "%s takes a number from %g to %g, as in %s=2%s", known[i].name,
                        known[i].least, known[i].most, known[i].name,
                        known[i].scale > 1 ? "%" : "");
        *known[i].value = value / known[i].scale;
        return true;
    }
    return FAIL(error,
                "unknown impairment '%s'; known: bias=, end=, jitter=, speed=, stop=, "
                "bad-parity, no-stop, glitch, clean",
                word);
}

/* Reads [ ] into a new impairment, on top of the one at `*index`. */
static bool read_impairment(Reader *reader, uint32_t *index)
{
    const char *close = strchr(reader->at, ']');
    if (close && close - reader->at > IMPAIRMENT_LIMIT)
        return FAIL(reader->error, "this [ ] is longer than the limit of %d characters",
                    IMPAIRMENT_LIMIT);
    if (!close)
        return FAIL(reader->error, "this [ is not closed; put it in quotes to send it");
    GArray *impairments = reader->score->impairments;
    Impairment impairment = g_array_index(impairments, Impairment, *index);
    g_autofree char *inside = g_strndup(reader->at + 1, (size_t)(close - reader->at - 1));
    g_auto(GStrv) words = g_strsplit_set(inside, " \t", -1);
    for (char **word = words; *word; word++)
        if (**word && strcmp(*word, "%") && !set_impairment(&impairment, *word, reader->error))
            return false;
    if (impairment.bad_parity && reader->voice->framing.parity == 'N')
        return FAIL(reader->error, "this line's frame has no parity bit to spoil");
    *index = impairments->len;
    g_array_append_val(impairments, impairment);
    reader->at = close + 1;
    return true;
}

/* Adds [ ] to what each note from `first` has already. */
static bool impair_notes(Reader *reader, guint first)
{
    const char *text = reader->at;
    uint32_t before = reader->voice->impairment, after = before;
    if (!read_impairment(reader, &after))
        return false;
    for (guint i = first; i < reader->score->notes->len; i++) {
        Note *note = &g_array_index(reader->score->notes, Note, i);
        if (note->impairment != before) {
            before = after = note->impairment;
            reader->at = text;
            if (!read_impairment(reader, &after))
                return false;
        }
        note->impairment = after;
    }
    return true;
}

static bool read_repeats(Reader *reader, guint first)
{
    char *end;
    guint64 repeats = g_ascii_strtoull(++reader->at, &end, 10);
    if (!g_ascii_isdigit(*reader->at) || repeats > REPEAT_LIMIT)
        return FAIL(reader->error, "* takes a count from 0 to %d", REPEAT_LIMIT);
    reader->at = end;
    GArray *notes = reader->score->notes;
    if (repeats == 0 || first == notes->len) {
        g_array_set_size(notes, first);
        return true;
    }
    Note open = {.kind = NOTE_OPEN, .repeats = (uint32_t)repeats};
    g_array_insert_val(notes, first, open);
    return add_note(reader, NOTE_CLOSE, 0, 0);
}

static bool read_items(Reader *reader);

static bool read_group(Reader *reader)
{
    if (++reader->depth > NOTATION_DEPTH)
        return FAIL(reader->error, "brackets nest deeper than the limit of %d", NOTATION_DEPTH);
    reader->at++;
    guint outer_start = reader->message_start,
          inner_start = reader->message_start = reader->score->notes->len;
    if (!read_items(reader))
        return false;
    reader->message_start =
        reader->message_start == inner_start ? outer_start : reader->score->notes->len;
    if (*reader->at != ')')
        return FAIL(reader->error, "a ( is not closed");
    reader->at++;
    reader->depth--;
    return true;
}

static bool read_item(Reader *reader)
{
    guint first = reader->score->notes->len;
    Time pause;
    if (*reader->at == '[')
        return read_impairment(reader, &reader->voice->impairment);
    if (take_duration(reader, &pause))
        return pause >= 0 ? add_note(reader, NOTE_PAUSE, 0, pause)
                          : FAIL(reader->error, "only a turn's first pause may be negative");
    if (!(*reader->at == '"'   ? read_text(reader)
          : *reader->at == '(' ? read_group(reader)
                               : read_word(reader)))
        return false;
    if (*reader->at == '[' && !impair_notes(reader, first))
        return false;
    bool ends_message = reader->message_start > first;
    if (*reader->at == '*' && !read_repeats(reader, first))
        return false;
    reader->message_start = ends_message ? reader->score->notes->len : reader->message_start;
    return true;
}

static bool read_items(Reader *reader)
{
    for (skip_blanks(reader); *reader->at && !strchr("|#", *reader->at); skip_blanks(reader)) {
        if (*reader->at == ')' && reader->depth)
            break;
        if (!read_item(reader))
            return false;
    }
    return true;
}

/* Gives each character its length, and adds up the phrase. */
static bool measure(Reader *reader, Phrase *phrase)
{
    double times[NOTATION_DEPTH + 2] = {1};
    int depth = 0;
    Wide length = 0;
    for (guint i = phrase->first; i < phrase->end; i++) {
        Note *note = &g_array_index(reader->score->notes, Note, i);
        if (note->kind == NOTE_CHAR)
            note->length =
                encoded_length(&reader->voice->framing, note_impairment(reader->score, note));
        phrase->count += times[depth];
        if (phrase->count > 1e10)
            return FAIL(reader->error, "this repeats past the limit of 10,000 million characters");
        length += (Wide)note->length * (uint64_t)times[depth];
        if (note->kind == NOTE_OPEN)
            times[depth + 1] = times[depth] * note->repeats;
        depth += (note->kind == NOTE_OPEN) - (note->kind == NOTE_CLOSE);
    }
    phrase->length = (Time)MIN(length, (Wide)TIME_LIMIT);
    return true;
}

bool notation_read(Score *score, Voice *voice, const char *text, Phrase *phrase,
                   const char **stopped_at, Error *error)
{
    Reader reader = {score, voice, text, 0, error, score->notes->len};
    *phrase = (Phrase){.first = score->notes->len};
    skip_blanks(&reader);
    phrase->has_lead_in = take_duration(&reader, &phrase->lead_in);
    bool read = read_items(&reader);
    phrase->end = score->notes->len;
    *stopped_at = reader.at;
    return read && measure(&reader, phrase);
}

PhraseCursor phrase_begin(const Phrase *phrase)
{
    return (PhraseCursor){.next = phrase->first, .end = phrase->end};
}

const Note *phrase_next(const Score *score, PhraseCursor *cursor)
{
    while (cursor->next < cursor->end) {
        const Note *note = &g_array_index(score->notes, Note, cursor->next++);
        if (note->kind == NOTE_OPEN) {
            cursor->groups[cursor->depth].first = cursor->next;
            cursor->groups[cursor->depth++].left = note->repeats;
        } else if (note->kind != NOTE_CLOSE) {
            return note;
        } else if (--cursor->groups[cursor->depth - 1].left) {
            cursor->next = cursor->groups[cursor->depth - 1].first;
        } else {
            cursor->depth--;
        }
    }
    return NULL;
}
