/* HTTPS for the web server: one thread ends TLS, and relays each connection to a port on loopback.
 * CivetWeb's own TLS fails where it was built for another OpenSSL than the system's, as on
 * Debian 12.
 */
#pragma once

#include <netinet/in.h>

#include "base/error.h"
#include "io/web.h"

typedef struct FmWebTls FmWebTls;

/* [control] Reads the certificate, and listens at the settings' address and port. */
FmWebTls *fm_web_tls_open(const FmWebSettings *settings, FmError *error);
bool fm_web_tls_relay(FmWebTls *tls, int inner_port, FmError *error);
int fm_web_tls_port(const FmWebTls *tls);
void fm_web_tls_close(FmWebTls *tls);

/* [any] Writes the address of the browser whose relay comes from `port`, if there is one. */
void fm_web_tls_peer(const FmWebTls *tls, int port, char address[INET_ADDRSTRLEN]);
