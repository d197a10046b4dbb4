/* The far ends that tests connect to: ptys, loopback sockets and programs in the background.
 * The caller closes the descriptors. A failure fails the test. */
#pragma once

#include "capture/live/ports/port.h"
#include "harness/harness.h"

/* Only a test that has already failed waits this long. */
#define TEST_PATIENCE (60 * SECOND)

typedef struct {
    int master;
    char path[64]; /* of the other end */
} Pty;

Pty pty_open(void);

/* A socket on a free loopback port. It refuses connections until `listen` is called. */
int loopback_socket(int *port_number);
int loopback_connect(int port_number);

void send_bytes(int fd, const void *bytes, size_t size);
/* For string literals, which may hold NULs. */
#define SEND(fd, literal) send_bytes(fd, literal, sizeof(literal) - 1)

/* Starts a shell command as `run` would, and returns at once. The command should `exec` the program
 * that is to get signals. */
GPid start_command(const char *format, ...) G_GNUC_PRINTF(1, 2);
/* Waits for its end, having sent it `signal_number` unless that is 0. */
Run finish_command(GPid command, int signal_number);

/* Waits until the file holds `part`, and returns all of it, to g_free. */
char *await_text(const char *path, const char *part);
