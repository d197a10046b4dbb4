/* The notation for what one side sends, shared by traces and by the scripts in suites:
 *
 *     DLE A 50ms "HELLO" CR LF DEL*14 BREAK(500ms) X[bad-parity] [bias=8%]
 *
 * docs/traces.md is its reference. A Score owns its notes; messages do not name the place, which
 * the caller takes from `stopped_at`. */
#pragma once

#include "decoders/names.h"
#include "decoders/trace/encoder.h"
#include "support/check_value.h"

typedef enum {
    NOTE_CHAR,
    NOTE_PAUSE,
    NOTE_SPACE, /* a BREAK or a glitch */
    NOTE_LEAD,  /* `value` is 1 for ON */
    NOTE_OPEN,  /* the notes from here to the matching NOTE_CLOSE come `repeats` times */
    NOTE_CLOSE,
} NoteKind;

typedef struct {
    uint8_t kind;
    uint16_t value;
    uint32_t repeats;
    uint32_t impairment; /* index into the Score's */
    Time length;
} Note;

typedef struct {
    GArray *notes;
    GArray *impairments;
} Score;

/* Who is sending. */
typedef struct {
    const Names *names;
    Framing framing;
    const GPtrArray *check_values; /* that their names fill in; may be NULL */
    bool is_lead;
    bool sends_text;     /* on a five-bit line, it has; so CR and LF are now the teleprinter's */
    uint32_t impairment; /* the standing one, which [ ] by itself changes */
} Voice;

/* A run of a Score's notes. */
typedef struct {
    guint first, end;
    bool has_lead_in;
    Time lead_in; /* a pause at its front, which may be negative; it is not among the notes */
    Time length;  /* of the notes, as played */
    double count; /* of the notes, as played */
} Phrase;

Score score_new(void);
void score_clear(Score *score);

/* Reads up to the end of `text` or an unquoted | or #, and leaves `*stopped_at` there, or at the
 * mistake. */
bool notation_read(Score *score, Voice *voice, const char *text, Phrase *phrase,
                   const char **stopped_at, Error *error);

enum { NOTATION_DEPTH = 8 };

/* Plays a Phrase with its repeats written out. */
typedef struct {
    guint next, end;
    int depth;
    struct {
        guint first;
        uint32_t left;
    } groups[NOTATION_DEPTH + 1];
} PhraseCursor;

PhraseCursor phrase_begin(const Phrase *phrase);

/* The next character, pause, space or lead; NULL after the last. */
const Note *phrase_next(const Score *score, PhraseCursor *cursor);

static inline const Impairment *note_impairment(const Score *score, const Note *note)
{
    return &g_array_index(score->impairments, Impairment, note->impairment);
}
