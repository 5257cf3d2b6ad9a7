/* The engine as userdata: making it, setting its controls, and hearing from it. */
#include "base/cpu.h"
#include "base/spelling.h"
#include "bind/bind.h"
#include "score/stall.h"

FmLuaEngine *fm_lua_engine(lua_State *L, int index)
{
    FmLuaEngine *self = luaL_checkudata(L, index, FM_ENGINE_TYPE);
    luaL_argcheck(L, self->engine, index, "the engine is closed");
    return self;
}

void fm_lua_engine_methods(lua_State *L, const luaL_Reg *methods)
{
    luaL_newmetatable(L, FM_ENGINE_TYPE);
    luaL_setfuncs(L, methods, 0);
    lua_pushvalue(L, -1);
    lua_setfield(L, -2, "__index");
    lua_pop(L, 1);
}

void fm_lua_controls(lua_State *L, int index, FmPlanSettings *settings)
{
    lua_getfield(L, index, "controls");
    settings->control_count = (int)lua_rawlen(L, -1);
    settings->controls = fm_lua_keep(L, index, (size_t)settings->control_count, sizeof(FmSignal *));
    for (int i = 0; i < settings->control_count; i++, lua_pop(L, 1)) {
        lua_rawgeti(L, -1, i + 1);
        settings->controls[i] = luaL_checkudata(L, -1, FM_SIGNAL_TYPE);
    }
    lua_pop(L, 1);
}

/* engine(root, { rate, lanes, seed, offline, monitors, controls, live, lookahead }) */
static int new_engine(lua_State *L)
{
    FmSignal *root = luaL_checkudata(L, 1, FM_SIGNAL_TYPE);
    luaL_argcheck(L, root->passage && root->operands[FM_MIXED].signal, 1, "not an interval");
    luaL_checktype(L, 2, LUA_TTABLE);
    lua_settop(L, 2);
    FmPlanSettings settings = {.rate = fm_lua_int(L, 2, "rate", 48000),
                               .offline = fm_lua_flag(L, 2, "offline"),
                               .monitors = fm_lua_flag(L, 2, "monitors")};
    settings.lanes = FM_MIN(fm_lua_int(L, 2, "lanes", FM_MOST_LANES), fm_cpu_lanes());
    lua_getfield(L, 2, "seed");
    settings.seed = (uint64_t)lua_tointeger(L, -1);
    settings.is_live = fm_lua_flag(L, 2, "live");
    fm_lua_controls(L, 2, &settings);
    int lookahead = fm_lua_int(L, 2, "lookahead", 1);

    FmLuaEngine *self = lua_newuserdatauv(L, sizeof *self, 2);
    *self = (FmLuaEngine){0};
    luaL_setmetatable(L, FM_ENGINE_TYPE);
    for (int kept = 1; kept <= 2; kept++) {
        lua_pushvalue(L, kept);
        lua_setiuservalue(L, -2, kept);
    }
    FmError error;
    self->take.engine = self->engine = fm_engine_new(root, settings, &error);
    if (!self->engine)
        return fm_lua_raise(L, &error);
    self->engine->lookahead = self->engine->plan->is_live ? FM_MAX(lookahead, 1) : 0;
    return 1;
}

static int close_engine(lua_State *L)
{
    FmLuaEngine *self = luaL_checkudata(L, 1, FM_ENGINE_TYPE);
    FmError ignored;
    fm_take_close(&self->take, false, &ignored);
    fm_samples_release(self->take.samples);
    fm_engine_free(self->engine);
    *self = (FmLuaEngine){0};
    return 0;
}

static int facts(lua_State *L)
{
    const FmPlan *plan = fm_newest_plan(fm_lua_engine(L, 1)->engine);
    lua_newtable(L);
    fm_lua_set_integer(L, "width", FM_MAX(plan->width, 1));
    fm_lua_set_integer(L, "input_width", plan->input_width);
    fm_lua_set_integer(L, "latency", plan->latency);
    fm_lua_set_flag(L, "is_live", plan->is_live);
    fm_lua_set_number(L, "least", plan->length.least);
    fm_lua_set_number(L, "most", plan->length.most);
    return 1;
}

static int addresses(lua_State *L)
{
    const FmPlan *plan = fm_newest_plan(fm_lua_engine(L, 1)->engine);
    lua_createtable(L, plan->addresses.count, 0);
    for (int i = 0; i < plan->addresses.count; i++) {
        lua_pushstring(L, plan->addresses.items[i]->address);
        lua_rawseti(L, -2, i + 1);
    }
    return 1;
}

typedef struct {
    FmPlan *plan;
    const char *address;
    FmControl *control;
} Lookup;

static void look_up(void *argument)
{
    Lookup *lookup = argument;
    lookup->control = fm_plan_address(lookup->plan, lookup->address, FM_NOWHERE);
}

/* control(address): a handle, or nil and why not. */
static int control(lua_State *L)
{
    Lookup lookup = {.plan = fm_newest_plan(fm_lua_engine(L, 1)->engine)};
    lookup.address = luaL_checkstring(L, 2);
    fm_try(&lookup.plan->error, look_up, &lookup);
    if (lookup.control) {
        lua_pushlightuserdata(L, lookup.control);
        return 1;
    }
    lua_pushnil(L);
    lua_pushstring(L, lookup.plan->error.message);
    return 2;
}

/* cue(list): before the first pull. The list is of { handle, value, frame, fires }, sorted by
 * frame. */
static int cue(lua_State *L)
{
    FmEngine *engine = fm_lua_engine(L, 1)->engine;
    size_t count = lua_rawlen(L, 2);
    lua_settop(L, 2);
    lua_getiuservalue(L, 1, 2);
    FmCommand *cues = fm_lua_keep(L, 3, count, sizeof *cues);
    for (size_t i = 0; i < count; i++, lua_settop(L, 3)) {
        lua_rawgeti(L, 2, (lua_Integer)i + 1);
        for (int field = 1; field <= 4; field++)
            lua_rawgeti(L, 4, field);
        cues[i] = (FmCommand){.kind = lua_toboolean(L, 8) ? FM_COMMAND_FIRE : FM_COMMAND_SEND,
                              .control = lua_touserdata(L, 5),
                              .value = fm_lua_value(L, 6),
                              .frame = lua_tointeger(L, 7)};
    }
    engine->cues = cues;
    engine->cues_left = count;
    return 0;
}

static int position(lua_State *L)
{
    lua_pushinteger(L, fm_lua_engine(L, 1)->engine->position);
    return 1;
}

static void set_reading(lua_State *L, const FmReading *reading)
{
    lua_createtable(L, 0, 9);
    fm_lua_set_number(L, "seconds", reading->seconds);
    fm_lua_set_number(L, "beats", reading->beats);
    fm_lua_set_number(L, "speed", reading->speed);
    fm_lua_set_number(L, "tempo", reading->tempo);
    fm_lua_set_number(L, "bar", reading->bar);
    fm_lua_set_number(L, "bar_origin", reading->bar_origin);
    fm_lua_set_flag(L, "ramps", reading->ramps);
    lua_setfield(L, -2, "clock");
}

/* notice(): the oldest one, or nil. */
static int notice(lua_State *L)
{
    FmNotice heard;
    if (!fm_ring_read(&fm_lua_engine(L, 1)->engine->notices, &heard, 1))
        return 0;
    lua_createtable(L, 0, 4);
    fm_lua_set_text(L, "event", fm_notice_names[heard.kind]);
    fm_lua_set_integer(L, "frame", heard.frame);
    fm_lua_set_text(L, "text", heard.text);
    if (heard.value.kind == FM_NUMBER)
        fm_lua_set_number(L, "value", heard.value.number);
    if (heard.value.kind == FM_WORD)
        fm_lua_set_integer(L, "word", (lua_Integer)heard.value.word);
    if (heard.kind == FM_NOTICE_BEGAN || heard.kind == FM_NOTICE_RETIMED)
        set_reading(L, &heard.clock);
    fm_lua_set_integer(L, "key", (lua_Integer)heard.key);
    if (heard.subject) {
        lua_pushlightuserdata(L, heard.subject);
        lua_setfield(L, -2, "handle");
    }
    if (heard.signal) {
        fm_lua_push_signal(L, heard.signal);
        lua_setfield(L, -2, "signal");
        fm_lua_set_text(L, "name", heard.signal->name);
    }
    if (heard.signal && heard.kind == FM_NOTICE_FAULT) {
        fm_lua_set_text(L, "label", heard.signal->label);
        fm_lua_set_text(L, "file", heard.signal->where.file);
        fm_lua_set_integer(L, "line", heard.signal->where.line);
    }
    return 1;
}

static FmNode *find_named(lua_State *L, const FmPlan *plan, const char *name)
{
    FmSpelling spelling = {.word = name};
    FM_EACH (node, plan->named) {
        const char *other = ((const FmSignal *)(*node)->origin)->name;
        if (fm_hash_text(other) == fm_hash_text(name))
            return *node;
        fm_spelling_offer(&spelling, other);
    }
    lua_pushstring(L, spelling.nearest);
    return NULL;
}

/* is_named(name): whether an interval has it; if none does, also the nearest name. */
static int is_named(lua_State *L)
{
    bool found = find_named(L, fm_newest_plan(fm_lua_engine(L, 1)->engine), luaL_checkstring(L, 2));
    lua_pushboolean(L, found);
    lua_insert(L, -2 + found);
    return 2 - found;
}

/* seek(frame, name, assume, pause, dates_only): whether it has stopped moving; and whether the name
 * is yet to start. */
static int seek(lua_State *L)
{
    FmEngine *engine = fm_lua_engine(L, 1)->engine;
    int64_t frame = luaL_checkinteger(L, 2);
    int64_t pause = luaL_optinteger(L, 5, FM_NO_FRAME);
    bool assume = lua_toboolean(L, 4);
    FmNode *sought = lua_isnoneornil(L, 3)
                         ? NULL
                         : find_named(L, fm_newest_plan(engine), luaL_checkstring(L, 3));
    lua_pushboolean(
        L, fm_engine_seek(engine, (FmSeek){frame, pause, sought, assume, lua_toboolean(L, 6)}));
    lua_pushboolean(L, engine->sought != NULL);
    return 2;
}

/* stall(patient): offline only. What holds the score open, how, and the nearest name around it. */
static int stall(lua_State *L)
{
    static const char *const kinds[] = {"signal", "loop", "wait", "task"};
    const FmLuaEngine *self = fm_lua_engine(L, 1);
    const FmEngine *engine = self->engine;
    if (self->pulled_elsewhere || engine->cues_left || engine->pending_count)
        return 0;
    FmStall found = fm_stall(engine->plan->root, lua_toboolean(L, 2));
    if (!found.node)
        return 0;
    fm_lua_push_signal(L, found.node->origin);
    lua_pushstring(L, kinds[found.kind]);
    const FmNode *named = found.node;
    while (named->parent && !((const FmSignal *)named->origin)->name)
        named = named->parent;
    lua_pushstring(L, ((const FmSignal *)named->origin)->name);
    return 3;
}

FM_BINDING(engine)
{
    static const luaL_Reg methods[] = {{"close", close_engine},
                                       {"__gc", close_engine},
                                       {"__close", close_engine},
                                       {"facts", facts},
                                       {"addresses", addresses},
                                       {"control", control},
                                       {"position", position},
                                       {"cue", cue},
                                       {"notice", notice},
                                       {"is_named", is_named},
                                       {"seek", seek},
                                       {"stall", stall},
                                       {NULL, NULL}};
    fm_lua_engine_methods(L, methods);
    lua_pushcfunction(L, new_engine);
    lua_setfield(L, -2, "engine");
    fm_lua_set_integer(L, "lanes", fm_cpu_lanes());
}
