#include "io/relay.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/arena.h"
#include "base/cpu.h"
#include "io/interrupt.h"
#include "io/thread.h"

enum { MOST_WAITING = 16 << 20, PAGE = 4096 }; /* bytes */

static const double PATIENCE = 1; /* seconds, for a reader, after a request to stop */

typedef struct Page {
    struct Page *next;
    size_t sent, size;
    char bytes[PAGE];
} Page;

typedef struct {
    int descriptor, users;
    struct stat file;
    pthread_t thread;
    pthread_cond_t work;
    Page *first, *last;
    size_t waiting;  /* bytes */
    double moved_at; /* when the reader last took some, or had taken all */
    int failure;     /* an errno */
} Queue;

typedef struct Relay {
    struct Relay *next;
    FILE *original, *stream;
    char name[128];
    int users;
    Queue *queue; /* none while it has no user */
    bool in_line, drops;
    long dropped, untold; /* lines */
} Relay;

/* Guards all relays and queues. It is never held during a write. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

/* Those of `stdout` and `stderr` stay for good: a library may have kept the pointer. */
static Relay *relays;

/* [worker] */
static void *pass_on(void *argument)
{
    Queue *queue = argument;
    pthread_mutex_lock(&lock);
    while (queue->users) {
        Page *page = queue->first;
        if (!page) {
            pthread_cond_wait(&queue->work, &lock);
            continue;
        }
        const size_t size = page->size - page->sent;
        pthread_mutex_unlock(&lock);
        const ssize_t written = write(queue->descriptor, page->bytes + page->sent, size);
        const int failure = written < 0 ? errno : 0;
        const bool again = failure == EAGAIN || failure == EINTR;
        if (again)
            poll(&(struct pollfd){queue->descriptor, POLLOUT, 0}, 1, -1);
        pthread_mutex_lock(&lock);
        if (again)
            continue;
        const size_t done = failure ? size : (size_t)written;
        queue->failure = failure ? failure : queue->failure;
        queue->moved_at = fm_wall_time();
        queue->waiting -= done;
        page->sent += done;
        if (page->sent == page->size) {
            queue->first = page->next;
            free(page);
        }
    }
    pthread_mutex_unlock(&lock);
    return NULL;
}

/* These, down to `take_line`, need the lock. */
static void append(Queue *queue, const char *bytes, size_t size)
{
    if (!queue->waiting)
        queue->moved_at = fm_wall_time();
    while (size) {
        if (!queue->first || queue->last->size == PAGE) {
            Page *page = calloc(1, sizeof *page);
            if (!page) {
                queue->failure = ENOMEM;
                break;
            }
            *(queue->first ? &queue->last->next : &queue->first) = page;
            queue->last = page;
        }
        const size_t count = FM_MIN(size, PAGE - queue->last->size);
        memcpy(queue->last->bytes + queue->last->size, bytes, count);
        queue->last->size += count;
        queue->waiting += count;
        bytes += count;
        size -= count;
    }
    pthread_cond_signal(&queue->work);
}

static Relay *relay_of(const FILE *file)
{
    Relay *relay = relays;
    while (relay && relay->stream != file && relay->original != file)
        relay = relay->next;
    return relay;
}

static void tell_of_dropped(Relay *relay)
{
    const Relay *errors = relay_of(stderr);
    if (!relay->untold || !errors || !errors->queue)
        return;
    char text[256];
    snprintf(text, sizeof text, "%sfermata: %ld lines of %s were dropped: its reader fell behind\n",
             errors->in_line && !errors->drops ? "\n" : "", relay->untold, relay->name);
    append(errors->queue, text, strlen(text));
    relay->untold = 0;
}

/* Takes a line, or a part of one. A line that was begun may fill the queue twice over. */
static void take_line(Relay *relay, const char *bytes, size_t size)
{
    Queue *queue = relay->queue;
    if (!relay->in_line) {
        relay->drops = queue->waiting > (relay->drops ? MOST_WAITING / 2 : MOST_WAITING);
        if (!relay->drops)
            tell_of_dropped(relay);
    }
    const bool is_cut =
        relay->in_line && !relay->drops && queue->waiting > (size_t)2 * MOST_WAITING;
    if (is_cut)
        append(queue, "\n", 1);
    if (is_cut || (relay->drops && !relay->in_line)) {
        relay->drops = true;
        relay->dropped++;
        relay->untold++;
    }
    if (!relay->drops)
        append(queue, bytes, size);
    relay->in_line = bytes[size - 1] != '\n';
}

/* [any] What stdio calls in place of write. */
static ssize_t take(void *cookie, const char *bytes, size_t size)
{
    Relay *relay = cookie;
    pthread_mutex_lock(&lock);
    const bool is_relayed = relay->queue;
    for (size_t at = 0, length; is_relayed && at < size; at += length) {
        const char *end = memchr(bytes + at, '\n', size - at);
        length = end ? (size_t)(end + 1 - bytes) - at : size - at;
        take_line(relay, bytes + at, length);
    }
    pthread_mutex_unlock(&lock);
    return (ssize_t)(is_relayed ? size : fwrite(bytes, 1, size, relay->original));
}

/* Waits until the queue is empty; false if it gives up. */
static bool drain(Relay *relay)
{
    fflush(relay->stream);
    for (;; fm_sleep(0.001)) {
        pthread_mutex_lock(&lock);
        Queue *queue = relay->queue;
        const bool gives_up = fm_interrupt_signal() && fm_wall_time() - queue->moved_at > PATIENCE;
        if (!queue->waiting || gives_up)
            tell_of_dropped(relay);
        const bool is_empty = !queue->waiting;
        pthread_mutex_unlock(&lock);
        if (is_empty || gives_up)
            return is_empty;
    }
}

/* For os.exit in the middle of a performance. */
static void drain_all(void)
{
    for (int round = 0; round < 2; round++) /* the first may leave a message for standard error */
        for (Relay *relay = relays; relay; relay = relay->next)
            if (relay->queue)
                drain(relay);
}

/* These two need the lock. */
static Queue *queue_for(int descriptor)
{
    struct stat file;
    if (fstat(descriptor, &file))
        return NULL;
    for (Relay *relay = relays; relay; relay = relay->next) {
        Queue *queue = relay->queue;
        if (queue && queue->file.st_dev == file.st_dev && queue->file.st_ino == file.st_ino) {
            queue->users++;
            return queue;
        }
    }
    Queue *queue = calloc(1, sizeof *queue);
    if (!queue)
        return NULL;
    /* A descriptor of its own, as the stream that came first may be closed first. */
    *queue = (Queue){.descriptor = fcntl(descriptor, F_DUPFD_CLOEXEC, 0), .users = 1, .file = file};
    pthread_cond_init(&queue->work, NULL);
    if (queue->descriptor >= 0 && fm_thread_start(&queue->thread, pass_on, queue))
        return queue;
    close(queue->descriptor);
    free(queue);
    return NULL;
}

static Relay *new_relay(FILE *file, const char *name)
{
    static bool drains_at_exit;
    drains_at_exit = drains_at_exit || !atexit(drain_all);
    Relay *relay = calloc(1, sizeof *relay);
    FILE *stream = relay ? fopencookie(relay, "w", (cookie_io_functions_t){.write = take}) : NULL;
    if (!stream) {
        free(relay);
        return NULL;
    }
    setvbuf(stream, NULL, file == stderr ? _IONBF : _IOLBF, 0);
    *relay = (Relay){.next = relays, .original = file, .stream = stream};
    snprintf(relay->name, sizeof relay->name, "%s", name);
    return relays = relay;
}

static bool is_standard(const Relay *relay)
{
    return relay->stream == stdout || relay->stream == stderr;
}

static void replace_standard(const FILE *old, FILE *with)
{
    stdout = stdout == old ? with : stdout;
    stderr = stderr == old ? with : stderr;
}

FILE *fm_relay_begin(FILE *file, const char *name)
{
    fflush(file);
    pthread_mutex_lock(&lock);
    Relay *relay = relay_of(file);
    relay = relay ? relay : new_relay(file, name);
    if (relay && !relay->queue) {
        relay->queue = queue_for(fileno(relay->original));
        relay->dropped = 0;
    }
    if (relay && relay->queue) {
        relay->users++;
        replace_standard(file, relay->stream);
        file = relay->stream;
    }
    pthread_mutex_unlock(&lock);
    return file;
}

/* Lets go of the empty queue of a relay that has no user. */
static void release(Relay *relay)
{
    const bool stays = is_standard(relay);
    pthread_mutex_lock(&lock);
    replace_standard(relay->stream, relay->original);
    Queue *queue = relay->queue;
    relay->queue = NULL;
    const bool was_last = !--queue->users;
    pthread_cond_signal(&queue->work);
    Relay **link = &relays;
    while (*link != relay)
        link = &(*link)->next;
    *link = stays ? relay : relay->next;
    pthread_mutex_unlock(&lock);
    if (was_last) {
        pthread_join(queue->thread, NULL);
        pthread_cond_destroy(&queue->work);
        close(queue->descriptor);
        free(queue);
    }
    if (!stays) {
        fclose(relay->stream);
        free(relay);
    }
}

bool fm_relay_end(FILE **file, FmError *error)
{
    Relay *relay = relay_of(*file);
    if (!relay || !relay->users)
        return true;
    const bool is_drained = drain(relay);
    pthread_mutex_lock(&lock);
    const size_t waiting = relay->queue->waiting;
    const int failure = relay->queue->failure;
    const long dropped = relay->dropped;
    /* A standard stream that is given up on stays relayed, so that no last message can block. */
    if (!is_drained && !is_standard(relay)) {
        *file = relay->original;
        relay->original = NULL;
    }
    pthread_mutex_unlock(&lock);
    if (!is_drained)
        return fm_fail(error, "its reader did not take the last %zu bytes", waiting);
    if (!--relay->users) {
        *file = relay->original;
        release(relay);
    }
    if (failure)
        return fm_fail(error, "%s", strerror(failure));
    return !dropped || fm_fail(error, "%ld lines were dropped", dropped);
}

bool fm_relay_is_behind(FILE *file)
{
    pthread_mutex_lock(&lock);
    const Relay *relay = relay_of(file);
    const bool is_behind = relay && relay->queue && relay->queue->waiting;
    pthread_mutex_unlock(&lock);
    return is_behind;
}

int fm_relay_failure(FILE *file)
{
    pthread_mutex_lock(&lock);
    const Relay *relay = relay_of(file);
    const int failure = relay && relay->queue ? relay->queue->failure : 0;
    pthread_mutex_unlock(&lock);
    return failure;
}
