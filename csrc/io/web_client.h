/* One WebSocket's queues. CivetWeb's worker fills the inbox and a writer of its own empties the
 * outbox; neither holds the lock while it waits for the network. */
#pragma once

#include <pthread.h>

#include "io/web.h"

typedef struct FmWebLetter FmWebLetter;

typedef struct {
    FmWebLetter *first, *last;
    size_t bytes;
} FmWebQueue;

/* Sends one frame; false if the connection is lost. */
typedef bool (*FmWebWrite)(void *connection, int opcode, const char *bytes, size_t size);

typedef struct {
    pthread_mutex_t lock; /* of all down to `outbox` */
    pthread_cond_t changed;
    int id; /* 0 while it is free */
    bool writing, ending, gone;
    FmWebQueue inbox, outbox;

    /* The worker's */
    void *connection;
    FmWebWrite write;
    pthread_t writer;
    bool has_writer;
    double free_at; /* the wall time up to which its rate is used up */
    size_t gathered;
    char fragments[FM_WEB_LARGEST_MESSAGE];
} FmWebClient;

/* [control] */
void fm_web_client_init(FmWebClient *client);
void fm_web_client_destroy(FmWebClient *client);
bool fm_web_client_receive(FmWebClient *client, FmWebEvent *event);
void fm_web_client_send(FmWebClient *client, int id, FmWebKind kind, const char *bytes,
                        size_t size);
bool fm_web_client_is_writing(FmWebClient *client);
/* [any] Says goodbye after what is queued, and takes nothing more. */
void fm_web_client_end(FmWebClient *client);

/* [worker] In this order. `claim` is false if the place is taken, and `hear` to disconnect. */
bool fm_web_client_claim(FmWebClient *client, int id);
void fm_web_client_begin(FmWebClient *client, void *connection, FmWebWrite write, const char *who);
bool fm_web_client_hear(FmWebClient *client, int bits, const char *bytes, size_t size);
void fm_web_client_leave(FmWebClient *client);
