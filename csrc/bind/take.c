/* Pulling an engine: into a file or memory, or by a device. */
#include "bind/bind.h"

#define DEVICE_TYPE "fermata.Device"

static void attach_input(lua_State *L, FmTake *take)
{
    FmEngine *engine = take->engine;
    FmError error;
    const int64_t first = fm_lua_flag(L, 2, "input_from_start") ? 0 : engine->frame;
    const bool is_live = fm_lua_flag(L, 2, "live");
    if (lua_getfield(L, 2, "input") != LUA_TNIL &&
        !fm_stand_in_open(&take->input, fm_lua_samples(L, -1), engine->plan->rate, first, !is_live,
                          &engine->arena, &error))
        fm_lua_raise(L, &error);
    lua_pop(L, 1);
}

/* begin { width, block, frames, input, path, bits, live }: without a path, a render stays in
 * memory. */
static int begin(lua_State *L)
{
    FmLuaEngine *self = fm_lua_engine(L, 1);
    FmEngine *engine = self->engine;
    FmTake *take = &self->take;
    FmError error = {.message = "out of memory"};
    luaL_checktype(L, 2, LUA_TTABLE);
    engine->width = fm_lua_int(L, 2, "width", engine->width);
    engine->input_width = fm_lua_int(L, 2, "input_width", 0);
    take->block = fm_lua_int(L, 2, "block", 0);
    attach_input(L, take);
    double frames = fm_lua_number(L, 2, "frames", -1);
    const char *path = fm_lua_text(L, 2, "path");
    FmSoundFormat format = {engine->plan->rate, engine->width, fm_lua_int(L, 2, "bits", 0),
                            fm_lua_flag(L, 2, "live")};
    bool ready = fm_take_begin(take, frames < 0 ? FM_NO_FRAME : (int64_t)frames, &error);
    if (ready && format.recording)
        ready = !path || (take->recorder = fm_recorder_open(path, format, &error));
    else if (ready && path)
        ready = (take->writer = fm_writer_open(path, format, &error)) != NULL;
    else if (ready)
        ready = (take->samples = fm_samples_new(format.rate, format.width)) != NULL;
    const char *input_path = fm_lua_text(L, 2, "input_path");
    if (ready && input_path)
        ready = (take->input_recorder = fm_recorder_open(
                     input_path, (FmSoundFormat){format.rate, engine->input_width, 0, true},
                     &error)) != NULL;
    take->fades = fm_lua_flag(L, 2, "fades") && frames >= 0;
    self->limits = fm_lua_flag(L, 2, "limiter");
    return ready ? 0 : fm_lua_raise(L, &error);
}

static void make_limiter(void *argument)
{
    FmTake *take = argument;
    const double rate = take->engine->stage.context.rate;
    take->limiter =
        fm_limiter_new(&take->engine->arena, take->card_width, rate, (int)(0.001 * rate));
}

/* render(until): whether it is done. */
static int render(lua_State *L)
{
    FmTake *take = &fm_lua_engine(L, 1)->take;
    FmError error;
    luaL_argcheck(L, take->output_block && !take->device, 1, "no render was begun");
    if (!fm_take_render(take, luaL_checkinteger(L, 2), &error))
        return fm_lua_raise(L, &error);
    lua_pushboolean(L, take->done);
    return 1;
}

/* play(device): the engine takes it over. */
static int play(lua_State *L)
{
    FmLuaEngine *self = fm_lua_engine(L, 1);
    FmDevice **device = luaL_checkudata(L, 2, DEVICE_TYPE);
    FmError error;
    luaL_argcheck(L, *device && self->take.output_block && !self->take.device, 2,
                  "not ready to play");
    self->take.device = *device;
    self->take.card_width = (int)luaL_checkinteger(L, 3);
    *device = NULL;
    if (self->limits && !fm_try(&self->engine->error, make_limiter, &self->take))
        return fm_lua_raise(L, &self->engine->error);
    if (!self->pulled_elsewhere) {
        fm_arena_touch(&self->engine->arena);
        fm_arena_touch(&self->engine->plan->arena);
    }
    self->pulled_elsewhere = true;
    return fm_device_start(self->take.device, fm_take_play, &self->take, &error)
               ? 0
               : fm_lua_raise(L, &error);
}

/* Fades the sound out, and so ends the take. */
static int fade_out(lua_State *L)
{
    fm_lua_engine(L, 1)->take.stopping = true;
    return 0;
}

static void set_granted(lua_State *L, FmDeviceSettings granted)
{
    fm_lua_set_integer(L, "rate", granted.rate);
    fm_lua_set_number(L, "latency", granted.latency);
    fm_lua_set_integer(L, "inputs", granted.inputs);
    fm_lua_set_integer(L, "outputs", granted.outputs);
}

static const char *problem_of(FmRecorder *recorder)
{
    return recorder ? fm_recorder_problem(recorder) : NULL;
}

/* Once the card has been lost, this also tells how often, and what it granted on its return. */
static int progress(lua_State *L)
{
    FmLuaEngine *self = fm_lua_engine(L, 1);
    FmTake *take = &self->take;
    lua_createtable(L, 0, 8);
    fm_lua_set_flag(L, "done", take->done);
    fm_lua_set_flag(L, "faded", take->fades);
    fm_lua_set_integer(L, "position", self->engine->position);
    fm_lua_set_integer(L, "frames", take->frames);
    fm_lua_set_number(L, "peak", take->peak);
    fm_lua_set_integer(L, "lost_notices", self->engine->lost_notices);
    const FmDeviceState device = take->device ? fm_device_state(take->device) : (FmDeviceState){0};
    fm_lua_set_integer(L, "dropouts", device.dropouts);
    if (device.losses) {
        fm_lua_set_integer(L, "losses", device.losses);
        fm_lua_set_flag(L, "is_away", device.is_away);
        set_granted(L, device.card);
    }
    fm_lua_set_text(L, "recording_problem", problem_of(take->recorder));
    fm_lua_set_text(L, "input_recording_problem", problem_of(take->input_recorder));
    fm_lua_set_text(L, "input_problem", take->input.problem);
    return 1;
}

/* finish(): closes the files, and returns what stayed in memory. A recording that is not whole
 * raises no error, as the other files are still to be closed: it gives nil, and why. */
static int finish(lua_State *L)
{
    FmLuaEngine *self = fm_lua_engine(L, 1);
    FmTake *take = &self->take;
    FmError error;
    if (!fm_take_close(take, true, &error)) {
        if (!self->pulled_elsewhere)
            return fm_lua_raise(L, &error);
        lua_pushnil(L);
        lua_pushstring(L, error.message);
        return 2;
    }
    if (!take->samples)
        return 0;
    *fm_lua_new_samples(L) = take->samples;
    take->samples = NULL;
    fm_lua_weigh_samples(L);
    return 1;
}

/* open_device { name, rate, inputs, outputs, block }: the device, and what it granted. */
static int open_device(lua_State *L)
{
    FmDeviceSettings settings = {fm_lua_text(L, 1, "name"),     fm_lua_int(L, 1, "rate", 48000),
                                 fm_lua_int(L, 1, "inputs", 0), fm_lua_int(L, 1, "outputs", 2),
                                 fm_lua_int(L, 1, "block", 0),  0};
    FmDevice **device = lua_newuserdatauv(L, sizeof(FmDevice *), 0);
    FmError error;
    *device = NULL;
    luaL_setmetatable(L, DEVICE_TYPE);
    *device = fm_device_open(&settings, &error);
    if (!*device)
        return fm_lua_raise(L, &error);
    lua_newtable(L);
    fm_lua_set_text(L, "name", fm_device_name(*device));
    set_granted(L, settings);
    return 2;
}

static int close_device(lua_State *L)
{
    FmDevice **device = luaL_checkudata(L, 1, DEVICE_TYPE);
    if (*device)
        fm_device_close(*device);
    *device = NULL;
    return 0;
}

static void list_device(void *user, const FmDeviceInfo *info)
{
    lua_State *L = user;
    lua_newtable(L);
    fm_lua_set_text(L, "name", info->name);
    fm_lua_set_text(L, "system", info->system);
    fm_lua_set_integer(L, "inputs", info->inputs);
    fm_lua_set_integer(L, "outputs", info->outputs);
    fm_lua_set_integer(L, "rate", (lua_Integer)info->rate);
    fm_lua_set_flag(L, "default", info->is_default);
    lua_rawseti(L, -2, (lua_Integer)lua_rawlen(L, -2) + 1);
}

static int devices(lua_State *L)
{
    FmError error;
    lua_newtable(L);
    return fm_devices_list(list_device, L, &error) ? 1 : fm_lua_raise(L, &error);
}

FM_BINDING(take)
{
    static const luaL_Reg methods[] = {
        {"begin", begin},       {"render", render}, {"play", play}, {"fade_out", fade_out},
        {"progress", progress}, {"finish", finish}, {NULL, NULL}};
    static const luaL_Reg functions[] = {
        {"open_device", open_device}, {"devices", devices}, {NULL, NULL}};
    static const luaL_Reg device_methods[] = {
        {"__gc", close_device}, {"__close", close_device}, {NULL, NULL}};
    fm_lua_engine_methods(L, methods);
    luaL_setfuncs(L, functions, 0);
    luaL_newmetatable(L, DEVICE_TYPE);
    luaL_setfuncs(L, device_methods, 0);
    lua_pop(L, 1);
}
