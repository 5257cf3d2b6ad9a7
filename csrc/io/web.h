/* A web server for one page and its WebSockets, on CivetWeb. It serves from memory, and never opens
 * a file that a request names. All [control], and none but `close` waits for a browser. */
#pragma once

#include <stddef.h>

#include "base/error.h"

enum { FM_WEB_CLIENTS = 16, FM_WEB_LARGEST_MESSAGE = 4096, FM_WEB_MESSAGES_A_SECOND = 2000 };

typedef struct {
    const char *path, *type, *content;
    size_t size;
} FmWebFile;

/* What it points to outlives the server. */
typedef struct {
    const char *address; /* IPv4, in digits */
    int port;
    const char *certificate;  /* a PEM file that also holds the key; or NULL */
    const char *root;         /* "/", or "/TOKEN/" */
    const char *const *hosts; /* what a request may call this machine; ends with NULL */
    const FmWebFile *files;   /* paths are below `root` */
    int file_count;
} FmWebSettings;

typedef struct {
    enum { FM_WEB_JOINED, FM_WEB_MESSAGE, FM_WEB_LEFT } kind;
    int client; /* never used again */
    size_t size;
    char text[FM_WEB_LARGEST_MESSAGE]; /* on joining: its address, a space, and its User-Agent */
} FmWebEvent;

/* A message that is FM_WEB_STREAM is binary, and is dropped if the browser is behind. */
typedef enum { FM_WEB_TEXT, FM_WEB_PASSING_TEXT, FM_WEB_STREAM } FmWebKind;

typedef struct FmWeb FmWeb;

FmWeb *fm_web_open(const FmWebSettings *settings, FmError *error);
void fm_web_close(FmWeb *web);
int fm_web_port(const FmWeb *web);

/* Takes the next event, from each browser in turn; false if there is none. */
bool fm_web_receive(FmWeb *web, FmWebEvent *event);

/* A browser that is too far behind to take FM_WEB_TEXT is disconnected. */
void fm_web_send(FmWeb *web, int client, FmWebKind kind, const char *bytes, size_t size);
