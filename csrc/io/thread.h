/* Threads for work that a library may never return from. */
#pragma once

#include <pthread.h>
#include <stdbool.h>

/* It takes no signal: those are the control thread's. */
bool fm_thread_start(pthread_t *thread, void *(*work)(void *), void *argument);

/* False if it has not ended by then. It is left to itself, with whatever it uses. */
bool fm_thread_join_within(pthread_t thread, double seconds);
