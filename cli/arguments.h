/* The command line, parsed. Arguments owns its strings until arguments_clear. */
#pragma once

#include "capture/capture.h"

/* Groups of options; each command names those that it takes. */
enum {
    TAKES_SOURCE = 1 << 0,
    TAKES_FRAMING = 1 << 1,
    TAKES_LISTING = 1 << 2,
    TAKES_OUTPUT = 1 << 3,
    TAKES_SUITE = 1 << 4,
    TAKES_MAP = 1 << 5,
    TAKES_VERDICTS = 1 << 6,
    TAKES_RECORD = 1 << 7,
    TAKES_JOBS = 1 << 8,
    TAKES_PORT = 1 << 9,
    TAKES_CASES = 1 << 10,
    TAKES_ROLE = 1 << 11,
    TAKES_YAML = 1 << 12,
    TAKES_VIEW = 1 << 13,
};

typedef struct {
    char *command_line; /* quoted for a shell */
    char **operands;
    guint operand_count;
    CaptureOptions capture;   /* made from the options below */
    double output_samplerate; /* of the file that -o names; 0 if not given */
    const char *output_modem; /* whose tones that file is to hold, or NULL */

    char **channels, **settings, **maps, **reports, **only, **faults;
    char *baud, *frame, *format, *input_format, *samplerate, *sample_bytes, *uncertainty;
    char *parity_bit, *threshold, *time, *samples, *part, *output, *record, *plot, *from, *to;
    char *suite, *profile, *role, *echo, *port, *uart, *jobs, *modem, *figures;
    gboolean invert, strict, page, list, yaml, graph, verbose, unshift_on_space;
} Arguments;

typedef struct {
    const char *name, *operands, *summary;
    guint least, most; /* operands */
    unsigned takes;
    int (*run)(const Arguments *arguments);
} Command;

/* `argv[1]` is the command's name. Prints help and exits if that is asked for. */
bool arguments_parse(Arguments *arguments, const Command *command, char **argv, Error *error);
void arguments_clear(Arguments *arguments);

/* A duration option's value; a bare number is seconds. Leaves `*time` alone if `text` is NULL. */
bool argument_duration(const char *option, const char *text, Time *time, Error *error);
