/* Editing during play: each edit is a new edition of the plan, which succeeds the last on a frame.
 */
#include "bind/bind.h"
#include "score/sync.h"

static FmPlan *plan_at(lua_State *L, int index)
{
    luaL_checktype(L, index, LUA_TLIGHTUSERDATA);
    return lua_touserdata(L, index);
}

/* edit(root, { controls }): a new edition. Keep both arguments until it is freed. */
static int edit(lua_State *L)
{
    FmEngine *engine = fm_lua_engine(L, 1)->engine;
    FmSignal *root = luaL_checkudata(L, 2, FM_SIGNAL_TYPE);
    FmPlanSettings settings = fm_newest_plan(engine)->settings;
    FmError error;
    settings.predecessor = fm_newest_plan(engine);
    fm_lua_controls(L, 3, &settings);
    FmPlan *plan = fm_plan_new(root, &settings, &error);
    if (!plan)
        return fm_lua_raise(L, &error);
    if (!settings.offline)
        fm_arena_touch(&plan->arena);
    fm_chain_join(&engine->editions, &plan->in_editions);
    lua_pushlightuserdata(L, plan);
    return 1;
}

/* succeed(plan, frame): false if the queue is full. */
static int succeed(lua_State *L)
{
    FmOrder order = {.command = {.kind = FM_COMMAND_SUCCEED,
                                 .plan = plan_at(L, 2),
                                 .frame = luaL_checkinteger(L, 3)}};
    return fm_lua_order(L, &order);
}

/* forget(plan): once it has been succeeded. False if the queue is full. */
static int forget(lua_State *L)
{
    FmOrder order = {.command = {.kind = FM_COMMAND_FORGET, .plan = plan_at(L, 2)}};
    order.command.plan->superseded = true;
    return fm_lua_order(L, &order);
}

/* free(plan): once it has been forgotten. */
static int free_plan(lua_State *L)
{
    fm_plan_free(plan_at(L, 2));
    return 0;
}

static int newest(lua_State *L)
{
    lua_pushlightuserdata(L, fm_newest_plan(fm_lua_engine(L, 1)->engine));
    return 1;
}

/* uses(signal): whether the newest edition does. */
static int uses(lua_State *L)
{
    const FmSignal *signal = luaL_checkudata(L, 2, FM_SIGNAL_TYPE);
    lua_pushboolean(L, signal->planned >= fm_newest_plan(fm_lua_engine(L, 1)->engine)->stamp);
    return 1;
}

static void push_sketch(lua_State *L, const FmNode *node);

static void set_sketches(lua_State *L, const char *key, FmNodes nodes)
{
    lua_createtable(L, nodes.count, 0);
    for (int i = 0; i < nodes.count; i++) {
        push_sketch(L, nodes.nodes[i]);
        lua_rawseti(L, -2, i + 1);
    }
    lua_setfield(L, -2, key);
}

static void push_sketch(lua_State *L, const FmNode *node)
{
    luaL_checkstack(L, 4, "the score is nested too deeply");
    lua_createtable(L, 0, 8);
    fm_lua_set_integer(L, "key", (lua_Integer)node->key);
    fm_lua_push_signal(L, node->origin);
    lua_setfield(L, -2, "signal");
    fm_lua_set_flag(L, "passive", node->passive);
    if (node->content_is_rigid && isfinite(node->content_seconds))
        fm_lua_set_number(L, "content", node->content_seconds);
    if (!node->has_task)
        return;
    if (node->content_mark < 0 || node->marks[node->content_mark].kind == FM_MARK_AFTER) {
        FmSpan span = node->content_mark < 0 ? (FmSpan){0} : node->marks[node->content_mark].span;
        lua_newtable(L);
        fm_lua_set_number(L, "seconds", span.seconds);
        fm_lua_set_number(L, "samples", span.samples);
        fm_lua_set_number(L, "beats", span.beats);
        fm_lua_set_number(L, "bars", span.bars);
        lua_setfield(L, -2, "signals");
    }
    set_sketches(L, "children", node->children);
    set_sketches(L, "embedded", node->embedded);
}

/* sketch(): the nodes of the newest edition that tasks stand on, with their children. */
static int sketch(lua_State *L)
{
    push_sketch(L, fm_newest_plan(fm_lua_engine(L, 1)->engine)->root);
    return 1;
}

FM_BINDING(editions)
{
    static const luaL_Reg methods[] = {
        {"edit", edit},     {"succeed", succeed}, {"forget", forget}, {"free", free_plan},
        {"newest", newest}, {"uses", uses},       {"sketch", sketch}, {NULL, NULL}};
    fm_lua_engine_methods(L, methods);
}
