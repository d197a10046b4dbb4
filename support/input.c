#include "support/input.h"

#include <errno.h>
#include <fcntl.h>
#include <nettle/sha2.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef enum { AS_BYTES, AS_UTF16_LE, AS_UTF16_BE } Encoding;

/* UTF-8 is up to half as long again as UTF-16, and the window may be nearly full already. */
enum { WINDOW_ROOM = 3 * INPUT_WINDOW };

struct Input {
    char *name;
    int fd; /* -1 while the bytes come through the filter */
    Input *packed;
    const InputFilter *filter;
    void *filter_state;
    bool is_file, is_text, ended, line_cut;
    InputFailure failure;
    Encoding encoding;
    char *window;
    size_t start, end;
    uint8_t *wide; /* UTF-16 that is not yet converted */
    size_t wide_size;
    size_t line;
    struct sha256_ctx piped; /* a pipe cannot be read again for its digest */
};

static Input *input_new(const char *name, int fd)
{
    Input *input = g_new0(Input, 1);
    input->name = g_strdup(name);
    input->fd = fd;
    input->window = g_malloc(WINDOW_ROOM);
    input->window[0] = '\0';
    sha256_init(&input->piped);
    return input;
}

Input *input_open(const char *path, Error *error)
{
    bool standard = !strcmp(path, "-");
    int fd = standard ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) : open(path, O_RDONLY | O_CLOEXEC);
    struct stat status;
    if (fd < 0 || fstat(fd, &status) != 0 || S_ISDIR(status.st_mode)) {
        error_set(error, "%s: cannot open: %s", path, g_strerror(fd < 0 ? errno : EISDIR));
        if (fd >= 0)
            close(fd);
        return NULL;
    }
    Input *input = input_new(standard ? "standard input" : path, fd);
    input->is_file = S_ISREG(status.st_mode) && lseek(fd, 0, SEEK_CUR) == 0;
    return input;
}

Input *input_filtered(Input *packed, const InputFilter *filter)
{
    Input *input = input_new(packed->name, -1);
    input->packed = packed;
    input->filter = filter;
    input->filter_state = g_malloc0(filter->state_size);
    input->is_file = packed->is_file;
    return input;
}

void input_close(Input *input)
{
    for (Input *packed; input; input = packed) {
        packed = input->packed;
        if (input->fd >= 0)
            close(input->fd);
        g_free(input->filter_state);
        g_free(input->name);
        g_free(input->window);
        g_free(input->wide);
        g_free(input);
    }
}

const char *input_name(const Input *input)
{
    return input->name;
}

bool input_is_file(const Input *input)
{
    return input->is_file;
}

bool input_failed(const Input *input, Error *error)
{
    if (input->packed && *input->packed->failure.text)
        input = input->packed;
    if (*input->failure.text)
        error_set(error, "%s: cannot read: %s", input->name, input->failure.text);
    return *input->failure.text;
}

bool input_is_corrupt(const Input *input)
{
    return input->failure.corrupt;
}

static void fail(Input *input, const char *reason)
{
    g_strlcpy(input->failure.text, reason, sizeof input->failure.text);
}

/* A signal ends the input: that is how Ctrl-C stops a pipe that has fallen silent. */
static size_t read_some(Input *input, void *into, size_t size)
{
    if (input->fd < 0) {
        size = input->filter->read(input->filter_state, input->packed, into, size, &input->failure);
        input->ended = !size;
        return size;
    }
    ssize_t got = read(input->fd, into, size);
    if (got <= 0) {
        input->ended = true;
        if (got < 0 && errno != EINTR)
            fail(input, g_strerror(errno));
        return 0;
    }
    if (!input->is_file)
        sha256_update(&input->piped, (size_t)got, into);
    return (size_t)got;
}

static gunichar wide_unit(const Input *input, size_t at)
{
    int high = input->encoding == AS_UTF16_LE;
    return (gunichar)(input->wide[at + high] << 8 | input->wide[at + !high]);
}

static void convert_wide(Input *input)
{
    size_t at = 0;
    for (; at + 2 <= input->wide_size; at += 2) {
        gunichar c = wide_unit(input, at);
        if (c >= 0xD800 && c < 0xDC00) {
            if (at + 4 > input->wide_size)
                break;
            at += 2;
            c = 0x10000 + ((c & 0x3FF) << 10 | (wide_unit(input, at) & 0x3FF));
        }
        input->end += (size_t)g_unichar_to_utf8(c, input->window + input->end);
    }
    input->wide_size -= at;
    memmove(input->wide, input->wide + at, input->wide_size);
}

static void refill(Input *input)
{
    input->end -= input->start;
    memmove(input->window, input->window + input->start, input->end);
    input->start = 0;
    if (input->encoding == AS_BYTES) {
        input->end += read_some(input, input->window + input->end, INPUT_WINDOW);
    } else {
        input->wide_size += read_some(input, input->wide + input->wide_size, INPUT_WINDOW);
        convert_wide(input);
    }
    input->window[input->end] = '\0';
}

Span input_peek(Input *input, size_t want)
{
    while (input->end - input->start < MIN(want, INPUT_WINDOW) && !input->ended)
        refill(input);
    return (Span){input->window + input->start, input->end - input->start};
}

void input_skip(Input *input, size_t size)
{
    input->start += size;
}

size_t input_read(Input *input, void *into, size_t size)
{
    size_t done = 0;
    for (Span some; done < size && (some = input_peek(input, 1)).size;) {
        size_t part = MIN(some.size, size - done);
        memcpy((char *)into + done, some.data, part);
        input_skip(input, part);
        done += part;
    }
    return done;
}

/* Without a mark, UTF-16 shows in ASCII text as a zero in every other byte. */
static Encoding encoding_of(Span head)
{
    const char *c = head.data;
    bool enough = head.size >= 4;
    if (span_starts_with(head, "\xFF\xFE") || (enough && c[0] && !c[1] && c[2] && !c[3]))
        return AS_UTF16_LE;
    if (span_starts_with(head, "\xFE\xFF") || (enough && !c[0] && c[1] && !c[2] && c[3]))
        return AS_UTF16_BE;
    return AS_BYTES;
}

void input_as_text(Input *input)
{
    if (input->is_text)
        return;
    input->is_text = true;
    Span head = input_peek(input, 4);
    input->encoding = encoding_of(head);
    if (input->encoding != AS_BYTES) {
        input->wide = g_realloc(input->wide, WINDOW_ROOM);
        memcpy(input->wide, head.data, head.size);
        input->wide_size = head.size;
        input->start = input->end = 0;
        convert_wide(input);
        input->window[input->end] = '\0';
    }
    if (span_starts_with(input_peek(input, 3), "\xEF\xBB\xBF"))
        input_skip(input, 3);
}

bool input_line(Input *input, Span *line)
{
    Span text = input_peek(input, 1);
    size_t length = 0;
    for (;;) {
        while (length < text.size && text.data[length] != '\n' && text.data[length] != '\r')
            length++;
        /* A CR at the window's end may yet have its LF. */
        if (length + (text.data[length] == '\r') < text.size || input->ended)
            break;
        if (text.size >= INPUT_WINDOW) {
            fail(input, "a line is longer than the limit of 256 KiB");
            return false;
        }
        text = input_peek(input, text.size + 1);
    }
    if (!text.size)
        return false;
    *line = (Span){text.data, length};
    input->line++;
    input->line_cut = length == text.size;
    bool pair = text.data[length] == '\r' && text.data[length + 1] == '\n';
    input_skip(input, length + !input->line_cut + pair);
    return true;
}

size_t input_line_number(const Input *input)
{
    return input->line;
}

bool input_line_was_cut(const Input *input)
{
    return input->line_cut;
}

static bool gather_text(Input *input, GString *text, size_t limit, Error *error)
{
    for (Span line; input_line(input, &line);) {
        if (!g_utf8_validate_len(line.data, line.size, NULL))
            return FAIL(error, "%s:%zu: this is not UTF-8 or UTF-16 text; save the file as UTF-8",
                        input->name, input->line);
        g_string_append_c(g_string_append_len(text, line.data, (gssize)line.size), '\n');
        if (text->len > limit)
            return FAIL(error, "%s: larger than the limit of %zu KiB", input->name, limit / 1024);
    }
    return !input_failed(input, error);
}

char *input_whole_text(Input *input, size_t limit, Error *error)
{
    input_as_text(input);
    GString *text = g_string_new(NULL);
    return g_string_free(text, !gather_text(input, text, limit, error));
}

static bool copy_rest(Input *input, int fd)
{
    for (Span some; (some = input_peek(input, 1)).size;) {
        ssize_t written = write(fd, some.data, some.size);
        if (written <= 0)
            return false;
        input_skip(input, (size_t)written);
    }
    return true;
}

int input_seekable(Input *input, Error *error)
{
    if (input->is_file && input->fd >= 0)
        return input->fd;
    g_autofree char *path = g_build_filename(g_get_tmp_dir(), "markspace-XXXXXX", NULL);
    int fd = mkostemp(path, O_CLOEXEC);
    if (fd < 0 || unlink(path) != 0 || !copy_rest(input, fd)) {
        error_set(error, "%s: cannot keep a copy in %s: %s", input->name, g_get_tmp_dir(),
                  g_strerror(errno));
        if (fd >= 0)
            close(fd);
        return -1;
    }
    if (input->fd >= 0)
        close(input->fd);
    input->fd = fd;
    input->is_file = true;
    input_rewind(input);
    return fd;
}

bool input_rewindable(Input *input, Error *error)
{
    return input->is_file || input_seekable(input, error) >= 0;
}

static void start_over(Input *input)
{
    if (input->fd >= 0)
        lseek(input->fd, 0, SEEK_SET);
    input->start = input->end = input->wide_size = input->line = 0;
    input->ended = input->is_text = false;
    input->encoding = AS_BYTES;
}

void input_rewind(Input *input)
{
    bool was_text = input->is_text;
    start_over(input);
    if (input->fd < 0) {
        start_over(input->packed);
        memset(input->filter_state, 0, input->filter->state_size);
    }
    if (was_text)
        input_as_text(input);
}

static char *finish_digest(struct sha256_ctx *context)
{
    uint8_t digest[SHA256_DIGEST_SIZE];
    sha256_digest(context, sizeof digest, digest);
    GString *hex = g_string_new(NULL);
    for (size_t i = 0; i < sizeof digest; i++)
        g_string_append_printf(hex, "%02x", digest[i]);
    return g_string_free(hex, FALSE);
}

char *input_sha256(Input *input)
{
    if (input->packed)
        input = input->packed;
    struct sha256_ctx context = input->piped;
    if (input->is_file) {
        g_autofree uint8_t *block = g_malloc(INPUT_WINDOW);
        sha256_init(&context);
        ssize_t got;
        for (off_t at = 0; (got = pread(input->fd, block, INPUT_WINDOW, at)) > 0; at += got)
            sha256_update(&context, (size_t)got, block);
    }
    return finish_digest(&context);
}

char *sha256_text(const char *text)
{
    struct sha256_ctx context;
    sha256_init(&context);
    sha256_update(&context, strlen(text), (const uint8_t *)text);
    return finish_digest(&context);
}
