#include "cli/arguments.h"

#include "capture/modem/modem.h"
#include "cli/console.h"
#include "decoders/trace/trace.h"
#include "support/output.h"

#include <math.h>
#include <stddef.h>
#include <string.h>

/* Read as file names, which GLib passes through in any locale. */
#define ONE(field) G_OPTION_ARG_FILENAME, offsetof(Arguments, field)
#define MANY(field) G_OPTION_ARG_FILENAME_ARRAY, offsetof(Arguments, field)
#define FLAG(field) G_OPTION_ARG_NONE, offsetof(Arguments, field)

static const struct {
    unsigned groups;
    const char *name;
    char letter;
    GOptionArg kind;
    size_t offset;
    const char *value, *help;
} options[] = {
    {TAKES_OUTPUT, "output", 'o', ONE(output), "FILE", "Write this .sr, .vcd, .pcap or .wav file"},
    {TAKES_FRAMING, "channel", 'c', MANY(channels), "NAME", "Take this channel (repeatable)"},
    {TAKES_FRAMING, "baud", 'b', ONE(baud), "B", "Speed, such as 110 or 45.45"},
    {TAKES_FRAMING, "frame", 'f', ONE(frame), "7E2", "Data bits, parity and stop units"},
    {TAKES_FRAMING | TAKES_MAP, "invert", 0, FLAG(invert), NULL, "Low is mark, and high is ON"},
    {TAKES_LISTING, "format", 0, ONE(format), "FORMAT", "text, jsonl, csv, raw or summary"},
    {TAKES_LISTING | TAKES_VIEW, "figures", 0, ONE(figures), "ita2|us",
     "The figures case of five-bit text"},
    {TAKES_LISTING | TAKES_VIEW, "unshift-on-space", 0, FLAG(unshift_on_space), NULL,
     "A space returns five-bit text to letters"},
    {TAKES_LISTING, "page", 0, FLAG(page), NULL, "With --suite, show the paper or screen"},
    {TAKES_LISTING, "plot", 0, ONE(plot), "FILE.svg", "Draw the waveform"},
    {TAKES_LISTING, "from", 0, ONE(from), "TIME", "Where the plot begins"},
    {TAKES_LISTING, "to", 0, ONE(to), "TIME", "Where the plot ends"},
    {TAKES_VIEW, "output", 'o', ONE(output), "FILE.html", "Write the page, and open no browser"},
    {TAKES_VIEW, "from", 0, ONE(from), "TIME", "Where the page begins"},
    {TAKES_VIEW, "to", 0, ONE(to), "TIME", "Where the page ends"},
    {TAKES_SUITE, "suite", 's', ONE(suite), "NAME|FILE", "The protocol"},
    {TAKES_SUITE, "profile", 'p', ONE(profile), "FILE", "Options, channels and who is tested"},
    {TAKES_SUITE, "set", 0, MANY(settings), "OPTION=VALUE", "Set a suite's option (repeatable)"},
    {TAKES_MAP, "map", 'm', MANY(maps), "LINE=CHANNEL", "Where a line or lead is (repeatable)"},
    {TAKES_MAP, "echo", 0, ONE(echo), "LINE|none",
     "The line whose characters come back on the other"},
    {TAKES_ROLE, "role", 'r', ONE(role), "ROLE", "The equipment under test, or the one to emulate"},
    {TAKES_VERDICTS, "strict", 0, FLAG(strict), NULL, "Make warnings fail"},
    {TAKES_VERDICTS, "report", 0, MANY(reports), "FILE", "Write .json, .xml, .html, .pdf or .txt"},
    {TAKES_VERDICTS, "verbose", 'v', FLAG(verbose), NULL, "List every rule, not only the findings"},
    {TAKES_RECORD, "record", 0, ONE(record), "FILE", "Keep what was on the line"},
    {TAKES_JOBS, "jobs", 'j', ONE(jobs), "N", "Check this many captures at once"},
    {TAKES_PORT, "port", 0, ONE(port), "PORT", "serial:, tcp:, rfc2217:, listen:... or sim:"},
    {TAKES_PORT, "uart", 0, ONE(uart), "far|here", "Which end of the port times the characters"},
    {TAKES_PORT, "fault", 0, MANY(faults), "ID", "Make the emulated device break this rule"},
    {TAKES_CASES, "only", 0, MANY(only), "ID", "Run just the cases for this rule, or this case"},
    {TAKES_CASES, "list", 0, FLAG(list), NULL, "Show the cases and run none"},
    {TAKES_YAML, "yaml", 0, FLAG(yaml), NULL, "Print the suite as one file, to copy and change"},
    {TAKES_YAML, "graph", 0, FLAG(graph), NULL, "Print its dialogue as a Mermaid state diagram"},
    {TAKES_SOURCE, "input-format", 0, ONE(input_format), "NAME", "Where the content does not tell"},
    {TAKES_SOURCE, "samplerate", 0, ONE(samplerate), "RATE", "Such as 1MHz"},
    {TAKES_SOURCE, "modem", 0, ONE(modem), "NAME",
     "bell103, v21, bell202, v23, v23-600, rtty, MARK/SPACE in Hz, or none"},
    {TAKES_SOURCE, "sample-bytes", 0, ONE(sample_bytes), "N", "Size of a raw sample"},
    {TAKES_SOURCE, "threshold", 0, ONE(threshold), "VOLTS", "Between low and high, if analog"},
    {TAKES_SOURCE | TAKES_PORT, "uncertainty", 0, ONE(uncertainty), "TIME", "Of the timestamps"},
    {TAKES_SOURCE | TAKES_PORT, "parity-bit", 0, ONE(parity_bit), "kept|stripped", "In bytes"},
    {TAKES_SOURCE | TAKES_PORT, "time", 0, ONE(time), "TIME", "Stop after this long, such as 30s"},
    {TAKES_SOURCE, "samples", 0, ONE(samples), "N", "Stop after this many samples"},
    {TAKES_SOURCE, "case", 0, ONE(part), "NAME", "Which dialogue of a trace, or port of a pcap"},
};

bool argument_duration(const char *option, const char *text, Time *time, Error *error)
{
    double seconds;
    if (!text || parse_duration(text, time) ||
        (parse_number(text, &seconds) && time_from_seconds(seconds, time)))
        return true;
    return FAIL(error, "--%s: '%s' is not a time; write it as 30s, 500ms or 5min", option, text);
}

static bool read_limits(Arguments *arguments, Error *error)
{
    CaptureOptions *capture = &arguments->capture;
    if (!argument_duration("time", arguments->time, &capture->time_limit, error) ||
        !argument_duration("uncertainty", arguments->uncertainty, &capture->uncertainty, error))
        return false;
    if (arguments->time && capture->time_limit <= 0)
        return FAIL(error, "--time must be more than zero");
    if (capture->uncertainty < 0 || capture->uncertainty > DAY)
        return FAIL(error, "--uncertainty must lie between zero and a day");
    if (arguments->uncertainty)
        capture->uncertainty = MAX(capture->uncertainty, 1);
    double count;
    if (arguments->samples && (!parse_rate(arguments->samples, &count) || count < 1))
        return FAIL(error, "--samples: '%s' is not a count such as 500k", arguments->samples);
    capture->sample_limit = arguments->samples ? (uint64_t)count : 0;
    return true;
}

static bool read_source(Arguments *arguments, Error *error)
{
    CaptureOptions *capture = &arguments->capture;
    if (arguments->samplerate && !parse_rate(arguments->samplerate, &capture->samplerate))
        return FAIL(error, "--samplerate: '%s' is not a rate such as 1MHz", arguments->samplerate);
    gint64 width = 0;
    if (arguments->sample_bytes &&
        !g_ascii_string_to_signed(arguments->sample_bytes, 10, 1, 8, &width, NULL))
        return FAIL(error, "--sample-bytes: '%s' is not 1 to 8", arguments->sample_bytes);
    capture->sample_bytes = (int)width;
    capture->has_threshold = arguments->threshold != NULL;
    if (arguments->threshold && !parse_number(arguments->threshold, &capture->threshold))
        return FAIL(error, "--threshold: '%s' is not a number of volts", arguments->threshold);
    const char *bit = arguments->parity_bit;
    capture->parity_bit = !bit                                   ? PARITY_BIT_UNKNOWN
                          : !g_ascii_strcasecmp(bit, "kept")     ? PARITY_BIT_KEPT
                          : !g_ascii_strcasecmp(bit, "stripped") ? PARITY_BIT_STRIPPED
                                                                 : PARITY_BIT_UNKNOWN;
    return !bit || capture->parity_bit ||
           FAIL(error, "--parity-bit: '%s' is neither kept nor stripped", bit);
}

/* Where tones are to be written, --modem and --samplerate are theirs, and not the source's. */
static bool read_modem(Arguments *arguments, Error *error)
{
    Modem modem = {0};
    if (arguments->modem && !modem_parse(&modem, arguments->modem, error))
        return false;
    arguments->output_samplerate = arguments->capture.samplerate;
    if (modem.direction_count && arguments->output &&
        path_has_extension(arguments->output, ".wav")) {
        arguments->output_modem = arguments->modem;
        arguments->capture.samplerate = 0;
    } else {
        arguments->capture.modem = arguments->modem;
    }
    return true;
}

static bool read_values(Arguments *arguments, Error *error)
{
    CaptureOptions *capture = &arguments->capture;
    *capture = (CaptureOptions){.format = arguments->input_format,
                                .framing.inverted = arguments->invert,
                                .part = arguments->part,
                                .stop = catch_interrupts(),
                                .extra_format = &trace_format};
    return (!arguments->baud || framing_parse_baud(&capture->framing, arguments->baud, error)) &&
           (!arguments->frame || framing_parse_frame(&capture->framing, arguments->frame, error)) &&
           read_source(arguments, error) && read_limits(arguments, error) &&
           read_modem(arguments, error);
}

static char *quote_command(char **argv)
{
    GString *line = g_string_new("markspace");
    for (char **word = argv + 1; *word; word++) {
        bool plain =
            **word && !(*word)[strspn(*word, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "-_./=:,+")];
        g_autofree char *quoted = plain ? g_strdup(*word) : g_shell_quote(*word);
        g_string_append_printf(line, " %s", quoted);
    }
    return g_string_free(line, FALSE);
}

static bool unknown_option(const char *message, char **words, const GPtrArray *known,
                           const Command *command, Error *error)
{
    for (; *words; words++) {
        g_autofree char *name = g_strndup(*words, strcspn(*words, "="));
        if (!g_str_has_prefix(name, "--") || !g_str_has_suffix(message, *words) ||
            g_ptr_array_find_with_equal_func((GPtrArray *)known, name, g_str_equal, NULL))
            continue;
        g_autofree char *hint = text_suggest(name, known);
        return FAIL(error, "%s has no option %s; %s", command->name, name, hint);
    }
    return FAIL(error, "%s; see markspace %s --help", message, command->name);
}

static bool read_options(Arguments *arguments, const Command *command, char **argv, Error *error)
{
    g_autofree char *usage = g_strdup_printf("%s %s", command->name, command->operands);
    g_autoptr(GOptionContext) context = g_option_context_new(usage);
    g_autoptr(GPtrArray) known = g_ptr_array_new_with_free_func(g_free);
    GOptionEntry entries[G_N_ELEMENTS(options) + 2] = {
        {G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &arguments->operands, NULL, ""}};
    for (size_t i = 0; i < G_N_ELEMENTS(options); i++) {
        if (!(options[i].groups & command->takes))
            continue;
        g_ptr_array_add(known, g_strconcat("--", options[i].name, NULL));
        entries[known->len] = (GOptionEntry){options[i].name,
                                             options[i].letter,
                                             0,
                                             options[i].kind,
                                             (char *)arguments + options[i].offset,
                                             options[i].help,
                                             options[i].value};
    }
    g_option_context_set_summary(context, command->summary);
    g_option_context_add_main_entries(context, entries, NULL);
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    for (char **word = argv + 1; *word; word++) {
        /* GLib wants a short option apart from its value, and people write -j4. */
        bool joined = g_str_has_prefix(*word, "-j") && g_ascii_isdigit((*word)[2]);
        g_strv_builder_add_many(builder, joined ? "-j" : *word, joined ? *word + 2 : NULL, NULL);
    }
    g_auto(GStrv) words = g_strv_builder_end(builder);
    g_autoptr(GError) problem = NULL;
    return g_option_context_parse_strv(context, &words, &problem) ||
           unknown_option(problem->message, argv, known, command, error);
}

bool arguments_parse(Arguments *arguments, const Command *command, char **argv, Error *error)
{
    *arguments = (Arguments){.command_line = quote_command(argv)};
    if (!read_options(arguments, command, argv, error))
        return false;
    arguments->operand_count = arguments->operands ? g_strv_length(arguments->operands) : 0;
    if (arguments->operand_count < command->least || arguments->operand_count > command->most)
        return FAIL(error, "usage: markspace %s %s; see markspace %s --help", command->name,
                    command->operands, command->name);
    return read_values(arguments, error);
}

void arguments_clear(Arguments *arguments)
{
    for (size_t i = 0; i < G_N_ELEMENTS(options); i++) {
        void *field = (char *)arguments + options[i].offset;
        if (options[i].kind == G_OPTION_ARG_FILENAME)
            g_clear_pointer((char **)field, g_free);
        else if (options[i].kind == G_OPTION_ARG_FILENAME_ARRAY)
            g_strfreev(*(char ***)field);
    }
    g_strfreev(arguments->operands);
    g_free(arguments->command_line);
}
