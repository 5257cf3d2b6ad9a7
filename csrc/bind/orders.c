/* What Lua sends to a running engine. Each function returns false if the queue is full. */
#include <string.h>

#include "bind/bind.h"

int fm_lua_order(lua_State *L, const FmOrder *order)
{
    FmLuaEngine *self = fm_lua_engine(L, 1);
    FmEngine *engine = self->engine;
    if (!self->pulled_elsewhere && fm_ring_count(&engine->commands) == engine->commands.capacity)
        fm_engine_take_commands(engine);
    lua_pushboolean(L, fm_ring_write(&engine->commands, order, 1));
    return 1;
}

/* An input may land before an edit that is on its way, so it goes to the oldest edition that has
 * its address; the engine follows that control's heirs. */
static FmControl *control_for_input(FmEngine *engine, const char *address)
{
    for (FmLink *link = engine->editions.first; link; link = link->next) {
        FmPlan *plan = FM_OWNER(link, FmPlan, in_editions);
        FmControl *control = plan->superseded ? NULL : fm_plan_find(plan, address);
        if (control)
            return control;
    }
    return NULL;
}

/* input(address, value, frame, tag): an address that nothing has only sends the tag back. */
static int input(lua_State *L)
{
    FmEngine *engine = fm_lua_engine(L, 1)->engine;
    FmOrder order = {.command = {.control = control_for_input(engine, luaL_checkstring(L, 2)),
                                 .value = fm_lua_value(L, 3),
                                 .frame = luaL_optinteger(L, 4, FM_AT_ONCE),
                                 .tag = (uint64_t)luaL_optinteger(L, 5, 0)}};
    return fm_lua_order(L, &order);
}

/* fire(nil, number, frame, tag) */
static int fire(lua_State *L)
{
    FmOrder order = {.command = {.kind = FM_COMMAND_FIRE,
                                 .value = fm_lua_value(L, 3),
                                 .frame = luaL_optinteger(L, 4, FM_AT_ONCE),
                                 .tag = (uint64_t)luaL_optinteger(L, 5, 0)}};
    return fm_lua_order(L, &order);
}

void fm_lua_note(lua_State *L, int index, FmDeed *deed)
{
    static const char *const kinds[] = {"on", "off", "all", "cut", NULL};
    FmNote *note = &deed->note;
    deed->kind = FM_DEED_NOTE;
    *note = (FmNote){.kind = luaL_checkoption(L, index, NULL, kinds),
                     .id = lua_tointeger(L, index + 1),
                     .length = -1};
    if (lua_toboolean(L, index + 2)) {
        deed->span = fm_lua_span(L, index + 2);
        note->length = 0;
    }
    for (int field = 0; field < FM_NOTE_FIELDS; field++)
        note->fields[field] =
            field <= FM_NOTE_PITCH
                ? (float)fmin(
                      fmax(lua_tonumber(L, index + 3 + field), field ? -1e20 : FM_NOT_GIVEN), 1e20)
                : FM_NOT_GIVEN;
    note->fields[FM_NOTE_DURATION] = 0;
    for (int field = FM_NOTE_OWN; lua_istable(L, index + 6) && field < FM_NOTE_FIELDS;
         field++, lua_pop(L, 1))
        if (lua_rawgeti(L, index + 6, field) == LUA_TNUMBER)
            note->fields[field] = (float)fmin(fmax(lua_tonumber(L, -1), -1e20), 1e20);
}

static FmValue value_of_operand(lua_State *L, int index, int rate)
{
    return lua_istable(L, index) ? fm_span_value(fm_lua_span(L, index), rate)
                                 : fm_lua_value(L, index);
}

static FmDeedKind kind_of_deed(lua_State *L, int index)
{
    const char *name = luaL_checkstring(L, index);
    int kind = 0;
    while (fm_deed_names[kind] &&
           (*name != *fm_deed_names[kind] || strcmp(name, fm_deed_names[kind]) != 0))
        kind++;
    luaL_argcheck(L, fm_deed_names[kind], index, "no such deed");
    return (FmDeedKind)kind;
}

/* deed(fiber, floor, kind, ...), where the rest is, by kind:
 *   open, join   the node's key, a frame, and the fiber's place in the order of ties
 *   fork         the other fiber, and its place
 *   wait         seconds, samples, beats           to_beat, to_frame   that
 *   set          an address, and a value           assign   a description, an operand's index, a
 * value note         the instrument, and what fm_lua_note reads */
static int deed(lua_State *L)
{
    FmEngine *engine = fm_lua_engine(L, 1)->engine;
    FmPlan *plan = fm_newest_plan(engine);
    FmOrder order = {.is_deed = true,
                     .deed = {.fiber = (int)luaL_checkinteger(L, 2),
                              .floor = luaL_checkinteger(L, 3),
                              .kind = kind_of_deed(L, 4)}};
    FmDeed *made = &order.deed;
    luaL_argcheck(L, plan->is_live && made->fiber >= 0 && made->fiber < FM_MOST_FIBERS, 2,
                  "no such fiber");
    lua_settop(L, 12);
    switch (made->kind) {
    case FM_DEED_OPEN:
    case FM_DEED_JOIN:
        made->node = fm_map_get(&plan->nodes, (uint64_t)lua_tointeger(L, 5));
        made->frame = lua_tointeger(L, 6);
        made->other = (int)(lua_tointeger(L, 7) & 0x1fffffff);
        break;
    case FM_DEED_FORK:
        made->other = (int)lua_tointeger(L, 5);
        made->frame = lua_tointeger(L, 6) & 0x1fffffff;
        break;
    case FM_DEED_WAIT:
        made->span = (FmSpan){lua_tonumber(L, 5), lua_tonumber(L, 6), lua_tonumber(L, 7), 0};
        break;
    case FM_DEED_TO_BEAT:
    case FM_DEED_TO_FRAME:
        made->span.beats = lua_tonumber(L, 5);
        made->frame = lua_tointeger(L, 5);
        break;
    case FM_DEED_SET:
        made->control = fm_plan_find(plan, luaL_checkstring(L, 5));
        made->value = fm_lua_value(L, 6);
        break;
    case FM_DEED_ASSIGN:
        made->control = fm_plan_control(plan, luaL_checkudata(L, 5, FM_SIGNAL_TYPE),
                                        (int)lua_tointeger(L, 6) - 1);
        made->value = value_of_operand(L, 7, plan->rate);
        break;
    case FM_DEED_NOTE:
        made->control = fm_plan_control(plan, luaL_checkudata(L, 5, FM_SIGNAL_TYPE), FM_VOICE);
        fm_lua_note(L, 6, made);
        break;
    default:
        break;
    }
    return fm_lua_order(L, &order);
}

/* key(address): how notices call its control; nil if there is none. */
static int key_of_address(lua_State *L)
{
    const FmControl *control =
        fm_plan_find(fm_newest_plan(fm_lua_engine(L, 1)->engine), luaL_checkstring(L, 2));
    if (control)
        lua_pushinteger(L, (lua_Integer)control->key);
    return control != NULL;
}

/* control_key(signal, index) */
static int key_of_operand(lua_State *L)
{
    lua_pushinteger(L, (lua_Integer)fm_control_key(luaL_checkudata(L, 1, FM_SIGNAL_TYPE),
                                                   (int)luaL_checkinteger(L, 2) - 1));
    return 1;
}

FM_BINDING(orders)
{
    static const luaL_Reg methods[] = {
        {"input", input}, {"fire", fire}, {"deed", deed}, {"key", key_of_address}, {NULL, NULL}};
    fm_lua_engine_methods(L, methods);
    lua_pushcfunction(L, key_of_operand);
    lua_setfield(L, -2, "control_key");
    fm_lua_set_integer(L, "most_fibers", FM_MOST_FIBERS);
}
