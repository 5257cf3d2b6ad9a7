#include "io/web_gate.h"

#include <arpa/inet.h>
#include <errno.h>
#include <fcntl.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/cpu.h"
#include "io/thread.h"
#include "io/web_tls.h"

enum { LINKS = 8 * FM_WEB_CLIENTS, CHUNK = 16384, SEND_BUFFER = 128 << 10, NAP_MS = 50 };
static const double STALL = 3; /* seconds for which a browser may take nothing */

typedef struct {
    int from, to;
    char bytes[CHUNK];
} Pending;

/* Where a browser's bytes stand: in its one request, or in the WebSocket frames that follow. */
typedef struct {
    bool in_frames;
    uint32_t recent; /* the last bytes of the request, or those of a frame's header */
    int header_size, skip;
} Framing;

typedef struct {
    FmTlsSession *session;
    Framing framing;
    Pending up, down;
    double down_since;
    _Atomic uint64_t peer; /* the relay's own port, above the browser's address; 0 if it is free */
} Link;

/* The relay thread's while it runs, but for each `peer`. */
struct FmWebGate {
    FmTls *tls;
    int port, inner_port;
    pthread_t thread;
    atomic_bool running;
    struct pollfd sockets[2 * LINKS + 1]; /* each link's outer and inner one; then the listener */
    Link links[LINKS];
};

static struct pollfd *sockets_of(FmWebGate *gate, const Link *link)
{
    return &gate->sockets[2 * (link - gate->links)];
}

static struct pollfd *listener_of(FmWebGate *gate)
{
    return sockets_of(gate, gate->links + LINKS);
}

static int port_of(int descriptor)
{
    struct sockaddr_in own = {0};
    socklen_t size = sizeof own;
    getsockname(descriptor, (struct sockaddr *)&own, &size);
    return ntohs(own.sin_port);
}

static void cut(FmWebGate *gate, Link *link)
{
    fm_tls_end(link->session);
    link->session = NULL;
    atomic_store(&link->peer, 0);
    for (struct pollfd *each = sockets_of(gate, link); each < sockets_of(gate, link + 1); each++) {
        if (each->fd >= 0)
            close(each->fd);
        *each = (struct pollfd){.fd = -1};
    }
}

static void admit(FmWebGate *gate, Link *link)
{
    const struct sockaddr_in server = {.sin_family = AF_INET,
                                       .sin_port = htons((uint16_t)gate->inner_port),
                                       .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    struct sockaddr_in peer = {0};
    socklen_t size = sizeof peer;
    const int outer = accept(listener_of(gate)->fd, (struct sockaddr *)&peer, &size), on = 1,
              inner = socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    sockets_of(gate, link)[0] = (struct pollfd){.fd = outer, .events = POLLIN};
    sockets_of(gate, link)[1] = (struct pollfd){.fd = inner, .events = POLLIN};
    link->up.from = link->up.to = link->down.from = link->down.to = 0;
    link->framing = (Framing){0};
    if (outer < 0 || inner < 0 ||
        (gate->tls && !(link->session = fm_tls_begin(gate->tls, outer))) ||
        (connect(inner, (const struct sockaddr *)&server, sizeof server) && errno != EINPROGRESS)) {
        cut(gate, link);
        fm_sleep(0.001); /* the system may be out of descriptors */
        return;
    }
    fcntl(outer, F_SETFL, O_NONBLOCK);
    fcntl(outer, F_SETFD, FD_CLOEXEC);
    setsockopt(outer, SOL_SOCKET, SO_SNDBUF, &(int){SEND_BUFFER}, sizeof(int));
    setsockopt(outer, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    setsockopt(inner, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    atomic_store(&link->peer, (uint64_t)port_of(inner) << 32 | peer.sin_addr.s_addr);
}

/* False once a frame announces more than a message may hold. */
static bool allows(Framing *at, unsigned char byte)
{
    enum { MASKED = 0x80, LENGTH = 0x7F, TWO_BYTES = 126, MASK_SIZE = 4 };
    if (at->skip) {
        at->skip--;
        return true;
    }
    at->recent = at->recent << 8 | byte;
    if (!at->in_frames) {
        at->in_frames = (at->recent & 0xFFFF) == 0x0A0A || (at->recent & 0xFFFFFF) == 0x0A0D0A;
        return true;
    }
    const int size = ++at->header_size;
    if (size % 2 || (size == 2 && (byte & LENGTH) == TWO_BYTES))
        return true;
    const int length = size == 2 ? byte & LENGTH : (int)(at->recent & 0xFFFF);
    at->skip = length + ((size == 2 ? byte : at->recent >> 16) & MASKED ? MASK_SIZE : 0);
    at->header_size = 0;
    return size == 2 ? length < TWO_BYTES : length <= FM_WEB_LARGEST_MESSAGE;
}

/* As the transfers of web_tls.h give it. */
static int outcome(ssize_t result, struct pollfd *socket, int event)
{
    if (result >= 0 || errno != EAGAIN)
        return result > 0 ? (int)result : -1;
    socket->events = (short)(socket->events | event);
    return 0;
}

/* Fills what is pending from one socket, or empties it into the other. Either may have a session.
 */
static int pass(Pending *pending, struct pollfd *source, FmTlsSession *reads, struct pollfd *sink,
                FmTlsSession *writes)
{
    char *rest = pending->bytes + pending->from;
    const int size = pending->to - pending->from;
    if (!size) {
        pending->from = 0;
        return pending->to =
                   reads ? fm_tls_read(reads, pending->bytes, CHUNK, &source->events)
                         : outcome(recv(source->fd, pending->bytes, CHUNK, 0), source, POLLIN);
    }
    const int sent = writes
                         ? fm_tls_write(writes, rest, size, &sink->events)
                         : outcome(send(sink->fd, rest, (size_t)size, MSG_NOSIGNAL), sink, POLLOUT);
    pending->from += sent;
    return sent;
}

/* One step each way. Returns whether anything moved. */
static bool serve(FmWebGate *gate, Link *link)
{
    struct pollfd *outer = sockets_of(gate, link), *inner = outer + 1;
    const bool broken = (outer->revents | inner->revents) & (POLLERR | POLLHUP),
               reads = link->up.from == link->up.to;
    outer->events = inner->events = 0;
    int up = pass(&link->up, outer, link->session, inner, NULL);
    for (int i = 0; reads && i < up; i++)
        up = allows(&link->framing, (unsigned char)link->up.bytes[i]) ? up : -1;
    const int down = up < 0 ? 0 : pass(&link->down, inner, NULL, outer, link->session);
    if (down || !link->down.to)
        link->down_since = fm_wall_time();
    if (link->session && link->down.to < 0)
        fm_tls_say_goodbye(link->session);
    if (up < 0 || down < 0 || (broken && !up && !down) || fm_wall_time() > link->down_since + STALL)
        cut(gate, link);
    return up > 0 || down > 0;
}

/* [worker] Its last rounds pass on what the server said as it closed. */
static void *relay(void *argument)
{
    FmWebGate *gate = argument;
    for (bool moved = false, goes_on = true; goes_on || moved;) {
        Link *vacant = NULL;
        goes_on = atomic_load(&gate->running);
        poll(gate->sockets, 2 * LINKS + 1, moved || !goes_on ? 0 : NAP_MS);
        moved = false;
        for (Link *link = gate->links; link < gate->links + LINKS; link++) {
            moved |= atomic_load(&link->peer) && serve(gate, link);
            vacant = vacant || atomic_load(&link->peer) ? vacant : link;
        }
        if (vacant && goes_on && listener_of(gate)->revents & POLLIN)
            admit(gate, vacant);
        listener_of(gate)->events = vacant ? POLLIN : 0;
    }
    return NULL;
}

static bool listen_at(FmWebGate *gate, const FmWebSettings *settings, FmError *error)
{
    struct sockaddr_in own = {.sin_family = AF_INET, .sin_port = htons((uint16_t)settings->port)};
    const int door = socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0), on = 1;
    *listener_of(gate) = (struct pollfd){.fd = door, .events = POLLIN};
    if (inet_pton(AF_INET, settings->address, &own.sin_addr) != 1)
        return fm_fail(error, "it is no IPv4 address");
    if (door < 0 || setsockopt(door, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on) ||
        bind(door, (const struct sockaddr *)&own, sizeof own) || listen(door, LINKS))
        return fm_fail(error, "%s", strerror(errno));
    gate->port = port_of(door);
    return true;
}

FmWebGate *fm_web_gate_open(const FmWebSettings *settings, FmError *error)
{
    FmWebGate *gate = calloc(1, sizeof *gate);
    if (!gate) {
        fm_fail(error, "out of memory");
        return NULL;
    }
    for (int i = 0; i <= 2 * LINKS; i++)
        gate->sockets[i].fd = -1;
    gate->tls = settings->certificate ? fm_tls_new(settings->certificate, error) : NULL;
    if ((gate->tls || !settings->certificate) && listen_at(gate, settings, error))
        return gate;
    fm_web_gate_close(gate);
    return NULL;
}

bool fm_web_gate_relay(FmWebGate *gate, int inner_port, FmError *error)
{
    gate->inner_port = inner_port;
    atomic_store(&gate->running, true);
    if (fm_thread_start(&gate->thread, relay, gate))
        return true;
    atomic_store(&gate->running, false);
    return fm_fail(error, "cannot start a thread");
}

int fm_web_gate_port(const FmWebGate *gate)
{
    return gate->port;
}

void fm_web_gate_peer(const FmWebGate *gate, int port, char address[INET_ADDRSTRLEN])
{
    for (int i = 0; i < LINKS; i++) {
        const uint64_t peer = atomic_load(&gate->links[i].peer);
        if (peer >> 32 == (uint64_t)port)
            inet_ntop(AF_INET, &(struct in_addr){(uint32_t)peer}, address, INET_ADDRSTRLEN);
    }
}

void fm_web_gate_close(FmWebGate *gate)
{
    if (!gate)
        return;
    if (atomic_exchange(&gate->running, false))
        pthread_join(gate->thread, NULL);
    for (int i = 0; i < LINKS; i++)
        cut(gate, &gate->links[i]);
    if (listener_of(gate)->fd >= 0)
        close(listener_of(gate)->fd);
    fm_tls_free(gate->tls);
    free(gate);
}
