#include "io/udp.h"

#include <errno.h>
#include <math.h>
#include <netdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

#include "base/cpu.h"

enum { BACKLOG = 1 << 20 }; /* bytes that the kernel is asked to hold */

struct FmUdp {
    int socket;
    struct sockaddr_storage peer;
    socklen_t peer_size;
    FmCourier *courier;
    atomic_int failure; /* the courier's last errno, until it is told */
};

static double seconds_of(struct timespec time)
{
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

/* The best of a few tries, as the thread may be interrupted between the two clocks. The last answer
 * stands while it is near enough, so that equal times stay equal. */
double fm_wall_epoch(void)
{
    static _Thread_local double known;
    double epoch = 0, narrowest = INFINITY;
    for (int tries = 0; tries < 3; tries++) {
        struct timespec now;
        double before = fm_wall_time();
        clock_gettime(CLOCK_REALTIME, &now);
        double width = fm_wall_time() - before;
        if (width < narrowest) {
            narrowest = width;
            epoch = seconds_of(now) - before - width / 2;
        }
    }
    known = fabs(epoch - known) > 1e-4 ? epoch : known;
    return known;
}

static bool attach(FmUdp *self, const struct addrinfo *address, bool listens)
{
    self->socket = socket(address->ai_family, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (self->socket < 0)
        return false;
    setsockopt(self->socket, SOL_SOCKET, listens ? SO_TIMESTAMPNS : SO_BROADCAST, &(int){1},
               sizeof(int));
    if (listens) {
        setsockopt(self->socket, SOL_SOCKET, SO_RCVBUF, &(int){BACKLOG}, sizeof(int));
        return !bind(self->socket, address->ai_addr, address->ai_addrlen);
    }
    memcpy(&self->peer, address->ai_addr, address->ai_addrlen);
    self->peer_size = address->ai_addrlen;
    return true;
}

FmUdp *fm_udp_open(const char *host, int port, bool listens, FmError *error)
{
    char service[16];
    struct addrinfo *found;
    snprintf(service, sizeof service, "%d", port);
    int status = getaddrinfo(host, service, &(struct addrinfo){.ai_socktype = SOCK_DGRAM}, &found);
    if (status) {
        fm_fail(error, "%s", gai_strerror(status));
        return NULL;
    }
    const struct addrinfo *chosen = found; /* most OSC programs know only IPv4 */
    while (chosen->ai_family != AF_INET && chosen->ai_next)
        chosen = chosen->ai_next;
    FmUdp *self = calloc(1, sizeof *self);
    if (!self || !attach(self, chosen, listens)) {
        fm_fail(error, "%s", strerror(errno));
        fm_udp_close(self);
        self = NULL;
    }
    freeaddrinfo(found);
    return self;
}

int fm_udp_port(const FmUdp *self)
{
    struct sockaddr_in6 own = {0}; /* the port lies in the same place for IPv4 */
    getsockname(self->socket, (struct sockaddr *)&own, &(socklen_t){sizeof own});
    return ntohs(own.sin6_port);
}

long fm_udp_receive(FmUdp *self, uint8_t packet[FM_LARGEST_PACKET], double *arrived)
{
    _Alignas(struct cmsghdr) char extra[CMSG_SPACE(sizeof(struct timespec))];
    struct iovec space = {.iov_len = FM_LARGEST_PACKET};
    space.iov_base = packet;
    struct msghdr header = {
        .msg_iov = &space, .msg_iovlen = 1, .msg_control = extra, .msg_controllen = sizeof extra};
    long size = recvmsg(self->socket, &header, 0);
    const struct cmsghdr *stamp = size >= 0 ? CMSG_FIRSTHDR(&header) : NULL;
    *arrived = fm_wall_time();
    if (stamp && stamp->cmsg_type == SCM_TIMESTAMPNS) {
        struct timespec time;
        memcpy(&time, CMSG_DATA(stamp), sizeof time);
        *arrived = fmin(*arrived, seconds_of(time) - fm_wall_epoch());
    }
    return size;
}

static void deliver(void *user, int route, const uint8_t *bytes, size_t size)
{
    (void)route;
    FmUdp *self = user;
    if (sendto(self->socket, bytes, size, 0, (struct sockaddr *)&self->peer, self->peer_size) < 0)
        self->failure = errno;
}

bool fm_udp_send(FmUdp *self, const void *packet, size_t size, double due, FmError *error)
{
    if (due != 0 && !self->courier)
        self->courier = fm_courier_new(deliver, self, NULL);
    if (due == 0 || !self->courier)
        deliver(self, 0, packet, size);
    else if (!fm_courier_post(self->courier, due, 0, packet, size))
        return fm_fail(error, "too many packets are waiting");
    int failure = atomic_exchange(&self->failure, 0);
    return !failure || fm_fail(error, "%s", strerror(failure));
}

void fm_udp_close(FmUdp *self)
{
    if (!self)
        return;
    fm_courier_free(self->courier);
    if (self->socket >= 0)
        close(self->socket);
    free(self);
}
