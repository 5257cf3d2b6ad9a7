#include "io/web.h"

#include <arpa/inet.h>
#include <dlfcn.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "base/cpu.h"
#include "io/web_client.h"
#include "io/web_gate.h"

static const double FAREWELL = 0.5; /* seconds in which the last messages may leave */

struct FmWeb {
    FmWebSettings settings;
    struct mg_context *context;
    FmWebGate *gate;
    int port; /* CivetWeb's own, behind the gate */
    int turn; /* [control]'s: the client to ask first */
    atomic_int last_id;
    atomic_bool started;
    char complaint[256]; /* CivetWeb's first, while it starts */
    FmWebClient clients[FM_WEB_CLIENTS];
};

int fm_web_port(const FmWeb *web)
{
    return fm_web_gate_port(web->gate);
}

bool fm_web_receive(FmWeb *web, FmWebEvent *event)
{
    for (int asked = 0; asked < FM_WEB_CLIENTS; asked++) {
        web->turn = (web->turn + 1) % FM_WEB_CLIENTS;
        if (fm_web_client_receive(&web->clients[web->turn], event))
            return true;
    }
    return false;
}

/* An id tells its place. */
void fm_web_send(FmWeb *web, int client, FmWebKind kind, const char *bytes, size_t size)
{
    if (client > 0)
        fm_web_client_send(&web->clients[client % FM_WEB_CLIENTS], client, kind, bytes, size);
}

#define NO_LIBRARY "the browser page needs CivetWeb, "

#if __has_include(<civetweb.h>)
#include <civetweb.h>

// clang-format off
#define CIVETWEB(X) X(init_library) X(start) X(stop) X(get_server_ports) X(get_context) \
    X(get_user_data) X(get_request_info) X(get_header) X(printf) X(write) X(websocket_write) \
    X(set_websocket_handler) X(set_user_connection_data) X(get_user_connection_data)
// clang-format on

// NOLINTNEXTLINE(bugprone-macro-parentheses): it declares
#define DECLARE(name) __typeof__(mg_##name) *name;
static struct {
    CIVETWEB(DECLARE)
    bool loaded;
} mg;

static bool load(FmError *error)
{
    if (mg.loaded)
        return true;
    void *library = dlopen("libcivetweb.so.1", RTLD_NOW);
    bool whole = library != NULL;
#define FIND(name) whole = whole && (*(void **)&mg.name = dlsym(library, "mg_" #name));
    CIVETWEB(FIND)
    if (whole)
        mg.init_library(0); /* its result is the features, of which none is asked for */
    mg.loaded = whole;
    return whole ||
           fm_fail(error, NO_LIBRARY "which is not installed; Debian's package is libcivetweb1");
}

static FmWeb *web_of(const struct mg_connection *connection)
{
    return mg.get_user_data(mg.get_context(connection));
}

/* [worker] The page may load nothing but its own files, and no other may frame it. */
static int reply(struct mg_connection *connection, const char *status, const FmWebFile *file)
{
    const FmWebFile refusal = {.type = "text/plain", .content = status, .size = strlen(status)};
    file = file ? file : &refusal;
    mg.printf(connection,
              "HTTP/1.1 %s\r\nContent-Type: %s; charset=utf-8\r\nContent-Length: %zu\r\n"
              "Content-Security-Policy: default-src 'self'; connect-src 'self' ws://%s wss://%s; "
              "frame-ancestors 'none'; base-uri 'none'; form-action 'none'\r\n"
              "X-Content-Type-Options: nosniff\r\nReferrer-Policy: no-referrer\r\n"
              "Cache-Control: no-store\r\nConnection: close\r\n\r\n",
              status, file->type, file->size,
              file == &refusal ? "localhost" : mg.get_header(connection, "Host"),
              file == &refusal ? "localhost" : mg.get_header(connection, "Host"));
    if (strcmp(mg.get_request_info(connection)->request_method, "HEAD") != 0)
        mg.write(connection, file->content, file->size);
    return (int)strtol(status, NULL, 10);
}

/* Any port will do, as a tunnel changes it. */
static bool is_own_host(const FmWeb *web, const char *host)
{
    const size_t length = strcspn(host, ":");
    const char *port = host + length + (host[length] == ':');
    for (const char *const *own = web->settings.hosts; *own; own++)
        if (strlen(*own) == length && !strncasecmp(*own, host, length))
            return !port[strspn(port, "0123456789")];
    return false;
}

static bool is_own_origin(const FmWeb *web, const char *origin, const char *host)
{
    const char *scheme = web->settings.certificate ? "https://" : "http://";
    return !strncmp(origin, scheme, strlen(scheme)) && !strcasecmp(origin + strlen(scheme), host);
}

/* What follows the root, or NULL. The time that it takes tells nothing of the token. */
static const char *below_root(const FmWeb *web, const char *path)
{
    const char *root = web->settings.root;
    const size_t length = strlen(root);
    int difference = !path || strlen(path) < length;
    for (size_t i = 0, count = difference ? 0 : length; i < count; i++)
        difference |= root[i] ^ path[i];
    return difference ? NULL : path + length;
}

/* [worker] Answers all but a WebSocket that may open. */
static int begin_request(struct mg_connection *connection)
{
    const FmWeb *web = web_of(connection);
    const struct mg_request_info *request = mg.get_request_info(connection);
    const char *host = mg.get_header(connection, "Host"),
               *origin = mg.get_header(connection, "Origin"),
               *upgrade = mg.get_header(connection, "Upgrade"),
               *path = below_root(web, request->local_uri);
    if (!host || !is_own_host(web, host) || (origin && !is_own_origin(web, origin, host)) || !path)
        return reply(connection, "403 Forbidden: open the address that fermata printed", NULL);
    if (strcmp(request->request_method, "GET") != 0 && strcmp(request->request_method, "HEAD") != 0)
        return reply(connection, "405 Method Not Allowed", NULL);
    if (!strcmp(path, "socket") && upgrade && !strcasecmp(upgrade, "websocket"))
        return 0;
    for (int i = 0; i < web->settings.file_count; i++)
        if (!strcmp(web->settings.files[i].path, *path ? path : "index.html"))
            return reply(connection, "200 OK", &web->settings.files[i]);
    return reply(connection, "404 Not Found", NULL);
}

static bool write_frame(void *connection, int opcode, const char *bytes, size_t size)
{
    return mg.websocket_write(connection, opcode, bytes, size) >= (int)size;
}

/* [worker] A place is claimed only now, as a failed handshake has no closing call. */
static void opened(struct mg_connection *connection, void *user)
{
    FmWeb *web = user;
    const char *agent = mg.get_header(connection, "User-Agent");
    const int round = atomic_fetch_add(&web->last_id, 1) % 100000000 + 1;
    const struct mg_request_info *request = mg.get_request_info(connection);
    char address[sizeof request->remote_addr], who[400];
    memcpy(address, request->remote_addr, sizeof address);
    fm_web_gate_peer(web->gate, request->remote_port, address);
    snprintf(who, sizeof who, "%s %s", address, agent ? agent : "");
    for (int place = 0; place < FM_WEB_CLIENTS; place++) {
        if (fm_web_client_claim(&web->clients[place], round * FM_WEB_CLIENTS + place)) {
            mg.set_user_connection_data(connection, &web->clients[place]);
            fm_web_client_begin(&web->clients[place], connection, write_frame, who);
            return;
        }
    }
    mg.set_user_connection_data(connection, NULL);
    write_frame(connection, MG_WEBSOCKET_OPCODE_CONNECTION_CLOSE, "\x03\xF5", 2); /* 1013: full */
}

// NOLINTNEXTLINE(readability-non-const-parameter): the signature is CivetWeb's
static int heard(struct mg_connection *connection, int bits, char *bytes, size_t size, void *user)
{
    FmWebClient *client = mg.get_user_connection_data(connection);
    (void)user;
    return client && fm_web_client_hear(client, bits, bytes, size);
}

static void closed(const struct mg_connection *connection, void *user)
{
    FmWebClient *client = mg.get_user_connection_data(connection);
    (void)user;
    mg.set_user_connection_data(connection, NULL);
    if (client)
        fm_web_client_leave(client);
}

static int complain(const struct mg_connection *connection, const char *message)
{
    FmWeb *web = web_of(connection);
    if (web && !atomic_load(&web->started) && !*web->complaint)
        snprintf(web->complaint, sizeof web->complaint, "%s", message);
    return 1;
}

static bool start(FmWeb *web, FmError *error)
{
    const FmWebSettings *settings = &web->settings;
    web->gate = fm_web_gate_open(settings, error);
    if (!web->gate)
        return false;
    char threads[16], path[128];
    snprintf(threads, sizeof threads, "%d", FM_WEB_CLIENTS + 16); /* each WebSocket holds one */
    snprintf(path, sizeof path, "%ssocket", settings->root);
    // clang-format off
    const char *options[] = {
        "listening_ports", "127.0.0.1:0",
        "num_threads", threads,
        "tcp_nodelay", "1",
        "request_timeout_ms", "5000",
        "websocket_timeout_ms", "1000",
        "enable_websocket_ping_pong", "yes",
        NULL};
    // clang-format on
    const struct mg_callbacks callbacks = {.begin_request = begin_request, .log_message = complain};
    web->context = mg.start(&callbacks, web, options);
    atomic_store(&web->started, true);
    if (!web->context)
        return fm_fail(error, "%s", web->complaint);
    mg.set_websocket_handler(web->context, path, NULL, opened, heard, closed, web);
    struct mg_server_port port = {0};
    mg.get_server_ports(web->context, 1, &port);
    web->port = port.port;
    return fm_web_gate_relay(web->gate, web->port, error);
}

/* [worker] CivetWeb notices that it is to stop only after two seconds, or when someone connects. */
static void *knock(void *argument)
{
    FmWeb *web = argument;
    struct sockaddr_in own = {.sin_family = AF_INET, .sin_port = htons((uint16_t)web->port)};
    own.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
    for (int knocks = 0; knocks < 20 && atomic_load(&web->started); knocks++) {
        const int door = socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
        fm_sleep(0.005);
        if (door >= 0) {
            (void)connect(door, (const struct sockaddr *)&own, sizeof own);
            close(door);
        }
    }
    return NULL;
}

static void stop(FmWeb *web)
{
    pthread_t knocker;
    if (!web->context)
        return;
    const bool knocks = !pthread_create(&knocker, NULL, knock, web);
    mg.stop(web->context);
    atomic_store(&web->started, false);
    if (knocks)
        pthread_join(knocker, NULL);
}
#else
static bool load(FmError *error)
{
    return fm_fail(error, NO_LIBRARY "and fermata was built without it; install Debian's "
                                     "libcivetweb-dev, and build again");
}

static bool start(FmWeb *web, FmError *error)
{
    (void)web;
    return load(error);
}

static void stop(FmWeb *web)
{
    (void)web;
}
#endif

FmWeb *fm_web_open(const FmWebSettings *settings, FmError *error)
{
    if (!load(error))
        return NULL;
    FmWeb *web = calloc(1, sizeof *web);
    if (!web) {
        fm_fail(error, "out of memory");
        return NULL;
    }
    web->settings = *settings;
    for (int i = 0; i < FM_WEB_CLIENTS; i++)
        fm_web_client_init(&web->clients[i]);
    if (start(web, error))
        return web;
    fm_web_close(web);
    return NULL;
}

void fm_web_close(FmWeb *web)
{
    if (!web)
        return;
    for (int i = 0; i < FM_WEB_CLIENTS; i++)
        fm_web_client_end(&web->clients[i]);
    const double deadline = fm_wall_time() + FAREWELL;
    for (int i = 0; i < FM_WEB_CLIENTS; i++)
        while (fm_web_client_is_writing(&web->clients[i]) && fm_wall_time() < deadline)
            fm_sleep(0.001);
    stop(web);
    fm_web_gate_close(web->gate);
    for (int i = 0; i < FM_WEB_CLIENTS; i++)
        fm_web_client_destroy(&web->clients[i]);
    free(web);
}
