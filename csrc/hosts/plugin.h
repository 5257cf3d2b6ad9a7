/* Foreign code that can run as a unit: a compiled Faust program, or a LADSPA or LV2 plug-in. */
#pragma once

#include "spectral/transform.h"

/* A slider, a button, or a control port. */
typedef struct {
    const char *label;
    const char *symbol, *group, *unit; /* each may be NULL */
    float initial, min, max;           /* a bound that is not known is infinite */
    bool per_rate;                     /* the bounds are multiples of the sample rate */
    bool logarithmic, toggled, whole;
} FmPluginControl;

typedef struct FmPlugin FmPlugin;

/* One copy of a plug-in. Its memory is the arena's. */
typedef struct {
    const FmPlugin *plugin;
    void *handle;
    float **controls; /* where it reads each */
    float *in, *out;  /* LADSPA and LV2: a block for each channel */
    float *latency;   /* where it reports that, or NULL */
} FmInstance;

/* LADSPA and LV2 have all three; Faust has only `open`, and the calls in faust.h. */
typedef struct {
    /* [control] Fills in an instance, which has its `plugin`, and its blocks if it takes them. */
    void (*open)(FmInstance *, double rate, int block, FmArena *);
    /* [control, worker] Makes it ready to run, and forgets all that it has heard. */
    void (*reset)(FmInstance *);
    /* [audio] */
    void (*run)(FmInstance *, int frames);
} FmPluginKind;

struct FmPlugin {
    const FmPluginKind *kind;
    const void *code; /* the kind's own */
    const char *name;
    int inputs, outputs;
    int latency; /* that a Faust program declares */
    FM_LIST(FmPluginControl) controls;
    FmArena arena; /* holds all of the above */
    FmError error;
    int references;
};

/* What `fermata plugins` lists. The strings last until the visit returns. */
typedef void (*FmPluginVisitor)(void *context, const char *id, const char *name, const char *file);

/* All of these are [control]. */

/* Has `load` fill in a new plug-in, which has one reference. NULL if that raised its error. */
FmPlugin *fm_plugin_new(void (*load)(FmPlugin *, const void *), const void *argument, FmError *);
void fm_plugin_release(void *plugin);

/* The arena keeps the plug-in alive. Controls start at their defaults. */
FmInstance *fm_plugin_open(FmPlugin *plugin, double rate, int block, FmArena *arena);

/* Finds functions in an optional library, which the variable `override` may name otherwise. */
typedef struct {
    const char *file, *override, *package;
    const char *const *names; /* ends with NULL */
} FmLibrary;

bool fm_library_load(const FmLibrary *library, void *functions, FmError *error);

/* [any] A value that is safe to give to a control. */
float fm_plugin_fit(const FmPluginControl *control, float value, float rate);

/* A plug-in as a unit. It is its own FmSetup.data. */
typedef struct {
    FmUnit unit;
    FmParam params[FM_MOST_PARAMS];
    int controls[FM_MOST_PARAMS]; /* which each parameter sets */
    FmPlugin *plugin;
    double silence; /* the longest within its tail, in seconds */
    int block;      /* LADSPA and LV2: frames a call */
    int latency;    /* as declared, or as it was last found */
    uint64_t latency_key;
} FmHosted;

/* Each finishes a unit whose parameters and other fields are filled in. */
void fm_faust_complete(FmHosted *hosted);
void fm_plugin_complete(FmHosted *hosted);

/* `ring` for an FmHosted. */
double fm_hosted_ring(const FmSetup *setup);
