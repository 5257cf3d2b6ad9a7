/* fermata's interface for analysis operators, installed as <fermata/operator.h>. The built-in ones
 * use it too. A plug-in needs no other header, and links against nothing.
 *
 * A stream is a succession of time-tagged matrices of floats, stored row by row. Times are in
 * seconds. Functions tagged [audio] may run on the audio thread: they must not allocate, lock,
 * wait or print, and their results must not depend on how frames are divided among calls. */
#pragma once

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Changes whenever a plug-in would have to be compiled again. */
#define FM_OPERATOR_VERSION 1

/* What is known of a stream before its first frame. */
typedef struct {
    double rate;         /* frames a second; if it is irregular, the highest expected */
    double source_rate;  /* that of the graph's input */
    double offset;       /* seconds by which values lag behind their time tags */
    double latency;      /* the most seconds from a frame's time tag until it is emitted */
    double domain;       /* extent of the rows: seconds for a slice, Hz for a spectrum, or 0 */
    double boundary_lag; /* the most seconds by which a boundary comes after its frames */
    int rows, columns;   /* both 0 for markers */
    int burst;           /* the most frames that come of one input frame, or of finishing */
    const char *const *labels; /* NULL, or one for each column, which may be "" */
    bool irregular;            /* frames come when something happens */
    bool variable_rows;        /* `rows` is the most */
    bool sliced;               /* the rows are successive samples */
    bool segmented;            /* boundaries come with it */
} FmAttributes;

/* Successive frames of a regular stream, all of full size. */
typedef struct {
    double origin; /* the time of the frame whose index is 0 */
    int64_t index; /* of the first of these */
    int count;
    const float *values;
} FmFrames;

typedef enum { FM_SEGMENT_START, FM_SEGMENT_END, FM_SEGMENT_CANCEL } FmBoundaryKind;

/* A segment holds the frames tagged from its start's `time` to just before its end's. */
typedef struct {
    FmBoundaryKind kind;
    double time;
    double tag; /* at a start: the time tag of whatever describes the segment */
    int64_t id; /* the same at both ends, so that segments may overlap */
    int source; /* fm_emit_boundary fills it */
} FmBoundary;

typedef enum {
    FM_OPTION_FLAG,
    FM_OPTION_INTEGER,
    FM_OPTION_NUMBER,
    FM_OPTION_CHOICE,
    FM_OPTION_TEXT,
    FM_OPTION_NUMBERS,
    FM_OPTION_WORDS,
} FmOptionKind;

/* A parameter. */
typedef struct {
    const char *name, *doc;
    FmOptionKind kind;
    double initial;
    double min, max;            /* refused outside these, unless they are equal */
    const char *unit;           /* with "ms" or "s", users may also give a duration */
    const char *const *choices; /* ends with NULL */
    bool immediate;             /* a single number that may change between frames */
} FmOption;

/* A parameter's value. */
typedef struct {
    const char *name;
    double number;    /* also a flag, or the index of a choice */
    const char *text; /* in an operator, never NULL */
    int count;        /* of `numbers` or `words` */
    const double *numbers;
    const char *const *words;
    bool given; /* in an operator: it is not the default */
} FmSetting;

/* What an operator is meant to be fed. It decides how bare arrays are read. */
typedef enum { FM_TAKES_FRAMES, FM_TAKES_AUDIO, FM_TAKES_SLICES, FM_TAKES_SPECTRA } FmTakes;

typedef struct FmOperator FmOperator;

typedef struct FmOperatorType {
    const char *name, *doc;
    const FmOption *options;
    int option_count;
    size_t state_size;
    FmTakes takes;
    bool any_rows; /* it takes markers and short frames; others get short frames padded with 0 */
    bool segments; /* it sends boundaries if `gathered` */
    bool gathers;  /* it uses up boundaries */

    /* [control] Turns `out`, a copy of `in` with a burst of 1, into what it will emit, and takes
     * all its memory. Optional, like all that follow but `frame`. */
    void (*setup)(FmOperator *);
    /* [audio] After `setup`, and when an immediate option has changed. */
    void (*update)(FmOperator *);
    /* [audio] Before the first frame of each stream. Memory from fm_history was just zeroed. */
    void (*reset)(FmOperator *);
    /* [audio] */
    void (*frame)(FmOperator *, double time, const float *values, int rows);
    /* [audio] A faster way to take many frames. */
    void (*frames)(FmOperator *, const FmFrames *);
    /* [audio] Without it, boundaries pass on. */
    void (*boundary)(FmOperator *, const FmBoundary *);
    /* [audio] The stream ends at this time: emit what is left. */
    void (*finish)(FmOperator *, double end);
} FmOperatorType;

/* Reached through the functions below. */
typedef struct {
    void *(*reserve)(FmOperator *, size_t count, size_t size, bool is_history);
    void (*complain)(FmOperator *, bool refuses, const char *format, va_list);
    void (*defer)(FmOperator *, void (*release)(void *), void *resource);
} FmOperatorHost;

struct FmOperator {
    void *state;         /* `state_size` bytes, zeroed before `setup` */
    FmSetting *settings; /* in the order of the options */
    FmAttributes in, out;
    bool gathered; /* statistics follow: pass the frames on, with boundaries */
    const FmOperatorType *type;

    /* The host's own. */
    FmOperator *next;
    void (*receive)(FmOperator *, double time, const float *values, int rows);
    void (*receive_boundary)(FmOperator *, const FmBoundary *);
    const FmOperatorHost *host;
    int position;
};

/* [control] Zeroed memory, aligned to 64 bytes, that lasts as long as the operator. */
static inline void *fm_reserve(FmOperator *op, size_t count, size_t size)
{
    return op->host->reserve(op, count, size, false);
}

/* [control] The same, but zeroed again at each reset. */
static inline void *fm_history(FmOperator *op, size_t count, size_t size)
{
    return op->host->reserve(op, count, size, true);
}

/* [control] Has `release(resource)` called when the operator goes. */
static inline void fm_on_release(FmOperator *op, void (*release)(void *), void *resource)
{
    op->host->defer(op, release, resource);
}

/* [control] Abandons `setup`, by longjmp. The message gets the operator's name in front. */
__attribute__((format(printf, 2, 3), noreturn)) static inline void
fm_refuse(FmOperator *op, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    op->host->complain(op, true, format, arguments);
    va_end(arguments);
    __builtin_unreachable();
}

/* [control] In `setup` only. */
__attribute__((format(printf, 2, 3))) static inline void fm_warn(FmOperator *op, const char *format,
                                                                 ...)
{
    va_list arguments;
    va_start(arguments, format);
    op->host->complain(op, false, format, arguments);
    va_end(arguments);
}

static inline double fm_option(const FmOperator *op, int option)
{
    return op->settings[option].number;
}

/* An integer, a flag or a choice. */
static inline int fm_int_option(const FmOperator *op, int option)
{
    return (int)op->settings[option].number;
}

/* Values in a full frame. */
static inline int fm_frame_size(const FmAttributes *stream)
{
    return stream->rows * stream->columns;
}

static inline double fm_frame_time(const FmOperator *op, const FmFrames *frames, int i)
{
    return frames->origin + (double)(frames->index + i) / op->in.rate;
}

/* [audio] Sends a frame on. `values` is not needed once it returns. */
static inline void fm_emit(FmOperator *op, double time, const float *values, int rows)
{
    op->next->receive(op->next, time, values, rows);
}

/* [audio] */
static inline void fm_emit_boundary(FmOperator *op, FmBoundary boundary)
{
    boundary.source = op->position;
    op->next->receive_boundary(op->next, &boundary);
}

#define FM_OPTIONS(array) .options = (array), .option_count = (int)(sizeof(array) / sizeof *(array))

typedef struct {
    int version;
    const FmOperatorType *const *types; /* ends with NULL */
} FmOperatorLibrary;

/* Once in a plug-in: FM_OPERATOR_LIBRARY(&first_type, &second_type); */
#define FM_OPERATOR_LIBRARY(...)                                                        \
    static const FmOperatorType *const fm_library_types[] = {__VA_ARGS__, NULL};        \
    __attribute__((visibility("default"))) extern const FmOperatorLibrary fm_operators; \
    const FmOperatorLibrary fm_operators = {FM_OPERATOR_VERSION, fm_library_types}
