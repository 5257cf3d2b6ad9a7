/* What the processor offers, and the state in which audio code runs on it. */
#pragma once

#include <stdint.h>

/* [any] Floats in the widest vector register: 4 (SSE2, NEON), 8 (AVX2) or 16 (AVX-512). */
int fm_cpu_lanes(void);

/* [audio] Brackets audio work: denormals are flushed in between, and an audit library, if one is
 * preloaded, counts the calling thread's allocations and locks. */
uint64_t fm_audio_enter(void);
void fm_audio_leave(uint64_t entered);

/* [any] The same arithmetic as audio work has, for work that may allocate and wait. */
uint64_t fm_flush_denormals(void);
void fm_restore_denormals(uint64_t before);

/* [any] Seconds on a clock that never steps. */
double fm_wall_time(void);

/* [control, worker] Returns early on a signal. */
void fm_sleep(double seconds);
