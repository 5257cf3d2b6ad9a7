/* MIDI ports, and what ties an engine to the world's time. */
#include "io/midi.h"

#include "bind/bind.h"
#include "engine/midi_desk.h"

#define MIDI_TYPE "fermata.Midi"

static void list_port(void *user, const FmMidiPort *port)
{
    lua_State *L = user;
    lua_newtable(L);
    fm_lua_set_text(L, "name", port->name);
    fm_lua_set_text(L, "system", port->system);
    fm_lua_set_flag(L, "input", port->is_input);
    lua_rawseti(L, -2, (lua_Integer)lua_rawlen(L, -2) + 1);
}

/* midi_ports(): a list of { name, system, input }. */
static int ports(lua_State *L)
{
    FmError error;
    lua_newtable(L);
    return fm_midi_list(list_port, L, &error) ? 1 : fm_lua_raise(L, &error);
}

typedef struct {
    FmEngine *engine;
    bool is_live;
    FmMidiDesk *desk;
} Joining;

static void join(void *argument)
{
    Joining *joining = argument;
    FmEngine *engine = joining->engine;
    FmTimekeeper *timekeeper = joining->is_live ? FM_NEW(&engine->arena, FmTimekeeper, 1) : NULL;
    if (timekeeper) {
        fm_timekeeper_init(timekeeper, (int)engine->stage.context.rate);
        fm_chain_join(&engine->observers, &timekeeper->observer.link);
    }
    joining->desk = fm_midi_desk_new(engine, timekeeper);
}

/* engine:midi_desk(is_live), before the first pull: a handle that lasts as long as the engine. */
static int new_desk(lua_State *L)
{
    Joining joining = {fm_lua_engine(L, 1)->engine, lua_toboolean(L, 2), NULL};
    if (!fm_try(&joining.engine->error, join, &joining))
        return fm_lua_raise(L, &joining.engine->error);
    lua_pushlightuserdata(L, joining.desk);
    return 1;
}

static FmMidiDesk *desk_at(lua_State *L)
{
    fm_lua_engine(L, 1);
    luaL_checktype(L, 2, LUA_TLIGHTUSERDATA);
    return lua_touserdata(L, 2);
}

/* engine:midi_opening(desk, words), after a seek and before the first pull: how many it took. */
static int set_opening(lua_State *L)
{
    FmMidiDesk *desk = desk_at(L);
    luaL_checktype(L, 3, LUA_TTABLE);
    desk->opening_count = (int)FM_MIN(lua_rawlen(L, 3), (lua_Unsigned)FM_DESK_OPENING);
    for (int i = 0; i < desk->opening_count; i++, lua_pop(L, 1)) {
        lua_rawgeti(L, 3, i + 1);
        desk->opening[i] = (FmMidiWord)lua_tointeger(L, -1) % (FM_MIDI_PORTS << 24);
    }
    lua_pushinteger(L, desk->opening_count);
    return 1;
}

static FmMidiDesk *live_desk(lua_State *L)
{
    FmMidiDesk *desk = desk_at(L);
    luaL_argcheck(L, desk->timekeeper, 2, "no device keeps its time");
    return desk;
}

/* engine:origin(desk): the timekeeper's two origins; nothing before the first pull.
 */
static int origin(lua_State *L)
{
    const FmTimekeeper *timekeeper = live_desk(L)->timekeeper;
    const double prompt = timekeeper->prompt_origin; /* the later of the two to be written */
    lua_pushnumber(L, timekeeper->origin);
    lua_pushnumber(L, prompt);
    return isnan(prompt) ? 0 : 2;
}

/* engine:midi(desk): ports that send what the desk posts. Close them before the engine. */
static int new_midi(lua_State *L)
{
    FmMidiDesk *desk = live_desk(L);
    FmMidi **self = lua_newuserdatauv(L, sizeof(FmMidi *), 0);
    FmError error;
    *self = NULL;
    luaL_setmetatable(L, MIDI_TYPE);
    *self = fm_midi_new(&desk->postcards, &error);
    desk->posts = *self != NULL;
    return *self ? 1 : fm_lua_raise(L, &error);
}

/* engine:midi_delay(desk, route, seconds), before the first pull. */
static int set_delay(lua_State *L)
{
    lua_Integer route = luaL_checkinteger(L, 3);
    luaL_argcheck(L, route >= 0 && route < FM_MIDI_PORTS, 3, "no such output");
    live_desk(L)->delays[route] = luaL_checknumber(L, 4);
    return 0;
}

static FmMidi *midi_at(lua_State *L)
{
    FmMidi **self = luaL_checkudata(L, 1, MIDI_TYPE);
    luaL_argcheck(L, *self, 1, "the ports are closed");
    return *self;
}

/* open { name, system, input }: true; or false, and why not. */
static int open_port(lua_State *L)
{
    const FmMidiPort port = {fm_lua_text(L, 2, "name"), fm_lua_text(L, 2, "system"),
                             fm_lua_flag(L, 2, "input")};
    FmError error = {.message = ""};
    lua_pushboolean(L, port.system && fm_midi_open(midi_at(L), &port, &error));
    lua_pushstring(L, error.message);
    return 2;
}

/* receive(): the bytes of a message and the wall time when it came; or nothing. */
static int receive(lua_State *L)
{
    FmPostcard message;
    if (!fm_midi_receive(midi_at(L), &message))
        return 0;
    lua_pushlstring(L, (const char *)message.bytes, message.size);
    lua_pushnumber(L, message.due);
    return 2;
}

/* mend(): a list of the ports that have gone, or are `back`. */
static int mend(lua_State *L)
{
    FmMidiChange changes[2 * FM_MIDI_PORTS];
    const int count = fm_midi_mend(midi_at(L), changes);
    lua_newtable(L);
    for (int i = 0; i < count; i++) {
        list_port(L, changes[i].port);
        lua_rawgeti(L, -1, i + 1);
        fm_lua_set_flag(L, "back", changes[i].is_back);
        lua_pop(L, 1);
    }
    return 1;
}

static int lost(lua_State *L)
{
    lua_pushinteger(L, fm_midi_lost(midi_at(L)));
    return 1;
}

static int close_midi(lua_State *L)
{
    FmMidi **self = luaL_checkudata(L, 1, MIDI_TYPE);
    fm_midi_close(*self);
    *self = NULL;
    return 0;
}

static int observe(lua_State *L)
{
    FmTimekeeper *timekeeper = lua_touserdata(L, lua_upvalueindex(1));
    fm_timekeeper_observe(timekeeper, luaL_checkinteger(L, 1), luaL_checknumber(L, 2));
    lua_pushnumber(L, timekeeper->origin);
    return 1;
}

/* timekeeper(rate): for a simulated device. A function of a pull's frame and time, which gives the
 * origin. */
static int new_timekeeper(lua_State *L)
{
    int rate = (int)luaL_checkinteger(L, 1);
    fm_timekeeper_init(lua_newuserdatauv(L, sizeof(FmTimekeeper), 0), rate);
    lua_pushcclosure(L, observe, 1);
    return 1;
}

FM_BINDING(midi)
{
    static const luaL_Reg engine_methods[] = {{"midi_desk", new_desk},
                                              {"origin", origin},
                                              {"midi", new_midi},
                                              {"midi_delay", set_delay},
                                              {"midi_opening", set_opening},
                                              {NULL, NULL}};
    static const luaL_Reg methods[] = {
        {"open", open_port},   {"receive", receive}, {"lost", lost}, {"mend", mend},
        {"close", close_midi}, {"__gc", close_midi}, {NULL, NULL}};
    static const luaL_Reg functions[] = {
        {"midi_ports", ports}, {"timekeeper", new_timekeeper}, {NULL, NULL}};
    fm_lua_engine_methods(L, engine_methods);
    luaL_setfuncs(L, functions, 0);
    luaL_newmetatable(L, MIDI_TYPE);
    luaL_setfuncs(L, methods, 0);
    lua_pushvalue(L, -1);
    lua_setfield(L, -2, "__index");
    lua_pop(L, 1);
}
