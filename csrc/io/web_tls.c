#include "io/web_tls.h"

#include <dlfcn.h>
#include <poll.h>
#include <stddef.h>

enum { PEM = 1, WANTS_READ = 2, WANTS_WRITE = 3, SET_LEAST_VERSION = 123, TLS_1_2 = 0x303 };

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

FmTls *fm_tls_new(const char *path, FmError *error)
{
    if (!load(error))
        return NULL;
    FmTls *tls = ssl.SSL_CTX_new(ssl.TLS_server_method());
    if (tls && ssl.SSL_CTX_ctrl(tls, SET_LEAST_VERSION, TLS_1_2, NULL) &&
        ssl.SSL_CTX_use_certificate_chain_file(tls, path) == 1 &&
        ssl.SSL_CTX_use_PrivateKey_file(tls, path, PEM) == 1 &&
        ssl.SSL_CTX_check_private_key(tls) == 1)
        return tls;
    ssl.ERR_clear_error();
    fm_tls_free(tls);
    fm_fail(error, "the certificate in '%s' is damaged, or its key is not its own", path);
    return NULL;
}

void fm_tls_free(FmTls *tls)
{
    if (tls)
        ssl.SSL_CTX_free(tls);
}

FmTlsSession *fm_tls_begin(FmTls *tls, int descriptor)
{
    FmTlsSession *session = ssl.SSL_new(tls);
    if (!session || !ssl.SSL_set_fd(session, descriptor)) {
        fm_tls_end(session);
        return NULL;
    }
    ssl.SSL_set_accept_state(session);
    return session;
}

void fm_tls_end(FmTlsSession *session)
{
    if (session)
        ssl.SSL_free(session);
}

static int outcome(const FmTlsSession *session, int result, short *events)
{
    if (result > 0)
        return result;
    const int reason = ssl.SSL_get_error(session, result);
    ssl.ERR_clear_error();
    if (reason != WANTS_READ && reason != WANTS_WRITE)
        return -1;
    *events |= reason == WANTS_READ ? POLLIN : POLLOUT;
    return 0;
}

int fm_tls_read(FmTlsSession *session, char *bytes, int size, short *events)
{
    return outcome(session, ssl.SSL_read(session, bytes, size), events);
}

int fm_tls_write(FmTlsSession *session, const char *bytes, int size, short *events)
{
    return outcome(session, ssl.SSL_write(session, bytes, size), events);
}

void fm_tls_say_goodbye(FmTlsSession *session)
{
    ssl.SSL_shutdown(session);
    ssl.ERR_clear_error();
}
