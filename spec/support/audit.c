/* Preloaded, this counts the calls that the audio thread must not make between fm_audio_enter and
 * fm_audio_leave, by fermata or any library, and reports them when the process exits.
 *
 * The C library calls its own functions directly, so printf never reaches the symbol `write`: every
 * way in has to be listed. Headers send some calls to names with 64, _chk or _2 in them. */
#include <dlfcn.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

void *__libc_malloc(size_t), *__libc_calloc(size_t, size_t), *__libc_realloc(void *, size_t);
void *__libc_memalign(size_t, size_t), __libc_free(void *);

static _Thread_local int depth __attribute__((tls_model("initial-exec")));
static atomic_long pulls, violations;

enum { MOST_NAMED = 256 };
static const char *_Atomic named[MOST_NAMED]; /* each call that was made, once */

void fm_audit_watch(int change)
{
    depth += change;
    pulls += change > 0;
}

static void note(const char *call)
{
    if (depth <= 0)
        return;
    violations++;
    for (int i = 0; i < MOST_NAMED; i++) {
        const char *there = NULL;
        if (atomic_compare_exchange_strong(&named[i], &there, call) || there == call)
            break;
    }
}

/* dlsym allocates, so these cannot use it. */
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

typedef struct {
    const char *name;
    void *_Atomic real;
} Call;

/* Notes a call, and returns the function that is to take it. */
__attribute__((used, visibility("hidden"))) void *audit_call(Call *call)
{
    note(call->name);
    if (!call->real)
        call->real = dlsym(RTLD_NEXT, call->name);
    return call->real;
}

/* A watched symbol jumps to the real one with every argument as it was, which C cannot do for a
 * variadic function; so the list needs no signatures. */
#if defined(__x86_64__)
#define EACH_VECTOR(line) ".irp n,0,1,2,3,4,5,6,7\n" line "\n.endr\n"
__asm__(".pushsection .text\naudit_pass_on:\n"
        ".irp r,rax,rdi,rsi,rdx,rcx,r8,r9\npush %\\r\n.endr\n"
        "sub $128, %rsp\n" EACH_VECTOR("movups %xmm\\n, 16*\\n(%rsp)") //
        "mov %r11, %rdi\ncall audit_call\nmov %rax, %r11\n"            //
        EACH_VECTOR("movups 16*\\n(%rsp), %xmm\\n")                    //
        "add $128, %rsp\n"
        ".irp r,r9,r8,rcx,rdx,rsi,rdi,rax\npop %\\r\n.endr\n"
        "jmp *%r11\n.popsection");
#define PASS_ON "lea call_\\name(%rip), %r11\njmp audit_pass_on\n"
#elif defined(__aarch64__)
__asm__(".pushsection .text\n.p2align 2\naudit_pass_on:\n"
        ".irp r,x0,x1,x2,x3,x4,x5,x6,x7,x8,x30,q0,q1,q2,q3,q4,q5,q6,q7\n"
        "str \\r, [sp, -16]!\n.endr\n"
        "mov x0, x16\nbl audit_call\nmov x16, x0\n"
        ".irp r,q7,q6,q5,q4,q3,q2,q1,q0,x30,x8,x7,x6,x5,x4,x3,x2,x1,x0\n"
        "ldr \\r, [sp], 16\n.endr\n"
        "br x16\n.popsection");
#define PASS_ON "adrp x16, call_\\name\nadd x16, x16, :lo12:call_\\name\nb audit_pass_on\n"
#else
#error "the audit needs audit_pass_on for this processor"
#endif

#define WATCH(...)                                                                     \
    __asm__(".irp name," #__VA_ARGS__ "\n"                                             \
            ".pushsection .data\nname_\\name: .asciz \"\\name\"\n"                     \
            ".p2align 3\ncall_\\name: .quad name_\\name, 0\n.popsection\n"             \
            ".pushsection .text\n.p2align 2\n.globl \\name\n.type \\name, %function\n" \
            "\\name:\n" PASS_ON ".popsection\n.endr")

/* Memory. */
WATCH(posix_memalign, valloc, pvalloc, brk, sbrk, mmap, mmap64, munmap, mremap, mprotect, madvise,
      msync, mlock, mlock2, munlock, mlockall, munlockall, shm_open, shmat, shmdt, memfd_create);

/* Locks, and other threads and processes. */
WATCH(pthread_mutex_lock, pthread_mutex_timedlock, pthread_mutex_clocklock, pthread_spin_lock,
      pthread_rwlock_rdlock, pthread_rwlock_wrlock, pthread_rwlock_timedrdlock,
      pthread_rwlock_timedwrlock, pthread_rwlock_clockrdlock, pthread_rwlock_clockwrlock,
      pthread_cond_wait, pthread_cond_timedwait, pthread_cond_clockwait, pthread_barrier_wait,
      pthread_create, pthread_join, pthread_timedjoin_np, pthread_clockjoin_np, sem_wait,
      sem_timedwait, sem_clockwait, semop, mtx_lock, mtx_timedlock, cnd_wait, cnd_timedwait,
      thrd_create, thrd_join, flock, lockf, lockf64, flockfile, fork, vfork, posix_spawn,
      posix_spawnp, system, popen, pclose, wait, waitpid, waitid, wait4, syscall);

/* Sleeping and polling. */
WATCH(sleep, usleep, nanosleep, clock_nanosleep, thrd_sleep, sched_yield, thrd_yield, pause,
      sigsuspend, sigwait, sigwaitinfo, sigtimedwait, poll, ppoll, __poll_chk, __ppoll_chk, select,
      pselect, epoll_wait, epoll_pwait, epoll_pwait2);

/* Files and sockets. */
WATCH(open, open64, openat, openat64, __open_2, __open64_2, __openat_2, __openat64_2, creat,
      creat64, mkstemp, mkstemp64, close, read, __read_chk, readv, pread, pread64, __pread_chk,
      __pread64_chk, preadv, preadv64, preadv2, preadv64v2, write, writev, pwrite, pwrite64,
      pwritev, pwritev64, pwritev2, pwritev64v2, sendfile, sendfile64, lseek, lseek64, fsync,
      fdatasync, sync, ftruncate, ftruncate64, truncate, truncate64, ioctl, fcntl, fcntl64, stat,
      stat64, fstat, fstat64, lstat, lstat64, fstatat, fstatat64, statx, __xstat, __xstat64,
      __fxstat, __fxstat64, __lxstat, __lxstat64, access, faccessat, readlink, __readlink_chk,
      realpath, __realpath_chk, opendir, readdir, readdir64, scandir, scandir64, mkdir, rmdir,
      unlink, remove, rename, socket, connect, accept, accept4, send, sendto, sendmsg, sendmmsg,
      recv, __recv_chk, recvfrom, __recvfrom_chk, recvmsg, recvmmsg, getaddrinfo);

/* Streams. An inlined putc_unlocked or getc_unlocked ends in __overflow or __uflow. */
WATCH(fopen, fopen64, freopen, freopen64, fdopen, tmpfile, tmpfile64, fclose, fflush,
      fflush_unlocked, fseek, fseeko, fseeko64, rewind, fread, fread_unlocked, __fread_chk,
      __fread_unlocked_chk, fgets, fgets_unlocked, __fgets_chk, __fgets_unlocked_chk, fgetc,
      fgetc_unlocked, getc, getc_unlocked, _IO_getc, getchar, getline, getdelim, __getdelim,
      __uflow, scanf, fscanf, vscanf, vfscanf, __isoc99_scanf, __isoc99_fscanf, __isoc99_vscanf,
      __isoc99_vfscanf, __isoc23_scanf, __isoc23_fscanf, __isoc23_vscanf, __isoc23_vfscanf);

/* Printing. */
WATCH(printf, fprintf, dprintf, vprintf, vfprintf, vdprintf, __printf_chk, __fprintf_chk,
      __dprintf_chk, __vprintf_chk, __vfprintf_chk, __vdprintf_chk, wprintf, fwprintf, vwprintf,
      vfwprintf, __wprintf_chk, __fwprintf_chk, fputws, putwc, puts, fputs, fputs_unlocked, putchar,
      putchar_unlocked, putc, putc_unlocked, _IO_putc, fputc, fputc_unlocked, fwrite,
      fwrite_unlocked, __overflow, perror, warn, warnx, error, syslog, vsyslog, __syslog_chk,
      __vsyslog_chk);

__attribute__((destructor)) static void report(void)
{
    if (!pulls)
        return;
    fprintf(stderr, "audit: %ld pulls, %ld violations", pulls, violations);
    for (int i = 0; i < MOST_NAMED && named[i]; i++)
        fprintf(stderr, "%s %s", i ? "" : ":", named[i]);
    fprintf(stderr, "\n");
}
