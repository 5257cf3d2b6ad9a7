/* Faust, through libfaust's LLVM back end. A program is compiled in two steps, and between them
 * lua/fermata/hosts/faust_guards.lua makes its code safe to run. */
#pragma once

#include "hosts/plugin.h"

typedef struct {
    const char *name, *code, *folder; /* the folder is searched for imports */
} FmFaustSource;

typedef struct {
    const char *assembly;            /* LLVM's, unoptimised */
    FM_LIST(const char *) libraries; /* the files that it imports */
} FmFaustAssembly;

/* [control] Raises the arena's error. */
FmFaustAssembly fm_faust_translate(FmFaustSource source, FmArena *arena);

/* [control] For fm_plugin_new. */
void fm_faust_load(FmPlugin *plugin, const void *assembly);

/* [audio] No output may be the same memory as an input. */
void fm_faust_compute(FmInstance *instance, int frames, float **in, float **out);
void fm_faust_clear(FmInstance *instance);

/* A program that runs along the bins of each frame. */
typedef struct {
    FmPlugin *plugin;
    int controls[FM_MOST_PARAMS]; /* which each parameter sets */
    double silence;
} FmFaustBins;

/* For an FmFaustBins. */
extern const FmBinWork fm_faust_bin_work;
