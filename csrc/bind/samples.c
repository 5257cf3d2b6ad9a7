/* Sound in memory: what a Buffer or a Sound holds. Frames and channels count from 1. */
#include <string.h>

#include "bind/bind.h"
#include "io/sound_file.h"
#include "io/sound_reader.h"

typedef struct {
    FmSamples *samples;
    int64_t weight; /* bytes that were counted for it */
} Holder;

FmSamples **fm_lua_new_samples(lua_State *L)
{
    Holder *holder = lua_newuserdatauv(L, sizeof *holder, 1);
    *holder = (Holder){0};
    luaL_setmetatable(L, FM_SAMPLES_TYPE);
    return &holder->samples;
}

static void weigh(lua_State *L, Holder *holder, int64_t frames, int64_t width)
{
    const int64_t weight = FM_MIN(frames, (int64_t)1 << 48) * width * (int64_t)sizeof(float);
    fm_lua_weigh(L, weight - holder->weight);
    holder->weight = weight;
}

void fm_lua_weigh_samples(lua_State *L)
{
    Holder *holder = lua_touserdata(L, -1);
    weigh(L, holder, holder->samples->capacity, holder->samples->width);
}

FmSamples *fm_lua_samples(lua_State *L, int index)
{
    FmSamples **holder = luaL_checkudata(L, index, FM_SAMPLES_TYPE);
    luaL_argcheck(L, *holder, index, "the samples are gone");
    return *holder;
}

static int collect(lua_State *L)
{
    Holder *holder = luaL_checkudata(L, 1, FM_SAMPLES_TYPE);
    weigh(L, holder, 0, 0);
    fm_samples_release(holder->samples);
    holder->samples = NULL;
    return 0;
}

/* load_sound(path, streams): the samples and a warning, which may be empty; or nil and why not. */
static int load_sound(lua_State *L)
{
    const char *path = luaL_checkstring(L, 1);
    bool streams = lua_toboolean(L, 2);
    FmError error;
    FmSamples **holder = fm_lua_new_samples(L);
    *holder = fm_sound_load(path, streams, &error);
    if (*holder)
        fm_lua_weigh_samples(L);
    else
        lua_pushnil(L);
    lua_pushstring(L, error.message);
    return 2;
}

/* silent_samples(frames, width, rate): without a rate it plays frame for frame at any. */
static int silent_samples(lua_State *L)
{
    lua_Integer frames = luaL_checkinteger(L, 1), width = luaL_checkinteger(L, 2),
                rate = luaL_optinteger(L, 3, 48000);
    luaL_argcheck(L, frames >= 0 && width >= 1 && width <= FM_MOST_CHANNELS && rate > 0, 1,
                  "out of range");
    bool any_rate = lua_isnoneornil(L, 3);
    Holder *holder = FM_OWNER(fm_lua_new_samples(L), Holder, samples);
    weigh(L, holder, frames, width);
    FmSamples *samples = holder->samples = fm_samples_new((int)rate, (int)width);
    if (!samples || !fm_samples_reserve(samples, frames)) {
        weigh(L, holder, 0, 0);
        return fm_lua_fail(L, "Buffer: out of memory");
    }
    samples->frames = frames;
    samples->any_rate = any_rate;
    for (int c = 0; frames && c < width; c++)
        memset(samples->channels[c], 0, (size_t)frames * sizeof(float));
    return 1;
}

static int shape(lua_State *L)
{
    const FmSamples *samples = fm_lua_samples(L, 1);
    lua_pushinteger(L, samples->frames);
    lua_pushinteger(L, samples->width);
    lua_pushinteger(L, samples->rate);
    return 3;
}

/* root(): the MIDI number that its file names, or nil; and whether the file has a loop. */
static int root(lua_State *L)
{
    const FmSampling sampling = fm_lua_samples(L, 1)->sampling;
    if (sampling.root > 0)
        lua_pushnumber(L, sampling.root);
    else
        lua_pushnil(L);
    lua_pushboolean(L, sampling.loop_to > 0);
    return 2;
}

/* shorten(frames): for samples that nothing plays yet. */
static int shorten(lua_State *L)
{
    FmSamples *samples = fm_lua_samples(L, 1);
    const lua_Integer frames = luaL_checkinteger(L, 2);
    luaL_argcheck(L, frames >= 0 && frames <= samples->frames && !samples->path, 2, "out of range");
    samples->frames = frames;
    return 0;
}

/* fetch(): brings a long file into memory, and returns a warning, which may be empty. */
static int fetch(lua_State *L)
{
    FmError error;
    if (!fm_samples_fetch(fm_lua_samples(L, 1), &error))
        return fm_lua_fail(L, error.message);
    lua_pushstring(L, error.message);
    return 1;
}

/* The stretch of a long file that `get` read last. */
typedef struct {
    FmSoundReader *reader;
    int64_t from, frames;
    float samples[16384];
} Window;

static int close_window(lua_State *L)
{
    fm_reader_close(((Window *)lua_touserdata(L, 1))->reader);
    return 0;
}

static Window *window_of(lua_State *L)
{
    if (lua_getiuservalue(L, 1, 1) == LUA_TUSERDATA)
        return lua_touserdata(L, -1);
    Window *window = memset(lua_newuserdatauv(L, sizeof *window, 0), 0, sizeof *window);
    lua_newtable(L);
    lua_pushcfunction(L, close_window);
    lua_setfield(L, -2, "__gc");
    lua_setmetatable(L, -2);
    lua_setiuservalue(L, 1, 1);
    return window;
}

static float *sample_on_disk(lua_State *L, const FmSamples *samples, int64_t frame, int64_t channel)
{
    Window *window = window_of(L);
    FmError error;
    if (!window->reader &&
        !(window->reader = fm_reader_open(samples->path, samples->layout, &error)))
        fm_lua_fail(L, error.message);
    if (fm_reader_layout(window->reader)->shape.width != samples->width) {
        fm_reader_close(window->reader);
        window->reader = NULL;
    } else if (frame < window->from || frame >= window->from + window->frames) {
        const int most = FM_COUNT(window->samples) / samples->width;
        window->from = frame - frame % most;
        window->frames = fm_reader_seek(window->reader, window->from)
                             ? fm_reader_read(window->reader, window->samples, most)
                             : 0;
    }
    if (frame >= window->from + window->frames)
        fm_lua_fail(L,
                    lua_pushfstring(L, "get: '%s' has changed since it was opened", samples->path));
    return &window->samples[(frame - window->from) * samples->width + channel];
}

static float *sample_at(lua_State *L, const FmSamples *samples)
{
    lua_Integer frame = lua_tointeger(L, 2),
                channel = lua_isnoneornil(L, 3) ? 1 : lua_tointeger(L, 3);
    if (frame >= 1 && frame <= samples->frames && channel >= 1 && channel <= samples->width)
        return samples->capacity ? &samples->channels[channel - 1][frame - 1]
                                 : sample_on_disk(L, samples, frame - 1, channel - 1);
    lua_settop(L, 3);
    const char *frame_text = luaL_tolstring(L, 2, NULL),
               *channel_text = lua_isnil(L, 3) ? "1" : luaL_tolstring(L, 3, NULL);
    fm_lua_fail(
        L,
        lua_pushfstring(
            L, "there is no frame %s in channel %s: frames run from 1 to %I, channels from 1 to %d",
            frame_text, channel_text, (lua_Integer)samples->frames, samples->width));
    __builtin_unreachable();
}

static int get(lua_State *L)
{
    lua_pushnumber(L, *sample_at(L, fm_lua_samples(L, 1)));
    return 1;
}

static int set(lua_State *L)
{
    FmSamples *samples = fm_lua_samples(L, 1);
    float value = (float)fmin(fmax(luaL_checknumber(L, 4), -1e30), 1e30);
    *sample_at(L, samples) = value;
    fm_samples_release(samples->resampled);
    samples->resampled = NULL;
    return 0;
}

/* save(path, bits) */
static int save(lua_State *L)
{
    lua_settop(L, 3);
    fetch(L);
    const FmSamples *samples = fm_lua_samples(L, 1);
    FmSoundFormat format = {samples->rate, samples->width, (int)luaL_optinteger(L, 3, 0), false};
    FmError error;
    FmSoundWriter *writer = fm_writer_open(luaL_checkstring(L, 2), format, &error);
    float chunk[16384];
    bool written = writer;
    for (int64_t at = 0, count; written && at < samples->frames; at += count) {
        count = FM_MIN(samples->frames - at, FM_COUNT(chunk) / samples->width);
        fm_samples_copy(samples, at, count, chunk);
        written = fm_writer_write(writer, chunk, count, &error);
    }
    return writer && fm_writer_close(writer, written, &error) ? 0 : fm_lua_fail(L, error.message);
}

FM_BINDING(samples)
{
    static const luaL_Reg functions[] = {
        {"load_sound", load_sound}, {"silent_samples", silent_samples}, {NULL, NULL}};
    static const luaL_Reg methods[] = {{"shape", shape},     {"get", get},      {"set", set},
                                       {"save", save},       {"fetch", fetch},  {"root", root},
                                       {"shorten", shorten}, {"__gc", collect}, {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
    luaL_newmetatable(L, FM_SAMPLES_TYPE);
    luaL_setfuncs(L, methods, 0);
    lua_pushvalue(L, -1);
    lua_setfield(L, -2, "__index");
    lua_pop(L, 1);
}
