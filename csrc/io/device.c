#include "io/device.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "base/cpu.h"
#include "io/adapter.h"
#include "io/card.h"
#include "io/thread.h"

enum { CLOCK_BLOCK = 256, LOOKS_A_SEARCH = 50 };

static const double LONGEST_CLOSING = 4; /* seconds */

/* A card has a keeper: a thread that watches it, and looks for it when it has gone. The keeper may
 * be held up in a library for any time, so it is never inside one while it holds the lock. */
struct FmDevice {
    FmDeviceSettings settings; /* of the pulls */
    FmCardIdentity identity;
    FmPull pull;
    void *user;
    pthread_t keeper;
    bool has_keeper;
    atomic_bool closing;

    pthread_mutex_t lock; /* of all that follows; only the keeper changes `card` and `adapter` */
    FmCard *card;
    FmAdapter *adapter;
    FmDeviceState state;
    bool stopped;
    pthread_t clock;
    atomic_bool ticks;
    float discarded[]; /* the clock's */
};

static int clock_block(const FmDeviceSettings *settings)
{
    return settings->block ? settings->block : CLOCK_BLOCK;
}

FmDevice *fm_device_open(FmDeviceSettings *settings, FmError *error)
{
    const bool is_null = settings->name && !strcmp(settings->name, "null");
    FmCard *card = is_null ? NULL : fm_card_open(settings, NULL, error);
    if (!is_null && !card)
        return NULL;
    FmDevice *device = calloc(1, sizeof *device + (size_t)clock_block(settings) *
                                                      (size_t)settings->outputs * sizeof(float));
    if (!device) {
        fm_card_close(card);
        fm_fail(error, "out of memory");
        return NULL;
    }
    pthread_mutex_init(&device->lock, NULL);
    device->card = card;
    device->identity = card ? fm_card_identity(card) : (FmCardIdentity){.name = "null"};
    device->settings = *settings;
    device->settings.name = NULL;
    device->state.card = device->settings;
    return device;
}

const char *fm_device_name(const FmDevice *device)
{
    return device->identity.name;
}

static void *tick(void *argument)
{
    FmDevice *device = argument;
    const int block = clock_block(&device->settings);
    const double period = (double)block / device->settings.rate;
    for (double due = fm_wall_time(); device->ticks;) {
        const double left = due - fm_wall_time();
        if (left > 0) {
            fm_sleep(left < 0.1 ? left : 0.1);
        } else {
            device->pull(device->user, NULL, device->discarded, block);
            due += period;
        }
    }
    return NULL;
}

/* These two need the lock. */
static bool start_clock(FmDevice *device)
{
    device->ticks = true;
    const bool started = fm_thread_start(&device->clock, tick, device);
    device->ticks = started;
    return started;
}

static void stop_clock(FmDevice *device)
{
    if (atomic_exchange(&device->ticks, false))
        pthread_join(device->clock, NULL);
}

/* [keeper] Hands the pulling to the card, or to the clock. */
static void hand_over(FmDevice *device, bool to_card)
{
    pthread_mutex_lock(&device->lock);
    if (to_card && !device->stopped) {
        stop_clock(device);
        fm_card_connect(device->card, device->adapter ? fm_adapter_pull : device->pull,
                        device->adapter ? device->adapter : device->user);
    } else if (!device->stopped) {
        fm_card_disconnect(device->card);
        start_clock(device);
    }
    device->state.losses += !to_card;
    device->state.is_away = !to_card;
    pthread_mutex_unlock(&device->lock);
}

/* [keeper] While the card is not connected. */
static void replace_card(FmDevice *device, FmCard *card, FmAdapter *adapter)
{
    pthread_mutex_lock(&device->lock);
    FmCard *old = device->card;
    device->card = card;
    fm_adapter_free(device->adapter);
    device->adapter = adapter;
    pthread_mutex_unlock(&device->lock);
    fm_card_close(old);
}

/* [keeper] Only the same card will do: a concert must not move to a laptop's speakers. */
static void search(FmDevice *device)
{
    const FmDeviceSettings made = device->settings;
    FmDeviceSettings granted = made;
    FmError ignored;
    FmCard *card = fm_card_open(&granted, &device->identity, &ignored);
    if (!card)
        return;
    const bool fits = granted.rate == made.rate && granted.inputs == made.inputs &&
                      granted.outputs == made.outputs;
    replace_card(device, card,
                 fits ? NULL : fm_adapter_new(made, granted, device->pull, device->user));
    if (!(fits || device->adapter) || !fm_card_start(card, &ignored)) {
        replace_card(device, NULL, NULL);
        return;
    }
    pthread_mutex_lock(&device->lock);
    device->state.card = granted;
    pthread_mutex_unlock(&device->lock);
}

static void *keep(void *argument)
{
    FmDevice *device = argument;
    for (long looks = 0; !device->closing; fm_sleep(FM_CARD_LOOK)) {
        if (!device->card && ++looks % LOOKS_A_SEARCH == 0)
            search(device);
        if (!device->card)
            continue;
        const FmCardHealth health = fm_card_health(device->card);
        if (device->state.is_away == (health == FM_CARD_RUNS))
            hand_over(device, health == FM_CARD_RUNS);
        if (health == FM_CARD_GONE)
            replace_card(device, NULL, NULL);
    }
    return NULL;
}

bool fm_device_start(FmDevice *device, FmPull pull, void *user, FmError *error)
{
    device->pull = pull;
    device->user = user;
    if (!device->card)
        return start_clock(device) || fm_fail(error, "no thread could be started");
    fm_card_connect(device->card, pull, user);
    if (!fm_card_start(device->card, error))
        return false;
    device->has_keeper = fm_thread_start(&device->keeper, keep, device);
    return device->has_keeper || fm_fail(error, "no thread could be started");
}

FmDeviceState fm_device_state(FmDevice *device)
{
    pthread_mutex_lock(&device->lock);
    device->state.dropouts += device->card ? fm_card_dropouts(device->card) : 0;
    const FmDeviceState state = device->state;
    pthread_mutex_unlock(&device->lock);
    return state;
}

void fm_device_stop(FmDevice *device)
{
    pthread_mutex_lock(&device->lock);
    device->stopped = true;
    stop_clock(device);
    if (device->card)
        fm_card_disconnect(device->card);
    pthread_mutex_unlock(&device->lock);
}

void fm_device_close(FmDevice *device)
{
    fm_device_stop(device);
    device->closing = true;
    if (device->has_keeper && !fm_thread_join_within(device->keeper, LONGEST_CLOSING))
        return;
    fm_card_close(device->card);
    fm_adapter_free(device->adapter);
    pthread_mutex_destroy(&device->lock);
    free(device);
}
