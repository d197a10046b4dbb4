/* A child process to run libsigrok in. A driver may block or spin for ever once its device has
 * gone, and only a process can be stopped whatever it is doing.
 *
 * The child dies with the thread that started it, takes no signals from the terminal, and has none
 * of the parent's files. The caller owns the Worker and stops it. */
#pragma once

#include "support/error.h"
#include "support/units.h"

#include <sys/types.h>

enum { MESSAGE_CAPACITY = 32768 };

typedef enum {
    MESSAGE_DEVICE,  /* text: a source's name, a line feed and a description */
    MESSAGE_CHANNEL, /* number: its bit in a sample; text: its name */
    MESSAGE_NOTE,    /* text */
    MESSAGE_READY,   /* number: the sample rate */
    MESSAGE_SAMPLES, /* number: the width of one; data */
    MESSAGE_FAILURE, /* text */
    /* These are not sent. */
    MESSAGE_NONE,  /* the wait is over */
    MESSAGE_ENDED, /* text: how the child ended */
} MessageKind;

typedef struct {
    MessageKind kind;
    uint64_t number;
    size_t size;
    char data[MESSAGE_CAPACITY + 1]; /* a NUL follows it */
} Message;

typedef struct {
    pid_t child; /* 0 if there is none */
    int fd;
} Worker;

/* Runs `job` in the child, with the descriptor to send to. */
bool worker_start(Worker *worker, void (*job)(int parent, const void *argument),
                  const void *argument, Error *error);

/* Gives the child a moment to put its device away, and then kills it. */
void worker_stop(Worker *worker);

void worker_receive(Worker *worker, Message *message, Time timeout);

/* For the job. Long data goes as several messages. False once the parent has stopped listening. */
bool worker_send(int parent, MessageKind kind, uint64_t number, const void *data, size_t size);
bool worker_send_text(int parent, MessageKind kind, uint64_t number, const char *text);
