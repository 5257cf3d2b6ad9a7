/* Lets a card pull what was made for another rate, or for more channels. */
#pragma once

#include "io/device.h"

typedef struct FmAdapter FmAdapter;

/* [control, worker] `made` is what `pull` expects. NULL if memory is short. */
FmAdapter *fm_adapter_new(FmDeviceSettings made, FmDeviceSettings card, FmPull pull, void *user);

/* [audio] An FmPull. */
void fm_adapter_pull(void *adapter, const float *input, float *output, int frames);

/* Takes NULL too. */
void fm_adapter_free(FmAdapter *);

/* [audio] Mono goes to every channel. A card with fewer channels gets the first ones, and a mono
 * card their mean. */
void fm_fit_channels(const float *from, int width, float *card, int card_width, int frames);
