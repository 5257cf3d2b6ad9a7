/* Errors as text. C never prints one: bind/ raises it in Lua. */
#pragma once

#include <setjmp.h>
#include <stdbool.h>

/* A place in the user's script; `file` is NULL when there is none. */
typedef struct {
    const char *file;
    int line;
} FmWhere;

#define FM_NOWHERE ((FmWhere){0})

typedef struct {
    char message[1024];
    jmp_buf *escape; /* where fm_raise lands; set by fm_try */
} FmError;

/* [control] Sets the message and returns false. */
bool fm_fail(FmError *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* [control] Abandons the enclosing fm_try. Work that may raise keeps its memory in arenas. */
_Noreturn void fm_raise(FmError *error, FmWhere where, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* [control] Calls `work`, and returns false if it raised. */
bool fm_try(FmError *error, void (*work)(void *), void *argument);
