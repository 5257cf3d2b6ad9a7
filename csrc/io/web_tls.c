#include "io/web_tls.h"

#include <arpa/inet.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/cpu.h"

enum { LINKS = 4 * FM_WEB_CLIENTS, RECORD = 16384, NAP_MS = 100 };
enum { PEM = 1, WANTS_READ = 2, WANTS_WRITE = 3, SET_LEAST_VERSION = 123, TLS_1_2 = 0x303 };
static const double STALL = 5; /* seconds for which a browser may take nothing */

/* These are the same in OpenSSL 1.1 and 3. */
// clang-format off
#define OPENSSL(X) \
    X(void *, TLS_server_method, void) X(void *, SSL_CTX_new, const void *) \
    X(void, SSL_CTX_free, void *) X(long, SSL_CTX_ctrl, void *, int, long, void *) \
    X(int, SSL_CTX_use_certificate_chain_file, void *, const char *) \
    X(int, SSL_CTX_use_PrivateKey_file, void *, const char *, int) \
    X(int, SSL_CTX_check_private_key, const void *) \
    X(void *, SSL_new, void *) X(void, SSL_free, void *) X(int, SSL_set_fd, void *, int) \
    X(void, SSL_set_accept_state, void *) X(int, SSL_shutdown, void *) \
    X(int, SSL_read, void *, void *, int) X(int, SSL_write, void *, const void *, int) \
    X(int, SSL_get_error, const void *, int) X(void, ERR_clear_error, void)
// clang-format on

// NOLINTNEXTLINE(bugprone-macro-parentheses): it declares
#define DECLARE(result, name, ...) result (*name)(__VA_ARGS__);
static struct {
    OPENSSL(DECLARE)
    bool loaded;
} ssl;

typedef struct {
    int from, to;
    char bytes[RECORD];
} Pending;

typedef struct {
    void *session; /* NULL while the link is free */
    Pending up, down;
    double down_since;
    _Atomic uint64_t peer; /* the relay's own port, above the browser's address; any may read it */
} Link;

/* All the relay thread's, while it runs. */
struct FmWebTls {
    void *context;
    int port, inner_port;
    pthread_t thread;
    atomic_bool running;
    struct pollfd sockets[2 * LINKS + 1]; /* each link's outer and inner one; then the listener */
    Link links[LINKS];
};

static bool load(FmError *error)
{
    if (ssl.loaded)
        return true;
    void *library = dlopen("libssl.so.3", RTLD_NOW);
    library = library ? library : dlopen("libssl.so.1.1", RTLD_NOW);
    bool whole = library != NULL;
#define FIND(result, name, ...) whole = whole && (*(void **)&ssl.name = dlsym(library, #name));
    OPENSSL(FIND)
    ssl.loaded = whole;
    return whole || fm_fail(error, "a certificate needs OpenSSL; Debian's package is libssl3");
}

static struct pollfd *sockets_of(FmWebTls *tls, const Link *link)
{
    return &tls->sockets[2 * (link - tls->links)];
}

static struct pollfd *listener_of(FmWebTls *tls)
{
    return sockets_of(tls, tls->links + LINKS);
}

static int port_of(int descriptor)
{
    struct sockaddr_in own = {0};
    socklen_t size = sizeof own;
    getsockname(descriptor, (struct sockaddr *)&own, &size);
    return ntohs(own.sin_port);
}

static void cut(FmWebTls *tls, Link *link)
{
    ssl.SSL_free(link->session);
    link->session = NULL;
    atomic_store(&link->peer, 0);
    for (struct pollfd *each = sockets_of(tls, link); each < sockets_of(tls, link + 1); each++) {
        if (each->fd >= 0)
            close(each->fd);
        *each = (struct pollfd){.fd = -1};
    }
}

static void admit(FmWebTls *tls, Link *link)
{
    const struct sockaddr_in server = {.sin_family = AF_INET,
                                       .sin_port = htons((uint16_t)tls->inner_port),
                                       .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    struct sockaddr_in peer = {0};
    socklen_t size = sizeof peer;
    const int outer = accept(listener_of(tls)->fd, (struct sockaddr *)&peer, &size), on = 1,
              inner = socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    sockets_of(tls, link)[0] = (struct pollfd){.fd = outer, .events = POLLIN};
    sockets_of(tls, link)[1] = (struct pollfd){.fd = inner, .events = POLLIN};
    link->up.from = link->up.to = link->down.to = 0;
    link->session = ssl.SSL_new(tls->context);
    if (outer < 0 || inner < 0 || !link->session || !ssl.SSL_set_fd(link->session, outer) ||
        (connect(inner, (const struct sockaddr *)&server, sizeof server) && errno != EINPROGRESS)) {
        cut(tls, link);
        fm_sleep(0.001); /* the system may be out of descriptors */
        return;
    }
    fcntl(outer, F_SETFL, O_NONBLOCK);
    fcntl(outer, F_SETFD, FD_CLOEXEC);
    setsockopt(outer, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    setsockopt(inner, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    ssl.SSL_set_accept_state(link->session);
    atomic_store(&link->peer, (uint64_t)port_of(inner) << 32 | peer.sin_addr.s_addr);
}

/* These two take what a transfer returned, and give the bytes moved; 0 once they have noted what to
 * wait for; or -1 at the end. */
static int secure_outcome(const Link *link, int result, struct pollfd *outer)
{
    const int reason = result > 0 ? 0 : ssl.SSL_get_error(link->session, result);
    ssl.ERR_clear_error();
    if (reason != WANTS_READ && reason != WANTS_WRITE)
        return result > 0 ? result : -1;
    outer->events |= reason == WANTS_READ ? POLLIN : POLLOUT;
    return 0;
}

static int plain_outcome(ssize_t result, struct pollfd *inner, int event)
{
    if (result >= 0 || errno != EAGAIN)
        return result > 0 ? (int)result : -1;
    inner->events = (short)(inner->events | event);
    return 0;
}

static int pass_up(Link *link, struct pollfd *sockets)
{
    Pending *up = &link->up;
    if (up->from == up->to) {
        up->from = 0;
        return up->to =
                   secure_outcome(link, ssl.SSL_read(link->session, up->bytes, RECORD), sockets);
    }
    const ssize_t result =
        send(sockets[1].fd, up->bytes + up->from, (size_t)(up->to - up->from), MSG_NOSIGNAL);
    const int sent = plain_outcome(result, sockets + 1, POLLOUT);
    up->from += sent;
    return sent;
}

static int pass_down(Link *link, struct pollfd *sockets)
{
    Pending *down = &link->down;
    if (!down->to) {
        down->to = plain_outcome(recv(sockets[1].fd, down->bytes, RECORD, 0), sockets + 1, POLLIN);
        link->down_since = fm_wall_time();
        if (down->to < 0)
            ssl.SSL_shutdown(link->session);
        ssl.ERR_clear_error();
        return down->to;
    }
    const int sent =
        secure_outcome(link, ssl.SSL_write(link->session, down->bytes, down->to), sockets);
    down->to = sent ? 0 : down->to; /* all of it, or nothing */
    return !sent && fm_wall_time() > link->down_since + STALL ? -1 : sent;
}

/* One step each way. Returns whether anything moved. */
static bool serve(FmWebTls *tls, Link *link)
{
    struct pollfd *sockets = sockets_of(tls, link);
    const bool broken = (sockets[0].revents | sockets[1].revents) & (POLLERR | POLLHUP);
    sockets[0].events = sockets[1].events = 0;
    const int up = pass_up(link, sockets), down = up < 0 ? 0 : pass_down(link, sockets);
    if (up < 0 || down < 0 || (broken && !up && !down))
        cut(tls, link);
    return up > 0 || down > 0;
}

/* [worker] Its last rounds pass on what the server said as it closed. */
static void *relay(void *argument)
{
    FmWebTls *tls = argument;
    sigset_t all;
    sigfillset(&all); /* OpenSSL's writes would raise SIGPIPE */
    pthread_sigmask(SIG_BLOCK, &all, NULL);
    for (bool moved = false; atomic_load(&tls->running) || moved;) {
        Link *vacant = NULL;
        poll(tls->sockets, 2 * LINKS + 1, moved ? 0 : NAP_MS);
        moved = false;
        for (Link *link = tls->links; link < tls->links + LINKS; link++) {
            moved |= link->session && serve(tls, link);
            vacant = link->session ? vacant : link;
        }
        if (vacant && listener_of(tls)->revents & POLLIN)
            admit(tls, vacant);
        listener_of(tls)->events = vacant ? POLLIN : 0;
    }
    return NULL;
}

static bool read_certificate(FmWebTls *tls, const char *path, FmError *error)
{
    tls->context = ssl.SSL_CTX_new(ssl.TLS_server_method());
    const bool usable = tls->context &&
                        ssl.SSL_CTX_ctrl(tls->context, SET_LEAST_VERSION, TLS_1_2, NULL) &&
                        ssl.SSL_CTX_use_certificate_chain_file(tls->context, path) == 1 &&
                        ssl.SSL_CTX_use_PrivateKey_file(tls->context, path, PEM) == 1 &&
                        ssl.SSL_CTX_check_private_key(tls->context) == 1;
    ssl.ERR_clear_error();
    return usable ||
           fm_fail(error, "the certificate in '%s' is damaged, or its key is not its own", path);
}

static bool listen_at(FmWebTls *tls, const FmWebSettings *settings, FmError *error)
{
    struct sockaddr_in own = {.sin_family = AF_INET, .sin_port = htons((uint16_t)settings->port)};
    const int door = socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0), on = 1;
    inet_pton(AF_INET, settings->address, &own.sin_addr);
    *listener_of(tls) = (struct pollfd){.fd = door, .events = POLLIN};
    if (door < 0 || setsockopt(door, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on) ||
        bind(door, (const struct sockaddr *)&own, sizeof own) || listen(door, LINKS))
        return fm_fail(error, "%s", strerror(errno));
    tls->port = port_of(door);
    return true;
}

FmWebTls *fm_web_tls_open(const FmWebSettings *settings, FmError *error)
{
    if (!load(error))
        return NULL;
    FmWebTls *tls = calloc(1, sizeof *tls);
    if (!tls) {
        fm_fail(error, "out of memory");
        return NULL;
    }
    for (int i = 0; i <= 2 * LINKS; i++)
        tls->sockets[i].fd = -1;
    if (read_certificate(tls, settings->certificate, error) && listen_at(tls, settings, error))
        return tls;
    fm_web_tls_close(tls);
    return NULL;
}

bool fm_web_tls_relay(FmWebTls *tls, int inner_port, FmError *error)
{
    tls->inner_port = inner_port;
    atomic_store(&tls->running, true);
    if (!pthread_create(&tls->thread, NULL, relay, tls))
        return true;
    atomic_store(&tls->running, false);
    return fm_fail(error, "cannot start a thread");
}

int fm_web_tls_port(const FmWebTls *tls)
{
    return tls->port;
}

void fm_web_tls_peer(const FmWebTls *tls, int port, char address[INET_ADDRSTRLEN])
{
    for (int i = 0; i < LINKS; i++) {
        const uint64_t peer = atomic_load(&tls->links[i].peer);
        if (peer >> 32 == (uint64_t)port)
            inet_ntop(AF_INET, &(struct in_addr){(uint32_t)peer}, address, INET_ADDRSTRLEN);
    }
}

void fm_web_tls_close(FmWebTls *tls)
{
    if (!tls)
        return;
    if (atomic_exchange(&tls->running, false))
        pthread_join(tls->thread, NULL);
    for (int i = 0; i < LINKS; i++)
        cut(tls, &tls->links[i]);
    if (listener_of(tls)->fd >= 0)
        close(listener_of(tls)->fd);
    ssl.SSL_CTX_free(tls->context);
    free(tls);
}
