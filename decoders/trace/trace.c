#include "decoders/trace/trace.h"

#include <math.h>
#include <string.h>

/* Unless told otherwise, a trace begins and ends with this many characters' time of idle line. */
enum { SPEAKER_LIMIT = 64, CASE_LIMIT = 1000, IDLE_INTERVALS = 3 };

typedef struct {
    Trace *trace;
    const char *chosen;
    bool versioned, skipping, found, ends_in_idle;
    const char *at; /* where a mistake is */
    const Speaker *last_speaker;
    Time last_start, turnaround;
    Error *error;
} Reader;

static void speaker_free(void *data)
{
    Speaker *speaker = data;
    g_free(speaker->name);
    g_array_unref(speaker->turns);
    g_free(speaker);
}

void trace_free(Trace *trace)
{
    if (!trace)
        return;
    score_clear(&trace->score);
    names_free(trace->names);
    g_ptr_array_unref(trace->check_values);
    g_ptr_array_unref(trace->speakers);
    g_ptr_array_unref(trace->cases);
    g_ptr_array_unref(trace->settings);
    g_ptr_array_unref(trace->expectations);
    g_free(trace);
}

static Speaker *find_speaker(const Trace *trace, const char *name)
{
    for (guint i = 0; i < trace->speakers->len; i++)
        if (!g_ascii_strcasecmp(((Speaker *)trace->speakers->pdata[i])->name, name))
            return trace->speakers->pdata[i];
    return NULL;
}

/* A case may declare a line again, to change its speed. */
static Speaker *declare(Reader *reader, const char *name, bool is_lead)
{
    Speaker *speaker = find_speaker(reader->trace, name);
    if (speaker && speaker->turns->len) {
        error_set(reader->error, "'%s' has already sent; declare it before that", name);
        return NULL;
    }
    if (!speaker && reader->trace->speakers->len == SPEAKER_LIMIT) {
        error_set(reader->error, "more lines and leads than the limit of %d", SPEAKER_LIMIT);
        return NULL;
    }
    if (!speaker) {
        speaker = g_new0(Speaker, 1);
        speaker->name = g_strdup(name);
        speaker->turns = g_array_new(FALSE, FALSE, sizeof(Turn));
        g_ptr_array_add(reader->trace->speakers, speaker);
    }
    speaker->voice = (Voice){.names = reader->trace->names,
                             .check_values = reader->trace->check_values,
                             .is_lead = is_lead};
    return speaker;
}

static bool read_line_declaration(Reader *reader, char **words, guint count)
{
    bool inverted = count == 4 && !g_ascii_strcasecmp(words[3], "inverted");
    if (count != 3 && !inverted)
        return FAIL(reader->error, "write: line NAME BAUD FRAME [inverted], as in line a 110 7E2");
    Speaker *speaker = declare(reader, words[0], false);
    if (!speaker)
        return false;
    speaker->voice.framing.inverted = inverted;
    return framing_parse_baud(&speaker->voice.framing, words[1], reader->error) &&
           framing_parse_frame(&speaker->voice.framing, words[2], reader->error);
}

static bool read_lead_declaration(Reader *reader, char **words, guint count)
{
    bool on = count == 2 && !g_ascii_strcasecmp(words[1], "on");
    if (count != 2 || (!on && g_ascii_strcasecmp(words[1], "off")))
        return FAIL(reader->error, "write: lead NAME ON, or lead NAME OFF");
    Speaker *speaker = declare(reader, words[0], true);
    if (speaker)
        speaker->starts_on = on;
    return speaker != NULL;
}

static bool read_names(Reader *reader, char **words, guint count)
{
    for (guint i = 0; i < count; i++) {
        g_auto(GStrv) pair = g_strsplit(words[i], "=", 2);
        int value = pair[1] ? names_value(reader->trace->names, pair[1]) : -1;
        if (value < 0 || strlen(pair[0]) < 2)
            return FAIL(reader->error, "write each name as NAME=0xNN, not '%s'", words[i]);
        names_set(reader->trace->names, pair[0], (unsigned)value);
    }
    return true;
}

static bool read_check_value(Reader *reader, char **words, guint count)
{
    if (count < 2 || reader->trace->check_values->len == SPEAKER_LIMIT)
        return FAIL(reader->error,
                    "write up to %d of: check NAME PARAMETERS, as in check CRC crc16 poly=0x1021",
                    SPEAKER_LIMIT);
    g_autofree char *parameters = g_strjoinv(" ", words + 1);
    CheckValue *check = g_new(CheckValue, 1);
    g_ptr_array_add(reader->trace->check_values, check);
    return check_value_parse(check, words[0], parameters, reader->error);
}

static bool read_settings(Reader *reader, char **words, guint count)
{
    for (guint i = 0; i < count; i++) {
        if (!strchr(words[i], '='))
            return FAIL(reader->error, "write each option as OPTION=VALUE, not '%s'", words[i]);
        g_ptr_array_add(reader->trace->settings, g_strdup(words[i]));
    }
    return true;
}

static bool read_expectations(Reader *reader, char **words, guint count)
{
    for (guint i = 0; i < count; i++)
        g_ptr_array_add(reader->trace->expectations, g_strdup(words[i]));
    return true;
}

static bool read_rate(Reader *reader, char **words, guint count)
{
    (void)count;
    g_autofree char *text = g_strjoinv(" ", words);
    return parse_rate(text, &reader->trace->samplerate) ||
           FAIL(reader->error, "'%s' is not a sample rate such as 1MHz", text);
}

static bool read_span(Reader *reader, char **words, Time *span)
{
    g_autofree char *text = g_strjoinv(" ", words);
    return (parse_duration(text, span) && *span >= 0) ||
           FAIL(reader->error, "'%s' is not a duration such as 50ms", text);
}

static bool read_turnaround(Reader *reader, char **words, guint count)
{
    (void)count;
    return read_span(reader, words, &reader->turnaround);
}

static bool extend(Reader *reader, Time from, Time length)
{
    if (length >= TIME_LIMIT - from)
        return FAIL(reader->error, "the dialogue lasts longer than the limit of 100 days");
    reader->trace->end = MAX(reader->trace->end, from + length);
    return true;
}

static bool read_idle(Reader *reader, char **words, guint count)
{
    (void)count;
    Time span;
    reader->ends_in_idle = true;
    return read_span(reader, words, &span) && extend(reader, reader->trace->end, span);
}

static Time usual_idle(const Trace *trace)
{
    double longest = 0;
    for (guint i = 0; i < trace->speakers->len; i++) {
        const Voice *voice = &((const Speaker *)trace->speakers->pdata[i])->voice;
        if (!voice->is_lead && voice->framing.bits)
            longest = fmax(longest, framing_interval(&voice->framing));
    }
    return llround(IDLE_INTERVALS * longest);
}

static Time turn_start(const Reader *reader, const Speaker *speaker, const Phrase *phrase,
                       bool alongside)
{
    if (alongside)
        return reader->last_start + phrase->lead_in;
    if (phrase->has_lead_in || reader->ends_in_idle)
        return reader->trace->end + phrase->lead_in;
    if (!reader->last_speaker)
        return usual_idle(reader->trace);
    return reader->trace->end + (speaker == reader->last_speaker ? 0 : reader->turnaround);
}

static bool unknown_speaker(const Reader *reader, const char *name)
{
    g_autoptr(GPtrArray) known = g_ptr_array_new();
    for (guint i = 0; i < reader->trace->speakers->len; i++)
        g_ptr_array_add(known, ((Speaker *)reader->trace->speakers->pdata[i])->name);
    g_autofree char *hint = text_suggest(name, known);
    return FAIL(reader->error, "no line or lead '%s' is declared above (line %s 110 7E2); %s", name,
                name, hint);
}

static bool read_turn(Reader *reader)
{
    reader->at += strspn(reader->at, " \t");
    bool alongside = *reader->at == '&';
    reader->at += alongside + strspn(reader->at + alongside, " \t");
    const char *begin = reader->at, *colon = strchr(begin, ':');
    if (!colon)
        return FAIL(reader->error, "a turn starts with who sends it, as in station: ACK");
    g_autofree char *name = g_strstrip(g_strndup(begin, (size_t)(colon - begin)));
    Speaker *speaker = find_speaker(reader->trace, name);
    if (!speaker)
        return unknown_speaker(reader, name);
    Turn turn;
    if (!notation_read(&reader->trace->score, &speaker->voice, colon + 1, &turn.phrase, &reader->at,
                       reader->error))
        return false;
    turn.start = turn_start(reader, speaker, &turn.phrase, alongside);
    if (turn.start < speaker->busy_until) {
        reader->at = begin;
        return FAIL(reader->error, "this starts %s before '%s' is free to send",
                    format_duration((double)(speaker->busy_until - turn.start)).text, name);
    }
    if (!extend(reader, turn.start, turn.phrase.length))
        return false;
    g_array_append_val(speaker->turns, turn);
    speaker->busy_until = turn.start + turn.phrase.length;
    reader->last_speaker = speaker;
    reader->last_start = turn.start;
    reader->ends_in_idle = false;
    return true;
}

static bool read_turns(Reader *reader)
{
    while (read_turn(reader)) {
        if (*reader->at != '|')
            return true;
        reader->at++;
    }
    return false;
}

static bool read_version(Reader *reader, char **words, guint count)
{
    if (count != 3 || g_ascii_strcasecmp(words[0], "markspace") ||
        g_ascii_strcasecmp(words[1], "trace"))
        return FAIL(reader->error, "a trace starts with the line 'markspace trace 1'");
    reader->versioned = true;
    return !strcmp(words[2], "1") ||
           FAIL(reader->error, "this is a version %s trace; this markspace reads version 1",
                words[2]);
}

static bool begin_case(Reader *reader, char **words, guint count)
{
    if (count != 1)
        return FAIL(reader->error, "write: case NAME");
    if (reader->trace->cases->len == CASE_LIMIT)
        return FAIL(reader->error, "more cases than the limit of %d; split the file", CASE_LIMIT);
    reader->skipping = !reader->chosen || strcmp(words[0], reader->chosen);
    if (!reader->skipping && reader->found)
        return FAIL(reader->error, "there is already a case '%s'", words[0]);
    reader->found |= !reader->skipping;
    g_ptr_array_add(reader->trace->cases, g_strdup(words[0]));
    return true;
}

static bool read_directive(Reader *reader, char **words, guint count)
{
    static const struct {
        const char *name;
        bool (*read)(Reader *reader, char **words, guint count);
    } directives[] = {{"line", read_line_declaration},
                      {"lead", read_lead_declaration},
                      {"names", read_names},
                      {"check", read_check_value},
                      {"rate", read_rate},
                      {"turnaround", read_turnaround},
                      {"idle", read_idle},
                      {"set", read_settings},
                      {"expect", read_expectations},
                      {"case", begin_case}};
    g_autoptr(GPtrArray) known = g_ptr_array_new();
    for (size_t i = 0; i < G_N_ELEMENTS(directives); i++) {
        if (!g_ascii_strcasecmp(words[0], directives[i].name))
            return directives[i].read(reader, words + 1, count - 1);
        g_ptr_array_add(known, (void *)directives[i].name);
    }
    g_autofree char *hint = text_suggest(words[0], known);
    return FAIL(reader->error, "'%s' is no directive, and a turn needs a colon; %s", words[0],
                hint);
}

static char **split_words(const char *line)
{
    GPtrArray *words = g_ptr_array_new();
    while (*(line += strspn(line, " \t")) && *line != '#') {
        size_t length = strcspn(line, " \t");
        g_ptr_array_add(words, g_strndup(line, length));
        line += length;
    }
    g_ptr_array_add(words, NULL);
    return (char **)g_ptr_array_free(words, FALSE);
}

static bool read_line(Reader *reader, const char *line)
{
    reader->at = line += strspn(line, " \t");
    if (!*line || *line == '#' || (reader->skipping && g_ascii_strncasecmp(line, "case", 4)))
        return true;
    const char *after_name = line + strcspn(line, " \t:");
    if (reader->versioned && (*line == '&' || after_name[strspn(after_name, " \t")] == ':'))
        return reader->skipping || read_turns(reader);
    g_auto(GStrv) words = split_words(line);
    guint count = g_strv_length(words);
    return reader->versioned ? read_directive(reader, words, count)
                             : read_version(reader, words, count);
}

/* Fine enough that rounding an edge to it is under a hundredth of a percent at teleprinter speeds.
 */
static double usual_samplerate(const Trace *trace)
{
    double rate = 1e6;
    for (guint i = 0; i < trace->speakers->len; i++)
        while (rate < 1e12 &&
               rate < 100 * ((Speaker *)trace->speakers->pdata[i])->voice.framing.baud)
            rate *= 10;
    return rate;
}

static bool conclude(Reader *reader, const char *file)
{
    Trace *trace = reader->trace;
    if (reader->chosen && !reader->found) {
        g_autofree char *hint = text_suggest(reader->chosen, trace->cases);
        return FAIL(reader->error, "%s: no case '%s'; %s", file, reader->chosen, hint);
    }
    if (!reader->ends_in_idle)
        trace->end += usual_idle(trace);
    if (trace->samplerate == 0)
        trace->samplerate = usual_samplerate(trace);
    return true;
}

/* Text pasted from a web page or a PDF has no-break spaces, which look like any other. */
static void plain_spaces(char *line)
{
    char *to = line;
    for (const char *from = line; *from; from++) {
        bool no_break = from[0] == '\xC2' && from[1] == '\xA0';
        *to++ = no_break ? ' ' : *from;
        from += no_break;
    }
    *to = '\0';
}

static bool read_lines(Reader *reader, const char *file, const char *text)
{
    for (size_t number = 1; *text; number++) {
        size_t length = strcspn(text, "\n");
        g_autofree char *line = g_strndup(text, length);
        plain_spaces(line);
        if (!read_line(reader, line)) {
            error_prefix(reader->error, "%s:%zu:%td: ", file, number, reader->at - line + 1);
            return false;
        }
        text += length + (text[length] == '\n');
    }
    return true;
}

Trace *trace_read(const char *file, const char *text, const char *chosen, Error *error)
{
    Trace *trace = g_new(Trace, 1);
    *trace = (Trace){.score = score_new(),
                     .names = names_new(),
                     .check_values = g_ptr_array_new_with_free_func(g_free),
                     .speakers = g_ptr_array_new_with_free_func(speaker_free),
                     .cases = g_ptr_array_new_with_free_func(g_free),
                     .settings = g_ptr_array_new_with_free_func(g_free),
                     .expectations = g_ptr_array_new_with_free_func(g_free)};
    Reader reader = {.trace = trace, .chosen = chosen, .error = error};
    if (read_lines(&reader, file, text) && conclude(&reader, file))
        return trace;
    trace_free(trace);
    return NULL;
}
