#include "capture/live/sigrok/worker.h"

#include "capture/live/ports/deadline.h"

#include <errno.h>
#include <fcntl.h>
#include <stddef.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#define EXIT_PATIENCE (200 * MILLISECOND)

enum { PARENT_FD = 3, WANTED_BUFFER = 4 << 20, MESSAGE_HEADER = offsetof(Message, data) };

static void leave_parent(pid_t parent, int fd)
{
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent)
        _exit(1);
    setpgid(0, 0);
    signal(SIGINT, SIG_IGN);
    signal(SIGPIPE, SIG_IGN);
    signal(SIGTERM, SIG_DFL);
    signal(SIGHUP, SIG_DFL);
    dup2(fd, PARENT_FD);
    closefrom(PARENT_FD + 1);
    int nothing = open("/dev/null", O_RDWR);
    for (int standard = STDIN_FILENO; nothing >= 0 && standard <= STDERR_FILENO; standard++)
        dup2(nothing, standard);
}

bool worker_start(Worker *worker, void (*job)(int parent, const void *argument),
                  const void *argument, Error *error)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0)
        return FAIL(error, "cannot start libsigrok's process: %s", g_strerror(errno));
    setsockopt(ends[1], SOL_SOCKET, SO_SNDBUF, &(int){WANTED_BUFFER}, sizeof(int));
    pid_t parent = getpid(), child = fork();
    if (child == 0) {
        leave_parent(parent, ends[1]);
        job(PARENT_FD, argument);
        _exit(0);
    }
    if (child < 0) {
        error_set(error, "cannot start libsigrok's process: %s", g_strerror(errno));
        close(ends[0]);
    } else {
        *worker = (Worker){child, ends[0]};
    }
    close(ends[1]);
    return child > 0;
}

/* Returns the child's wait status. */
static int reap(Worker *worker)
{
    int status = 0;
    close(worker->fd);
    for (Deadline deadline = deadline_in(EXIT_PATIENCE); !waitpid(worker->child, &status, WNOHANG);
         wait_a_while(MILLISECOND))
        if (!deadline_left(deadline))
            kill(worker->child, SIGKILL);
    worker->child = 0;
    return status;
}

void worker_stop(Worker *worker)
{
    if (worker->child)
        reap(worker);
}

void worker_receive(Worker *worker, Message *message, Time timeout)
{
    message->kind = MESSAGE_NONE;
    if (worker->child && wait_for(worker->fd, POLLIN, timeout) <= 0)
        return;
    ssize_t size = worker->child ? read(worker->fd, message, MESSAGE_HEADER + MESSAGE_CAPACITY) : 0;
    if (size >= MESSAGE_HEADER) {
        message->size = (size_t)size - MESSAGE_HEADER;
        message->data[message->size] = '\0';
        return;
    }
    int status = worker->child ? reap(worker) : 0;
    message->kind = MESSAGE_ENDED;
    g_snprintf(message->data, sizeof message->data, "libsigrok's process ended (%s)",
               WIFSIGNALED(status) ? g_strsignal(WTERMSIG(status)) : "with no reason given");
}

bool worker_send(int parent, MessageKind kind, uint64_t number, const void *data, size_t size)
{
    static Message message;
    size_t done = 0;
    do {
        message.kind = kind;
        message.number = number;
        message.size = MIN(size - done, MESSAGE_CAPACITY);
        memcpy(message.data, (const char *)data + done, message.size);
        done += message.size;
        if (TEMP_FAILURE_RETRY(write(parent, &message, MESSAGE_HEADER + message.size)) < 0)
            return false;
    } while (done < size);
    return true;
}

bool worker_send_text(int parent, MessageKind kind, uint64_t number, const char *text)
{
    return worker_send(parent, kind, number, text, MIN(strlen(text), MESSAGE_CAPACITY));
}
