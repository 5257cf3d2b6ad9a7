/* A UDP socket that never blocks. All [control]. */
#pragma once

#include "io/courier.h"

enum { FM_LARGEST_PACKET = 65536 };

typedef struct FmUdp FmUdp;

/* It either listens at the address, or sends to it. Port 0 listens on any that is free. */
FmUdp *fm_udp_open(const char *host, int port, bool listens, FmError *error);

/* The one that it listens on. */
int fm_udp_port(const FmUdp *);

/* The size of the next packet, or -1 if there is none. `arrived` is on fm_wall_time's clock. */
long fm_udp_receive(FmUdp *, uint8_t packet[FM_LARGEST_PACKET], double *arrived);

/* Sends at the wall time `due`; at once if that is 0. */
bool fm_udp_send(FmUdp *, const void *packet, size_t size, double due, FmError *error);

void fm_udp_close(FmUdp *);

/* Seconds since 1970 at wall time 0. It changes when the system's clock is set. */
double fm_wall_epoch(void);
