/* TLS for the web server, on OpenSSL. CivetWeb's own fails where it was built for another OpenSSL
 * than the system's, as on Debian 12. One thread at a time. */
#pragma once

#include "base/error.h"

typedef struct FmTls FmTls;
typedef struct FmTlsSession FmTlsSession;

/* From a PEM file that holds the certificate and its key. */
FmTls *fm_tls_new(const char *path, FmError *error);
void fm_tls_free(FmTls *tls);

/* On a socket that does not block, and stays the caller's. NULL if it cannot be made. */
FmTlsSession *fm_tls_begin(FmTls *tls, int descriptor);
void fm_tls_end(FmTlsSession *session);

/* These give the bytes moved; 0, having added to `events` what to poll for; or -1 at the end. A
 * write takes all or nothing, and is tried again with the same bytes. They may raise SIGPIPE. */
int fm_tls_read(FmTlsSession *session, char *bytes, int size, short *events);
int fm_tls_write(FmTlsSession *session, const char *bytes, int size, short *events);
void fm_tls_say_goodbye(FmTlsSession *session);
