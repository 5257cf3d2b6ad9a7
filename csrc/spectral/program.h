/* Bin programs: lists of instructions, each of which works on whole rows of bins.
 * lua/fermata/spectral/ traces them from a function, and chooses their rows. */
#pragma once

#include "spectral/transform.h"

/* In the order of fm_bin_op_names. */
typedef enum {
    FM_BIN_CONSTANT, /* `number` */
    FM_BIN_PARAM,    /* parameter `slot` */
    FM_BIN_RATE,
    FM_BIN_SIZE,
    FM_BIN_HOP,
    FM_BIN_TIME,
    FM_BIN_INDEX,
    FM_BIN_RANDOM,
    FM_BIN_COPY,
    FM_BIN_ADD,
    FM_BIN_SUBTRACT,
    FM_BIN_MULTIPLY,
    FM_BIN_DIVIDE,
    FM_BIN_POWER,
    FM_BIN_AT_MOST,
    FM_BIN_AT_LEAST,
    FM_BIN_BELOW,
    FM_BIN_EQUALS,
    FM_BIN_CHOOSE,
    FM_BIN_ABS,
    FM_BIN_SQRT,
    FM_BIN_TANH,
    FM_BIN_EXP,
    FM_BIN_LOG,
    FM_BIN_SIN,
    FM_BIN_COS,
    FM_BIN_FLOOR,
    FM_BIN_MAGNITUDE,
    FM_BIN_PHASE,
    FM_BIN_SUM,
    FM_BIN_PEAK,
    FM_BIN_AT,
    FM_BIN_PREVIOUS, /* a, as it was b frames ago; at most `number` frames plus `seconds` */
    FM_BIN_RECALL,   /* what was stored in the last frame */
    FM_BIN_STORE,    /* for the recall that is instruction `slot` */
    FM_BIN_TABLE,    /* the samples of parameter `slot`, at index a of channel b */
    FM_BIN_SPECTRUM, /* their mean magnitudes */
} FmBinOp;

extern const char *const fm_bin_op_names[];

/* A uniform value is the same in every bin, and fills only the first vector of its row. */
typedef struct {
    int row;
    bool uniform;
} FmBinPlace;

typedef struct {
    FmBinOp op;
    FmBinPlace out, in[3]; /* `out` shares no row with an operand */
    int slot;
    double number, seconds;
} FmBinInstruction;

typedef struct {
    const FmBinInstruction *instructions;
    int count, rows;
    const int *results;
} FmBinProgram;

/* For an FmBinProgram. */
extern const FmBinWork fm_bin_program_work;

/* What one instruction keeps from frame to frame. */
typedef struct {
    float *rows; /* `depth` of them, as a ring; uniform ones are one vector long */
    int depth;
    const FmSamples *samples;
} FmBinMemory;

typedef struct FmBinMachine FmBinMachine;

typedef struct {
    void (*run)(const FmBinMachine *, const FmBins *, int instruction);
} FmBinInterpreter;

struct FmBinMachine {
    const FmBinProgram *program;
    const FmFrame *frame;
    const FmBinInterpreter *interpreter;
    FmBinMemory *memories; /* one for each instruction */
    float rate;
    int64_t age; /* earlier frames that it remembers; counting them spares clearing the rows */
    bool cleared;
};
