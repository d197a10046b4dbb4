#include "harness/peers/peers.h"

#include "capture/live/ports/deadline.h"

#include <fcntl.h>
#include <netinet/in.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#define GLANCE (5 * MILLISECOND)

Pty pty_open(void)
{
    Pty pty = {.master = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC)};
    EXPECT(pty.master >= 0 && unlockpt(pty.master) == 0 &&
               ptsname_r(pty.master, pty.path, sizeof pty.path) == 0,
           "cannot make a pty");
    return pty;
}

static struct sockaddr_in loopback(int port_number)
{
    return (struct sockaddr_in){.sin_family = AF_INET,
                                .sin_port = htons((uint16_t)port_number),
                                .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
}

int loopback_socket(int *port_number)
{
    struct sockaddr_in address = loopback(0);
    socklen_t size = sizeof address;
    int fd = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    EXPECT(bind(fd, (struct sockaddr *)&address, size) == 0 &&
               getsockname(fd, (struct sockaddr *)&address, &size) == 0,
           "cannot bind a loopback socket");
    *port_number = ntohs(address.sin_port);
    return fd;
}

int loopback_connect(int port_number)
{
    struct sockaddr_in address = loopback(port_number);
    int fd = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    EXPECT(connect(fd, (struct sockaddr *)&address, sizeof address) == 0, "cannot connect");
    return fd;
}

void send_bytes(int fd, const void *bytes, size_t size)
{
    EXPECT(write(fd, bytes, size) == (ssize_t)size, "cannot write %zu bytes", size);
}

GPid start_command(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *command = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autofree char *script = g_strdup_printf("exec >.$$.out 2>.$$.err </dev/null\n%s", command);
    const char *argv[] = {"bash", "-o", "pipefail", "-c", script, NULL};
    GPid pid = 0;
    if (!g_spawn_async(NULL, (char **)argv, NULL, G_SPAWN_SEARCH_PATH | G_SPAWN_DO_NOT_REAP_CHILD,
                       NULL, NULL, &pid, NULL))
        g_error("cannot run %s", command);
    return pid;
}

Run finish_command(GPid command, int signal_number)
{
    if (signal_number)
        kill(command, signal_number);
    int status = 0;
    for (Deadline deadline = deadline_in(TEST_PATIENCE); !waitpid(command, &status, WNOHANG);) {
        if (!deadline_left(deadline))
            kill(command, SIGKILL);
        wait_a_while(GLANCE);
    }
    g_autofree char *out = g_strdup_printf(".%d.out", command);
    g_autofree char *err = g_strdup_printf(".%d.err", command);
    Run result = {.status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
                  .out = read_file(out),
                  .err = read_file(err)};
    result.out_size = strlen(result.out);
    return result;
}

char *await_text(const char *path, const char *part)
{
    for (Deadline deadline = deadline_in(TEST_PATIENCE);; wait_a_while(GLANCE)) {
        g_autofree char *text = read_file(path);
        if (strstr(text, part) || !deadline_left(deadline)) {
            EXPECT_CONTAINS(text, part);
            return g_steal_pointer(&text);
        }
    }
}
