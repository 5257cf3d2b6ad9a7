/* Preloaded, this counts the allocations, locks, waits and file calls made between fm_audio_enter
 * and fm_audio_leave, by fermata or any library, and reports them when the process exits. */
#include <dlfcn.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

void *__libc_malloc(size_t), *__libc_calloc(size_t, size_t), *__libc_realloc(void *, size_t);
void *__libc_memalign(size_t, size_t), __libc_free(void *);

static _Thread_local int depth __attribute__((tls_model("initial-exec")));
static atomic_long pulls, violations;
static const char *_Atomic last = "none";

void fm_audit_watch(int change)
{
    depth += change;
    pulls += change > 0;
}

static void note(const char *call)
{
    if (depth > 0) {
        violations++;
        last = call;
    }
}

#define ALLOCATOR(type, name, real, parameters, arguments) \
    type name parameters                                   \
    {                                                      \
        note(#name);                                       \
        return real arguments;                             \
    }

ALLOCATOR(void *, malloc, __libc_malloc, (size_t size), (size))
ALLOCATOR(void *, calloc, __libc_calloc, (size_t count, size_t size), (count, size))
ALLOCATOR(void *, realloc, __libc_realloc, (void *old, size_t size), (old, size))
ALLOCATOR(void *, aligned_alloc, __libc_memalign, (size_t alignment, size_t size),
          (alignment, size))
ALLOCATOR(void *, memalign, __libc_memalign, (size_t alignment, size_t size), (alignment, size))

void free(void *memory)
{
    note("free");
    __libc_free(memory);
}

#define WATCHED(type, name, parameters, arguments)  \
    type name parameters                            \
    {                                               \
        static void *_Atomic real;                  \
        note(#name);                                \
        if (!real)                                  \
            real = dlsym(RTLD_NEXT, #name);         \
        return ((type(*) parameters)real)arguments; \
    }

WATCHED(int, posix_memalign, (void **memory, size_t alignment, size_t size),
        (memory, alignment, size))
WATCHED(int, pthread_mutex_lock, (pthread_mutex_t * mutex), (mutex))
WATCHED(int, pthread_rwlock_rdlock, (pthread_rwlock_t * lock), (lock))
WATCHED(int, pthread_rwlock_wrlock, (pthread_rwlock_t * lock), (lock))
WATCHED(int, sem_wait, (sem_t * semaphore), (semaphore))
WATCHED(int, nanosleep, (const struct timespec *time, struct timespec *left), (time, left))
WATCHED(ssize_t, read, (int file, void *bytes, size_t size), (file, bytes, size))
WATCHED(ssize_t, write, (int file, const void *bytes, size_t size), (file, bytes, size))

__attribute__((destructor)) static void report(void)
{
    if (getenv("FERMATA_AUDIT_PROVE")) { /* shows that the audit can fail */
        fm_audit_watch(1);
        void *volatile memory = malloc(1);
        free(memory);
        fm_audit_watch(-1);
    }
    if (pulls)
        fprintf(stderr, "audit: %ld pulls, %ld violations (last: %s)\n", pulls, violations, last);
}
