/* The inner loops of analysis, in the widest vectors that the processor has. All [audio]. No array
 * need be aligned, and no result depends on where one lies. */
#pragma once

#include <stdbool.h>

enum { FM_WIDEST = 16 }; /* floats in a vector, at most */

/* A sparse matrix. Each row is a run of pieces, each as wide as a vector. */
typedef struct {
    int rows;             /* rounded up to whole vectors */
    const int *ends;      /* for each row, the piece after its last */
    const int *positions; /* for each piece, its first column */
    const float *weights; /* piece by piece */
} FmSparse;

typedef struct {
    int lanes;
    void (*multiply)(const float *a, const float *b, float *out, int count);
    float (*dot)(const float *a, const float *b, int count);
    /* The sum of (a - b)^2. */
    float (*distance)(const float *a, const float *b, int count);
    /* From pairs of (real, imaginary): gain (re^2 + im^2), or gain times its root. */
    void (*powers)(const float *pairs, const float *gains, float *out, int count);
    void (*magnitudes)(const float *pairs, const float *gains, float *out, int count);
    /* These three write whole vectors, so `out` needs room for FM_WIDEST more. */
    void (*sparse)(const FmSparse *matrix, const float *in, float *out);
    /* The matrix is stored column by column, each padded to a multiple of FM_WIDEST. */
    void (*dense)(const float *matrix, const float *in, int columns, float *out, int rows);
    /* In place: 10 log10 (gain x), and at least -480. */
    void (*decibels)(float *values, float gain, int count);
} FmKernels;

const FmKernels *fm_kernels(void);
