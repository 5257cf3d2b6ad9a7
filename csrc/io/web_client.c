#include "io/web_client.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/cpu.h"

enum { CONTINUATION = 0, TEXT = 1, BINARY = 2, CLOSE = 8, OPCODE = 0x0F, FINAL = 0x80 };
enum { FULL_INBOX = 64 << 10, BEHIND = 256 << 10, FULL_OUTBOX = 8 << 20 }; /* bytes */
static const double BURST = 0.25; /* seconds' worth of messages that may come at once */

struct FmWebLetter {
    FmWebLetter *next;
    int kind; /* an event's, or an opcode */
    size_t size;
    char bytes[];
};

static bool push(FmWebQueue *queue, int kind, const char *bytes, size_t size)
{
    FmWebLetter *letter = malloc(sizeof *letter + size);
    if (!letter)
        return false;
    *letter = (FmWebLetter){.kind = kind, .size = size};
    memcpy(letter->bytes, bytes, size);
    *(queue->last ? &queue->last->next : &queue->first) = letter;
    queue->last = letter;
    queue->bytes += sizeof *letter + size;
    return true;
}

static FmWebLetter *pop(FmWebQueue *queue)
{
    FmWebLetter *letter = queue->first;
    if (letter) {
        queue->first = letter->next;
        queue->last = letter->next ? queue->last : NULL;
        queue->bytes -= sizeof *letter + letter->size;
    }
    return letter;
}

static void empty(FmWebQueue *queue)
{
    while (queue->first)
        free(pop(queue));
}

void fm_web_client_init(FmWebClient *client)
{
    pthread_mutex_init(&client->lock, NULL);
    pthread_cond_init(&client->changed, NULL);
}

void fm_web_client_destroy(FmWebClient *client)
{
    empty(&client->inbox);
    empty(&client->outbox);
    pthread_cond_destroy(&client->changed);
    pthread_mutex_destroy(&client->lock);
}

static void unlock_and_tell(FmWebClient *client)
{
    pthread_cond_broadcast(&client->changed);
    pthread_mutex_unlock(&client->lock);
}

bool fm_web_client_receive(FmWebClient *client, FmWebEvent *event)
{
    pthread_mutex_lock(&client->lock);
    if (client->inbox.bytes >= FULL_INBOX)
        pthread_cond_broadcast(&client->changed);
    FmWebLetter *letter = pop(&client->inbox);
    const bool found = letter || client->gone;
    event->client = client->id;
    if (letter) {
        event->kind = letter->kind == FM_WEB_JOINED ? FM_WEB_JOINED : FM_WEB_MESSAGE;
        memcpy(event->text, letter->bytes, event->size = letter->size);
    } else if (client->gone) {
        event->kind = FM_WEB_LEFT;
        event->size = 0;
        empty(&client->outbox);
        client->id = 0;
        client->gone = client->ending = false;
    }
    pthread_mutex_unlock(&client->lock);
    free(letter);
    return found;
}

void fm_web_client_send(FmWebClient *client, int id, FmWebKind kind, const char *bytes, size_t size)
{
    pthread_mutex_lock(&client->lock);
    if (client->id != id || client->ending ||
        (kind != FM_WEB_TEXT && client->outbox.bytes > BEHIND)) {
        pthread_mutex_unlock(&client->lock);
        return;
    }
    if (client->outbox.bytes > FULL_OUTBOX ||
        !push(&client->outbox, kind == FM_WEB_STREAM ? BINARY : TEXT, bytes, size)) {
        empty(&client->outbox);
        client->ending = true;
    }
    unlock_and_tell(client);
}

void fm_web_client_end(FmWebClient *client)
{
    pthread_mutex_lock(&client->lock);
    client->ending = true;
    unlock_and_tell(client);
}

bool fm_web_client_is_writing(FmWebClient *client)
{
    pthread_mutex_lock(&client->lock);
    const bool writing = client->writing;
    pthread_mutex_unlock(&client->lock);
    return writing;
}

bool fm_web_client_claim(FmWebClient *client, int id)
{
    pthread_mutex_lock(&client->lock);
    const bool is_free = !client->id && !client->ending;
    client->id = is_free ? id : client->id;
    pthread_mutex_unlock(&client->lock);
    return is_free;
}

static void *write_all(void *argument)
{
    FmWebClient *client = argument;
    for (bool written = true; written;) {
        pthread_mutex_lock(&client->lock);
        while (!client->outbox.first && !client->ending)
            pthread_cond_wait(&client->changed, &client->lock);
        FmWebLetter *letter = pop(&client->outbox);
        pthread_mutex_unlock(&client->lock);
        if (!letter) {
            client->write(client->connection, CLOSE, "", 0);
            break;
        }
        written = client->write(client->connection, letter->kind, letter->bytes, letter->size);
        free(letter);
    }
    pthread_mutex_lock(&client->lock);
    client->writing = false;
    client->ending = true;
    unlock_and_tell(client);
    return NULL;
}

void fm_web_client_begin(FmWebClient *client, void *connection, FmWebWrite write, const char *who)
{
    client->connection = connection;
    client->write = write;
    client->gathered = 0;
    client->free_at = 0;
    pthread_mutex_lock(&client->lock);
    client->writing = client->has_writer =
        !pthread_create(&client->writer, NULL, write_all, client);
    if (!client->has_writer || !push(&client->inbox, FM_WEB_JOINED, who, strlen(who)))
        client->ending = true;
    unlock_and_tell(client);
}

/* What comes too fast is slowed, not dropped: it may be the end of a note. */
static void keep_pace(FmWebClient *client)
{
    const double now = fm_wall_time();
    client->free_at = fmax(client->free_at, now - BURST) + 1.0 / FM_WEB_MESSAGES_A_SECOND;
    if (client->free_at > now)
        fm_sleep(client->free_at - now);
}

bool fm_web_client_hear(FmWebClient *client, int bits, const char *bytes, size_t size)
{
    const int opcode = bits & OPCODE;
    keep_pace(client);
    if (opcode > CLOSE)
        return true;
    if ((opcode != TEXT && opcode != CONTINUATION) ||
        size > sizeof client->fragments - client->gathered)
        return false;
    if (size)
        memcpy(client->fragments + client->gathered, bytes, size);
    client->gathered += size;
    pthread_mutex_lock(&client->lock);
    while (client->inbox.bytes >= FULL_INBOX && !client->ending)
        pthread_cond_wait(&client->changed, &client->lock);
    bool goes_on = !client->ending;
    if (goes_on && bits & FINAL) {
        goes_on = push(&client->inbox, FM_WEB_MESSAGE, client->fragments, client->gathered);
        client->gathered = 0;
    }
    pthread_mutex_unlock(&client->lock);
    return goes_on;
}

void fm_web_client_leave(FmWebClient *client)
{
    pthread_mutex_lock(&client->lock);
    empty(&client->outbox);
    client->ending = true;
    unlock_and_tell(client);
    if (client->has_writer)
        pthread_join(client->writer, NULL);
    client->has_writer = false;
    pthread_mutex_lock(&client->lock);
    client->gone = true;
    pthread_mutex_unlock(&client->lock);
}
