#include "capture/live/ports/socket.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <string.h>
#include <unistd.h>

/* A server that was started together with its client may not be listening yet. */
#define RETRY_SPAN SECOND

enum { SOCKET_FLAGS = SOCK_NONBLOCK | SOCK_CLOEXEC };

typedef struct addrinfo Addresses;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Addresses, freeaddrinfo)

static char *host_of(const char *address, const char *colon)
{
    if (!colon || colon == address)
        return NULL;
    size_t length = (size_t)(colon - address);
    bool bracketed = length > 2 && address[0] == '[' && colon[-1] == ']';
    return bracketed ? g_strndup(address + 1, length - 2) : g_strndup(address, length);
}

static Addresses *resolve(const char *address, bool listening, Error *error)
{
    const char *colon = strrchr(address, ':'), *service = colon ? colon + 1 : address;
    g_autofree char *host = host_of(address, colon);
    if ((!host && !listening) ||
        !g_ascii_string_to_unsigned(service, 10, listening ? 0 : 1, UINT16_MAX, NULL, NULL)) {
        error_set(error, "write the address as %s, with a port number up to 65535",
                  listening ? "PORT or HOST:PORT" : "HOST:PORT");
        return NULL;
    }
    Addresses hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV}, *found = NULL;
    int problem = getaddrinfo(host ? host : "127.0.0.1", service, &hints, &found);
    if (problem)
        error_set(error, "cannot find the host: %s", gai_strerror(problem));
    return problem ? NULL : found;
}

bool socket_interrupted(const PortOptions *options, Error *error)
{
    if (!options->stop || !*options->stop)
        return false;
    error_set(error, "interrupted while waiting for the far side");
    return true;
}

static Deadline patience_of(const PortOptions *options)
{
    return deadline_in(options->patience ? options->patience : TIME_NEVER);
}

static bool await(int fd, short events, Deadline deadline, const PortOptions *options, Error *error)
{
    while (!socket_interrupted(options, error)) {
        Time left = deadline_left(deadline);
        if (wait_for(fd, events, MIN(left, STOP_PERIOD)) > 0)
            return true;
        if (!left)
            return FAIL(error, "no connection within %s",
                        format_duration((double)options->patience).text);
    }
    return false;
}

static void adopt(Port *port, int fd)
{
    setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    port->fd = fd;
    port->is_socket = true;
}

/* Returns 0 or an errno value; ECANCELED if the wait was given up. */
static int connect_to(Port *port, const Addresses *to, Deadline deadline,
                      const PortOptions *options, Error *error)
{
    int fd = socket(to->ai_family, SOCK_STREAM | SOCKET_FLAGS, 0);
    int problem = fd < 0 || connect(fd, to->ai_addr, to->ai_addrlen) != 0 ? errno : 0;
    if (problem == EINPROGRESS && !await(fd, POLLOUT, deadline, options, error))
        problem = ECANCELED;
    else if (problem == EINPROGRESS)
        getsockopt(fd, SOL_SOCKET, SO_ERROR, &problem, &(socklen_t){sizeof problem});
    if (!problem)
        adopt(port, fd);
    else if (fd >= 0)
        close(fd);
    return problem;
}

bool socket_connect(Port *port, const char *address, const PortOptions *options, Error *error)
{
    g_autoptr(Addresses) addresses = resolve(address, false, error);
    Deadline deadline = patience_of(options), retry = deadline_in(RETRY_SPAN);
    while (addresses && !socket_interrupted(options, error)) {
        int problem = 0;
        for (const Addresses *to = addresses; to; to = to->ai_next) {
            int outcome = connect_to(port, to, deadline, options, error);
            if (!outcome || outcome == ECANCELED)
                return !outcome;
            problem = problem == ECONNREFUSED ? problem : outcome;
        }
        if (problem != ECONNREFUSED || !deadline_left(retry) || !deadline_left(deadline))
            return FAIL(error, "cannot connect: %s", g_strerror(problem));
        wait_a_while(STOP_PERIOD);
    }
    return false;
}

static int listen_on(const Addresses *addresses, Error *error)
{
    for (const Addresses *at = addresses; at; at = at->ai_next) {
        int fd = socket(at->ai_family, SOCK_STREAM | SOCKET_FLAGS, 0);
        if (fd >= 0 && setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0 &&
            bind(fd, at->ai_addr, at->ai_addrlen) == 0 && listen(fd, 1) == 0)
            return fd;
        error_set(error, "cannot listen: %s", g_strerror(errno));
        if (fd >= 0)
            close(fd);
    }
    return -1;
}

static void announce(int listener, const PortOptions *options)
{
    struct sockaddr_storage own;
    socklen_t size = sizeof own;
    char host[NI_MAXHOST], service[NI_MAXSERV];
    if (!options->listening || getsockname(listener, (struct sockaddr *)&own, &size) != 0 ||
        getnameinfo((struct sockaddr *)&own, size, host, sizeof host, service, sizeof service,
                    NI_NUMERICHOST | NI_NUMERICSERV) != 0)
        return;
    g_autofree char *address =
        g_strdup_printf(strchr(host, ':') ? "[%s]:%s" : "%s:%s", host, service);
    options->listening(address);
}

bool socket_accept(Port *port, const char *address, const PortOptions *options, Error *error)
{
    g_autoptr(Addresses) addresses = resolve(address, true, error);
    int listener = addresses ? listen_on(addresses, error) : -1, fd = -1;
    if (listener < 0)
        return false;
    announce(listener, options);
    Deadline deadline = patience_of(options);
    while (fd < 0 && await(listener, POLLIN, deadline, options, error)) {
        fd = accept4(listener, NULL, NULL, SOCKET_FLAGS);
        if (fd < 0 && errno != EAGAIN && errno != ECONNABORTED && errno != EINTR) {
            error_set(error, "cannot accept a connection: %s", g_strerror(errno));
            break;
        }
    }
    close(listener);
    if (fd >= 0)
        adopt(port, fd);
    return fd >= 0;
}
