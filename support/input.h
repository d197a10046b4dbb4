/* A file or standard input, read once through a window. All text comes in here, so that encodings
 * and line endings are dealt with in one place.
 *
 * Spans point into the window and last until the next call that reads. A read error looks like
 * the end of the input; input_failed tells them apart. */
#pragma once

#include "support/error.h"
#include "support/text.h"

/* The most that input_peek gives at once, and so the longest line. */
enum { INPUT_WINDOW = 256 * 1024 };

typedef struct Input Input;

/* "-" is standard input. */
Input *input_open(const char *path, Error *error);
void input_close(Input *input);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Input, input_close)

/* Why an input ended early. */
typedef struct {
    char text[160]; /* empty if it did not */
    bool corrupt;   /* what came before cannot be trusted either */
} InputFailure;

/* Turns the bytes of one Input into those of another. */
typedef struct {
    size_t state_size; /* the state is zeroed before the first byte, and on each rewind */
    /* At least one byte; or none at the end, having filled in `failure` if that came early. */
    size_t (*read)(void *state, Input *packed, void *into, size_t size, InputFailure *failure);
} InputFilter;

/* The new Input owns `packed`, which is not itself filtered, and has its name and digest. */
Input *input_filtered(Input *packed, const InputFilter *filter);

/* What messages call it. */
const char *input_name(const Input *input);
/* Whether all of it is there already, and can be read again. */
bool input_is_file(const Input *input);
bool input_failed(const Input *input, Error *error);
bool input_is_corrupt(const Input *input);

/* All that is buffered: at least `want` bytes unless the input ends first. A NUL follows it. */
Span input_peek(Input *input, size_t want);
void input_skip(Input *input, size_t size);
size_t input_read(Input *input, void *into, size_t size);

/* From here on gives UTF-8: drops a byte-order mark and converts UTF-16. Call before skipping. */
void input_as_text(Input *input);

/* The next line, without its LF, CR LF or CR. False at the end; a line that does not fit the
 * window ends the input as a failure. */
bool input_line(Input *input, Span *line);
/* The number of the line last given, and whether the input ended before that line did. */
size_t input_line_number(const Input *input);
bool input_line_was_cut(const Input *input);

/* The whole rest as UTF-8 with LF line ends, to g_free. NULL if it is over `limit` bytes or in
 * an encoding that it does not declare. */
char *input_whole_text(Input *input, size_t limit, Error *error);

/* A descriptor for pread on the whole input; a pipe is first copied to a temporary file. The
 * Input keeps it. -1 on error. Call before skipping. */
int input_seekable(Input *input, Error *error);

/* Enough for input_rewind, and cheaper: a filter's output is made again, and not copied. */
bool input_rewindable(Input *input, Error *error);

/* Goes back to the first byte, for readers that take two passes. Needs one of the two above. A
 * failure is remembered. */
void input_rewind(Input *input);

/* SHA-256 in hex, to g_free: of the whole file, or of what a pipe has given. */
char *input_sha256(Input *input);
char *sha256_text(const char *text);
