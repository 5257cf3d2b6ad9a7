/* What browsers connect to. One thread relays each connection to CivetWeb, on loopback, and does
 * what that cannot: it ends TLS, refuses a large frame before memory is set aside for it, and cuts
 * off a browser that has stalled. */
#pragma once

#include <netinet/in.h>

#include "base/error.h"
#include "io/web.h"

typedef struct FmWebGate FmWebGate;

/* [control] `open` listens at the settings' address and port; `relay` then lets browsers in. */
FmWebGate *fm_web_gate_open(const FmWebSettings *settings, FmError *error);
bool fm_web_gate_relay(FmWebGate *gate, int inner_port, FmError *error);
int fm_web_gate_port(const FmWebGate *gate);
void fm_web_gate_close(FmWebGate *gate);

/* [any] Writes the address of the browser whose relay comes from `port`, if there is one. */
void fm_web_gate_peer(const FmWebGate *gate, int port, char address[INET_ADDRSTRLEN]);
