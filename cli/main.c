#include "cli/commands.h"
#include "support/text.h"

#include <errno.h>
#include <locale.h>
#include <malloc.h>
#include <string.h>

enum {
    COPYING = TAKES_SOURCE | TAKES_FRAMING | TAKES_OUTPUT,
    PLAYING = TAKES_SUITE | TAKES_ROLE | TAKES_PORT | TAKES_RECORD,
};

static const Command commands[] = {
    {"decode", "SOURCE", "Show the characters on a line, with their timing and distortion", 1, 1,
     TAKES_SOURCE | TAKES_FRAMING | TAKES_LISTING | TAKES_SUITE | TAKES_MAP | TAKES_RECORD,
     run_decode},
    {"check", "SOURCE... --suite NAME", "Judge captures or a live line against a protocol", 1,
     G_MAXUINT,
     TAKES_SOURCE | TAKES_SUITE | TAKES_MAP | TAKES_ROLE | TAKES_VERDICTS | TAKES_RECORD |
         TAKES_JOBS,
     run_check},
    {"view", "SOURCE [-o FILE.html]", "See the line and its findings in a browser", 1, 1,
     TAKES_SOURCE | TAKES_FRAMING | TAKES_VIEW | TAKES_SUITE | TAKES_MAP | TAKES_ROLE |
         TAKES_VERDICTS | TAKES_RECORD,
     run_view},
    {"drive", "--suite NAME --role ROLE --port PORT",
     "Play the other side against the equipment under test", 0, 0,
     PLAYING | TAKES_VERDICTS | TAKES_CASES, run_drive},
    {"emulate", "--suite NAME --role ROLE --port PORT", "Be a conforming device", 0, 0, PLAYING,
     run_emulate},
    {"record", "SOURCE -o FILE", "Save a live line", 1, 1, COPYING, run_convert},
    {"synth", "TRACE -o FILE", "Render a written dialogue as a waveform", 1, 1, COPYING,
     run_convert},
    {"convert", "SOURCE -o FILE", "Save a capture in another format", 1, 1, COPYING, run_convert},
    {"suites", "[NAME]", "List the protocols, or one's rules and options", 0, 1,
     TAKES_SUITE | TAKES_YAML, run_suites},
    {"explain", "RULE-ID", "Show one rule in full", 1, 1, TAKES_SUITE, run_explain},
    {"lint", "FILE...", "Find the mistakes in suites, profiles and traces", 1, G_MAXUINT,
     TAKES_SUITE, run_lint},
    {"devices", "", "List the attached logic analyzers and serial ports", 0, 0, 0, run_devices},
};

static void print_usage(FILE *stream)
{
    fputs("usage: markspace COMMAND [OPTION...]\n\n", stream);
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++)
        fprintf(stream, "  %-9s%s\n", commands[i].name, commands[i].summary);
    fputs("\nmarkspace COMMAND --help lists a command's options.\n"
          "Exit status: 0 pass, 1 fail, 2 bad usage or unreadable input, 3 inconclusive.\n",
          stream);
}

static int run(const Command *command, char **argv)
{
    Arguments arguments;
    Error error;
    int status = arguments_parse(&arguments, command, argv, &error) ? command->run(&arguments)
                                                                    : complain(&error);
    arguments_clear(&arguments);
    return status;
}

static int dispatch(char **argv)
{
    const char *name = argv[1];
    if (!name || !strcmp(name, "--help") || !strcmp(name, "-h") || !strcmp(name, "help")) {
        print_usage(name ? stdout : stderr);
        return name ? EXIT_PASS : EXIT_TROUBLE;
    }
    if (!strcmp(name, "--version")) {
        puts("markspace " MARKSPACE_VERSION);
        return EXIT_PASS;
    }
    g_autoptr(GPtrArray) known = g_ptr_array_new();
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++) {
        if (!strcmp(name, commands[i].name))
            return run(&commands[i], argv);
        g_ptr_array_add(known, (void *)commands[i].name);
    }
    g_autofree char *hint = text_suggest(name, known);
    remark("no command '%s'; %s", name, hint);
    return EXIT_TROUBLE;
}

int main(int argc, char **argv)
{
    if (argc < 1)
        return EXIT_TROUBLE;
    /* Characters only: numbers are written the same way everywhere. */
    setlocale(LC_CTYPE, "C.UTF-8");
    g_set_prgname("markspace");
    /* A file-size limit is then a write error, which leaves the earlier file whole. */
    signal(SIGXFSZ, SIG_IGN);
    /* Each thread would reserve an arena of 64 MiB, which counts against ulimit -v. */
    mallopt(M_ARENA_MAX, 1);
    int status = dispatch(argv);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        remark("standard output: cannot write: %s", g_strerror(errno));
        return EXIT_TROUBLE;
    }
    return status;
}
