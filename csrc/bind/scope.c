/* Scopes as userdata, and what is made of their frames, which Lua holds as strings of floats. */
#include "units/scope.h"

#include <math.h>
#include <pthread.h>
#include <string.h>
#include <time.h>

#include "bind/bind.h"
#include "dsp/fft.h"

#define SCOPE_TYPE "fermata.Scope"

enum { SPECTRUM_SIZE = 4096 };

typedef struct {
    FmScope scope; /* first, as the userdata is a unit's `data` */
    FmObserver observer;
    atomic_int clock; /* of the processor time of the thread that pulls; 0 until it has */
    float memory[];
} Holder;

/* scope(width, frames) */
static int new_scope(lua_State *L)
{
    const lua_Integer width = luaL_checkinteger(L, 1), frames = luaL_checkinteger(L, 2);
    luaL_argcheck(L, width > 0 && width <= FM_SCOPE_CHANNELS && frames > 0, 1, "out of range");
    const size_t item = (size_t)width * sizeof(float),
                 size = sizeof(Holder) + item * (size_t)frames;
    Holder *self = memset(lua_newuserdatauv(L, size, 0), 0, size);
    self->scope.width = (int)width;
    self->scope.ring.items = (char *)self->memory;
    self->scope.ring.item_size = item;
    self->scope.ring.capacity = (size_t)frames;
    luaL_setmetatable(L, SCOPE_TYPE);
    return 1;
}

/* [audio] */
static void observe_slice(FmObserver *observer, FmEngine *engine, const float *output, int frames)
{
    Holder *self = FM_OWNER(observer, Holder, observer);
    const int width = self->scope.width;
    float kept[FM_SLICE * FM_SCOPE_CHANNELS];
    clockid_t clock;
    if (!output)
        return;
    if (!pthread_getcpuclockid(pthread_self(), &clock))
        atomic_store_explicit(&self->clock, clock, memory_order_relaxed);
    for (int i = 0; i < frames; i++)
        for (int c = 0; c < width; c++)
            kept[i * width + c] = engine->width == 1  ? output[i]
                                  : c < engine->width ? output[i * engine->width + c]
                                                      : 0;
    fm_ring_write(&self->scope.ring, kept, (size_t)frames);
}

/* engine:observe(scope): before the first pull. Keep the scope for as long as it is pulled. */
static int observe(lua_State *L)
{
    Holder *self = luaL_checkudata(L, 2, SCOPE_TYPE);
    self->observer.slice = observe_slice;
    fm_chain_join(&fm_lua_engine(L, 1)->engine->observers, &self->observer.link);
    return 0;
}

/* engine:output_width() */
static int output_width(lua_State *L)
{
    lua_pushinteger(L, fm_lua_engine(L, 1)->engine->width);
    return 1;
}

/* busy(): the seconds of processor time that the pulling thread has used, if there is one. */
static int busy(lua_State *L)
{
    const clockid_t clock = ((Holder *)luaL_checkudata(L, 1, SCOPE_TYPE))->clock;
    struct timespec used;
    if (!clock || clock_gettime(clock, &used))
        return 0;
    lua_pushnumber(L, (double)used.tv_sec + (double)used.tv_nsec / 1e9);
    return 1;
}

/* take(step): the frames that wait, in a multiple of `step`. */
static int take(lua_State *L)
{
    FmRing *ring = &((Holder *)luaL_checkudata(L, 1, SCOPE_TYPE))->scope.ring;
    const size_t step = (size_t)FM_MAX(luaL_checkinteger(L, 2), 1);
    const size_t frames = fm_ring_count(ring) / step * step;
    luaL_Buffer buffer;
    fm_ring_read(ring, luaL_buffinitsize(L, &buffer, frames * ring->item_size), frames);
    luaL_pushresultsize(&buffer, frames * ring->item_size);
    return 1;
}

typedef struct {
    const char *bytes;
    int width, count;
} Frames;

/* From the first two arguments: a string, and its width. */
static Frames frames_at(lua_State *L)
{
    size_t size;
    Frames frames = {luaL_checklstring(L, 1, &size), (int)luaL_checkinteger(L, 2), 0};
    luaL_argcheck(L, frames.width > 0, 2, "out of range");
    frames.count = (int)(size / sizeof(float)) / frames.width;
    return frames;
}

static float sample_of(Frames frames, int frame, int channel)
{
    float sample;
    memcpy(&sample, frames.bytes + (size_t)(frame * frames.width + channel) * sizeof sample,
           sizeof sample);
    return isfinite(sample) ? sample : 0;
}

/* summarise(frames, width, step): for each `step` frames and each channel, four floats: the least,
 * the greatest, the mean and the root mean square. */
static int summarise(lua_State *L)
{
    const Frames frames = frames_at(L);
    const int step = (int)FM_MAX(luaL_checkinteger(L, 3), 1);
    luaL_Buffer buffer;
    luaL_buffinit(L, &buffer);
    for (int first = 0; first + step <= frames.count; first += step) {
        for (int c = 0; c < frames.width; c++) {
            float least = INFINITY, greatest = -INFINITY;
            double sum = 0, squares = 0;
            for (int i = first; i < first + step; i++) {
                const float sample = sample_of(frames, i, c);
                least = FM_MIN(least, sample);
                greatest = FM_MAX(greatest, sample);
                sum += sample;
                squares += (double)sample * sample;
            }
            const float row[] = {least, greatest, (float)(sum / step), (float)sqrt(squares / step)};
            luaL_addlstring(&buffer, (const char *)row, sizeof row);
        }
    }
    luaL_pushresult(&buffer);
    return 1;
}

/* spectrum(frames, width, bands, low, high): the peak magnitude in each band of the last 4,096
 * frames, mixed; 1 for a full-scale sine. The bands are spaced by ratio, in shares of the rate. */
static int spectrum(lua_State *L)
{
    const Frames frames = frames_at(L);
    const int bands = (int)luaL_checkinteger(L, 3);
    const double low = luaL_checknumber(L, 4), high = luaL_checknumber(L, 5);
    luaL_argcheck(L, low > 0 && high > low && high <= 0.5, 4, "out of range");
    _Alignas(64) float samples[SPECTRUM_SIZE] = {0}, bins[SPECTRUM_SIZE + 2];
    const FmFft *fft = fm_fft(SPECTRUM_SIZE);
    if (!fft)
        return fm_lua_fail(L, "Display: out of memory");
    for (int i = FM_MAX(SPECTRUM_SIZE - frames.count, 0); i < SPECTRUM_SIZE; i++) {
        for (int c = 0; c < frames.width; c++)
            samples[i] += sample_of(frames, frames.count - SPECTRUM_SIZE + i, c);
        samples[i] *= 1 - cosf((float)(2 * M_PI / SPECTRUM_SIZE) * (float)i);
    }
    fm_fft_forward(fft, samples, bins);
    luaL_Buffer buffer;
    luaL_buffinit(L, &buffer);
    for (int band = 0; band < bands; band++) {
        const long first = lround(SPECTRUM_SIZE * low * pow(high / low, (double)band / bands)),
                   last = lround(SPECTRUM_SIZE * low * pow(high / low, (band + 1.0) / bands));
        float peak = 0;
        for (long bin = first; bin == first || bin < last; bin++)
            peak = fmaxf(peak, hypotf(bins[2 * bin], bins[2 * bin + 1]));
        peak *= 2.0f / (float)(SPECTRUM_SIZE * frames.width);
        luaL_addlstring(&buffer, (const char *)&peak, sizeof peak);
    }
    luaL_pushresult(&buffer);
    return 1;
}

/* stereo16(frames, width): pairs of 16-bit samples; odd channels go left, and even ones right. */
static int stereo16(lua_State *L)
{
    const Frames frames = frames_at(L);
    luaL_Buffer buffer;
    luaL_buffinit(L, &buffer);
    for (int i = 0; i < frames.count; i++) {
        float sides[2] = {0};
        for (int c = 0; c < FM_MAX(frames.width, 2); c++)
            sides[c % 2] += sample_of(frames, i, c % frames.width);
        int16_t pair[2];
        for (int side = 0; side < 2; side++)
            pair[side] = (int16_t)lrintf(32767 * fmaxf(-1, fminf(1, sides[side])));
        luaL_addlstring(&buffer, (const char *)pair, sizeof pair);
    }
    luaL_pushresult(&buffer);
    return 1;
}

FM_BINDING(scope)
{
    static const luaL_Reg engine_methods[] = {
        {"observe", observe}, {"output_width", output_width}, {NULL, NULL}};
    static const luaL_Reg methods[] = {{"take", take}, {"busy", busy}, {NULL, NULL}};
    static const luaL_Reg functions[] = {{"scope", new_scope},
                                         {"scope_summary", summarise},
                                         {"scope_spectrum", spectrum},
                                         {"scope_stereo", stereo16},
                                         {NULL, NULL}};
    fm_lua_engine_methods(L, engine_methods);
    luaL_setfuncs(L, functions, 0);
    luaL_newmetatable(L, SCOPE_TYPE);
    luaL_setfuncs(L, methods, 0);
    lua_pushvalue(L, -1);
    lua_setfield(L, -2, "__index");
    lua_pop(L, 1);
}
