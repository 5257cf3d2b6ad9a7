/* One stream on one sound card. One thread at a time, [control] or [worker]. */
#pragma once

#include "io/device.h"

typedef struct FmCard FmCard;

/* What a card is known by when it returns. */
typedef struct {
    char name[128];
    int system;
} FmCardIdentity;

/* Opens the card that the settings name, or else the one that is `known`, and lowers them to what
 * it grants. NULL on error. */
FmCard *fm_card_open(FmDeviceSettings *settings, const FmCardIdentity *known, FmError *error);

FmCardIdentity fm_card_identity(const FmCard *);

/* It plays silence while it is not connected. */
bool fm_card_start(FmCard *, FmError *error);

void fm_card_connect(FmCard *, FmPull pull, void *user);

/* After it returns, `pull` is not called again. */
void fm_card_disconnect(FmCard *);

typedef enum {
    FM_CARD_RUNS,
    FM_CARD_STALLED, /* it may go on by itself, and cannot be closed until it does */
    FM_CARD_GONE,
} FmCardHealth;

/* Ask every FM_CARD_LOOK seconds, once it has started. */
FmCardHealth fm_card_health(FmCard *);

#define FM_CARD_LOOK 0.01

/* Buffers that it says were late, since the last call. */
long fm_card_dropouts(FmCard *);

/* Returns within two seconds, whatever has become of the card. Takes NULL too. */
void fm_card_close(FmCard *);
