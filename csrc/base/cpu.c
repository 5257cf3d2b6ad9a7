#include "base/cpu.h"

#include <time.h>

/* Defined by spec/support/audit.c, so that the build that is audited is the one that is shipped. */
extern void fm_audit_watch(int change) __attribute__((weak, visibility("default")));

#if defined(__x86_64__)

enum { FLUSH_DENORMALS = 0x8040 }; /* MXCSR: flush to zero, denormals are zero */

static uint64_t float_mode(void)
{
    return __builtin_ia32_stmxcsr();
}

static void set_float_mode(uint64_t mode)
{
    __builtin_ia32_ldmxcsr((unsigned)mode);
}

int fm_cpu_lanes(void)
{
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma"))
        return 4;
    return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") ? 16 : 8;
}

#elif defined(__aarch64__)

enum { FLUSH_DENORMALS = 1 << 24 }; /* FPCR.FZ */

static uint64_t float_mode(void)
{
    uint64_t mode;
    __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
    return mode;
}

static void set_float_mode(uint64_t mode)
{
    __asm__ volatile("msr fpcr, %0" : : "r"(mode));
}

int fm_cpu_lanes(void)
{
    return 4;
}

#else
#error "fermata needs an x86-64 or AArch64 processor"
#endif

uint64_t fm_flush_denormals(void)
{
    uint64_t before = float_mode();
    set_float_mode(before | FLUSH_DENORMALS);
    return before;
}

void fm_restore_denormals(uint64_t before)
{
    set_float_mode(before);
}

uint64_t fm_audio_enter(void)
{
    uint64_t before = fm_flush_denormals();
    if (fm_audit_watch)
        fm_audit_watch(1);
    return before;
}

void fm_audio_leave(uint64_t entered)
{
    if (fm_audit_watch)
        fm_audit_watch(-1);
    set_float_mode(entered);
}

double fm_wall_time(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void fm_sleep(double seconds)
{
    if (seconds <= 0)
        return;
    time_t whole = (time_t)seconds;
    nanosleep(&(struct timespec){whole, (long)(1e9 * (seconds - (double)whole))}, NULL);
}
