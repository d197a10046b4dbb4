#include "harness/peers/beaglelogic.h"

#include "capture/live/ports/deadline.h"
#include "harness/peers/peers.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#define GLANCE (5 * MILLISECOND)

enum {
    BLOCK = 4099, /* odd, so that packets end inside two-byte samples */
    BEYOND_ANY_BUFFER = 64 << 20
};

struct Beagle {
    int listener;
    char *source, *samples;
    size_t count;
    bool wide; /* two bytes a sample */
    unsigned samplerate;
    Ending ending;
    GThread *thread;
    atomic_bool started, delivered, hung_up, stopping;
};

static char stream_byte(const Beagle *beagle, size_t offset)
{
    if (beagle->wide && offset % 2)
        return 0;
    return beagle->samples[MIN(offset >> beagle->wide, beagle->count - 1)];
}

/* Sends until the client speaks or goes, or the samples end. */
static void stream(Beagle *beagle, int fd)
{
    size_t size = beagle->count << beagle->wide,
           end = beagle->ending == THEN_IDLE ? SIZE_MAX : size;
    beagle->started = true;
    for (size_t sent = 0; sent < end && !beagle->stopping && wait_for(fd, POLLIN, 0) == 0;) {
        char block[BLOCK];
        size_t length = MIN(sizeof block, end - sent);
        for (size_t i = 0; i < length; i++)
            block[i] = stream_byte(beagle, sent + i);
        if (wait_for(fd, POLLOUT, GLANCE) > 0) {
            ssize_t taken = send(fd, block, length, MSG_NOSIGNAL | MSG_DONTWAIT);
            sent += (size_t)MAX(taken, 0);
        }
        beagle->delivered = sent > size + BEYOND_ANY_BUFFER;
    }
}

static Label answer(Beagle *beagle, const char *command)
{
    const char *argument = strchr(command, ' ');
    bool is_rate = g_str_has_prefix(command, "samplerate");
    if (!strcmp(command, "version"))
        return (Label){"BeagleLogic 1.0"};
    if (!argument)
        return format_number(is_rate                          ? beagle->samplerate
                             : !strcmp(command, "sampleunit") ? 1
                                                              : 4096,
                             0);
    if (g_str_has_prefix(command, "sampleunit"))
        beagle->wide = atoi(argument) != 1;
    return is_rate && atoi(argument) != (int)beagle->samplerate ? (Label){"ERR"} : (Label){"OK"};
}

static bool read_command(const Beagle *beagle, int fd, GString *command)
{
    g_string_truncate(command, 0);
    for (char c; !beagle->stopping;) {
        if (wait_for(fd, POLLIN, GLANCE) <= 0)
            continue;
        if (read(fd, &c, 1) != 1)
            return false;
        if (c == '\n')
            return true;
        g_string_append_c(command, c);
    }
    return false;
}

static void converse(Beagle *beagle, int fd)
{
    g_autoptr(GString) command = g_string_new(NULL);
    while (read_command(beagle, fd, command)) {
        if (!strcmp(command->str, "get")) {
            stream(beagle, fd);
            if (beagle->ending == THEN_RESET)
                setsockopt(fd, SOL_SOCKET, SO_LINGER, &(struct linger){1, 0},
                           sizeof(struct linger));
            if (beagle->ending == THEN_CLOSE || beagle->ending == THEN_RESET)
                return;
        } else if (strcmp(command->str, "close")) {
            /* In one piece: the driver reads once. */
            g_autofree char *line = g_strconcat(answer(beagle, command->str).text, "\n", NULL);
            send(fd, line, strlen(line), MSG_NOSIGNAL);
        }
    }
}

/* The driver connects once to scan, and again to acquire. */
static void *serve(void *context)
{
    Beagle *beagle = context;
    while (!beagle->started && !beagle->stopping) {
        if (wait_for(beagle->listener, POLLIN, GLANCE) <= 0)
            continue;
        int fd = accept4(beagle->listener, NULL, NULL, SOCK_CLOEXEC);
        converse(beagle, fd);
        close(fd);
    }
    beagle->hung_up = true;
    return NULL;
}

Beagle *beagle_start(const char *path, unsigned samplerate, Ending ending)
{
    Beagle *beagle = g_new0(Beagle, 1);
    if (!g_file_get_contents(path, &beagle->samples, &beagle->count, NULL) || !beagle->count)
        g_error("no samples in %s", path);
    int number;
    beagle->listener = loopback_socket(&number);
    listen(beagle->listener, 2);
    beagle->source = g_strdup_printf("sigrok:beaglelogic:conn=tcp/127.0.0.1/%d", number);
    beagle->samplerate = samplerate;
    beagle->ending = ending;
    beagle->thread = g_thread_new("beaglelogic", serve, beagle);
    return beagle;
}

void beagle_stop(Beagle *beagle)
{
    beagle->stopping = true;
    g_thread_join(beagle->thread);
    close(beagle->listener);
    g_free(beagle->source);
    g_free(beagle->samples);
    g_free(beagle);
}

const char *beagle_source(const Beagle *beagle)
{
    return beagle->source;
}

size_t beagle_sample_count(const Beagle *beagle)
{
    return beagle->count;
}

static void await_flag(const atomic_bool *flag, const char *what)
{
    for (Deadline deadline = deadline_in(TEST_PATIENCE); !*flag && deadline_left(deadline);)
        wait_a_while(GLANCE);
    EXPECT(*flag, "the client did not %s", what);
}

void beagle_await_delivery(Beagle *beagle)
{
    await_flag(&beagle->delivered, "take the samples");
}

void beagle_await_start(Beagle *beagle)
{
    await_flag(&beagle->started, "start");
}

void beagle_await_hang_up(Beagle *beagle)
{
    await_flag(&beagle->hung_up, "hang up");
}

void render_samples(const char *trace, const char *name, unsigned samplerate)
{
    /* The binary output opens with a line of text if the input announces its rate. */
    g_auto(Run) rendered =
        run("markspace synth %s -o %s.sr --samplerate %u && "
            "sigrok-cli -i %s.sr -O binary | LC_ALL=C sed '1{/^META /d}' >%s.raw",
            trace, name, samplerate, name, name);
    EXPECT_STATUS(rendered, 0);
}
