/* Memory for sounds, in huge pages that several share. With small pages, the faults would be most
 * of the cost of loading a sound. Not for [audio]. */
#pragma once

#include <stddef.h>

typedef struct FmSlab FmSlab;

enum { FM_LEAST_IN_A_SLAB = 1 << 18 }; /* bytes; less could pin too much */

/* Aligned to 64 bytes, and not zeroed. NULL if memory is short. Give `*taken` back when done. */
void *fm_slab_take(size_t size, FmSlab **taken);

void fm_slab_release(FmSlab *slab);
