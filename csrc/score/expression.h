/* Triggers and conditions, as programs for a stack machine. grammar/expression.lua writes them. */
#pragma once

#include "score/control.h"

enum { FM_EXPRESSION_STACK = 2048 };

/* In the order of fm_opcode_names. */
typedef enum {
    FM_PUSH_VALUE,
    FM_READ,
    FM_PRESSED,
    FM_IMPULSE,
    FM_TIMEOUT,
    FM_RISES, /* only as written; linked, it is FM_PRESSED of an FmEdge */
    FM_NOT,
    FM_NEGATE,
    FM_AND,
    FM_OR,
    FM_ADD,
    FM_SUBTRACT,
    FM_MULTIPLY,
    FM_DIVIDE,
    FM_LESS,
    FM_AT_MOST,
    FM_GREATER,
    FM_AT_LEAST,
    FM_EQUAL,
    FM_UNEQUAL,
} FmOpcode;

extern const char *const fm_opcode_names[];

typedef struct {
    FmOpcode opcode;
    FmValue value;
    FmControl *control;
} FmInstruction;

typedef struct {
    FmInstruction *code;
    int count;   /* 0: there is none */
    bool driven; /* the score itself can change what it reads */
} FmProgram;

/* What led to this point of the score. */
typedef struct {
    uint64_t since; /* messages up to this serial are old news */
    bool timed_out;
} FmCause;

/* One `rises(...)`: it presses a control of its own whenever its program turns true. */
typedef struct {
    FmLink link; /* in the scheduler's `edges` */
    FmProgram program;
    FmControl control;
    bool held;
} FmEdge;

/* [audio] */
bool fm_program_holds(const FmProgram *program, FmCause cause);

/* [any] Whether it tests for a press, an impulse or a rise. */
bool fm_program_has_events(const FmProgram *program);
