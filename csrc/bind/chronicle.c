/* Chronicles as userdata, and the suppositions under which a score is tried out. Nodes are numbered
 * from 1, breadth first. */
#include "engine/chronicle.h"

#include "bind/bind.h"
#include "score/forms.h"
#include "score/sync.h"

#define CHRONICLE_TYPE "fermata.Chronicle"

typedef struct {
    FmEngine *engine;
    bool with_peaks;
    FmChronicle *chronicle;
} Holder;

static void make(void *argument)
{
    Holder *holder = argument;
    holder->chronicle = fm_chronicle_new(holder->engine, holder->with_peaks);
}

/* engine:chronicle(with_peaks) */
static int new_chronicle(lua_State *L)
{
    Holder made = {.engine = fm_lua_engine(L, 1)->engine, .with_peaks = lua_toboolean(L, 2)};
    luaL_argcheck(L, made.engine->stage.context.offline, 1, "it plays live");
    if (!fm_try(&made.engine->error, make, &made))
        return fm_lua_raise(L, &made.engine->error);
    *(Holder *)lua_newuserdatauv(L, sizeof made, 1) = made;
    luaL_setmetatable(L, CHRONICLE_TYPE);
    lua_pushvalue(L, 1);
    lua_setiuservalue(L, -2, 1);
    return 1;
}

static FmChronicle *chronicle_at(lua_State *L)
{
    Holder *holder = luaL_checkudata(L, 1, CHRONICLE_TYPE);
    lua_getiuservalue(L, 1, 1);
    fm_lua_engine(L, lua_gettop(L));
    lua_pop(L, 1);
    return holder->chronicle;
}

static FmHistory *history_at(lua_State *L)
{
    FmChronicle *chronicle = chronicle_at(L);
    lua_Integer number = luaL_checkinteger(L, 2);
    luaL_argcheck(L, number >= 1 && number <= chronicle->histories.count, 2, "no such node");
    return &chronicle->histories.items[number - 1];
}

/* nodes(): a list of { signal, parent, embedded, content }. Ask before the run. */
static int nodes(lua_State *L)
{
    const FmChronicle *chronicle = chronicle_at(L);
    lua_createtable(L, chronicle->histories.count, 0);
    FM_EACH (history, chronicle->histories) {
        lua_createtable(L, 0, 8);
        fm_lua_push_signal(L, history->node->origin);
        lua_setfield(L, -2, "signal");
        fm_lua_set_integer(L, "parent", history->parent + 1);
        fm_lua_set_flag(L, "embedded", history->node->index < 0);
        fm_lua_set_number(L, "content", history->node->content_seconds);
        lua_rawseti(L, -2, history - chronicle->histories.items + 1);
    }
    return 1;
}

static void set_time(lua_State *L, const char *key, int64_t frame, int rate)
{
    if (frame != FM_NO_FRAME)
        fm_lua_set_number(L, key, (double)frame / rate);
}

/* passes(number): a list of passes in seconds; how many there were in all; and when the last one
 * stopped. */
static int passes(lua_State *L)
{
    const FmChronicle *chronicle = chronicle_at(L);
    const FmHistory *history = history_at(L);
    const int rate = chronicle->engine->plan->rate;
    fm_chronicle_update(chronicle, history);
    lua_newtable(L);
    lua_Integer count = 0;
    for (const FmPass *pass = history->first; pass; pass = pass->next) {
        lua_createtable(L, 0, 8);
        set_time(L, "start", pass->start, rate);
        set_time(L, "stop", pass->stop, rate);
        set_time(L, "earliest", pass->earliest, rate);
        set_time(L, "latest", pass->latest, rate);
        fm_lua_set_number(L, "seconds", pass->seconds);
        fm_lua_set_number(L, "beats", pass->beats);
        fm_lua_set_number(L, "bar", pass->bar);
        fm_lua_set_flag(L, "skipped", pass->skipped);
        fm_lua_set_flag(L, "timed_out", pass->timed_out);
        fm_lua_set_flag(L, "cut", pass->cut);
        lua_rawseti(L, -2, ++count);
    }
    lua_pushinteger(L, history->count);
    lua_pushnumber(L, (double)history->last_stop / rate);
    return 3;
}

/* peaks(number, from, to, count): the peak of each of `count` equal parts of a time; nil if the
 * node was not measured. */
static int peaks(lua_State *L)
{
    const FmChronicle *chronicle = chronicle_at(L);
    const float *columns = history_at(L)->peaks;
    const double scale = chronicle->engine->plan->rate / (double)chronicle->column_frames,
                 from = luaL_checknumber(L, 3) * scale, to = luaL_checknumber(L, 4) * scale;
    const int count = (int)luaL_checkinteger(L, 5);
    if (!columns)
        return 0;
    lua_createtable(L, count, 0);
    for (int i = 0; i < count; i++) {
        int first = (int)fmin(fmax(from + (to - from) * i / count + 0.5, 0), FM_COLUMNS),
            last = (int)fmin(fmax(from + (to - from) * (i + 1) / count + 0.5, 0), FM_COLUMNS);
        float peak = 0;
        for (int column = first; column < FM_MAX(last, first + 1) && column < FM_COLUMNS; column++)
            peak = fmaxf(peak, columns[column]);
        lua_pushnumber(L, peak);
        lua_rawseti(L, -2, i + 1);
    }
    return 1;
}

/* progress(): in seconds, when something last happened for the first time; and the score's end. */
static int progress(lua_State *L)
{
    const FmChronicle *chronicle = chronicle_at(L);
    const double rate = chronicle->engine->plan->rate;
    lua_pushnumber(L, (double)chronicle->last_news / rate);
    if (chronicle->engine->ended == FM_NO_FRAME)
        return 1;
    lua_pushnumber(L, (double)chronicle->engine->ended / rate);
    return 2;
}

/* Replaces a program with the truth in a field, if there is one. */
static void fix(lua_State *L, const char *key, FmProgram *program)
{
    static FmInstruction constants[] = {
        {.opcode = FM_PUSH_VALUE, .value = {.kind = FM_NUMBER, .number = 0}},
        {.opcode = FM_PUSH_VALUE, .value = {.kind = FM_NUMBER, .number = 1}}};
    if (lua_getfield(L, 3, key) == LUA_TBOOLEAN && program->count)
        *program = (FmProgram){.code = &constants[lua_toboolean(L, -1)], .count = 1};
    lua_pop(L, 1);
}

static void do_nothing(FmScheduler *s, FmNode *node)
{
    (void)s, (void)node;
}

/* suppose(number, { condition, trigger, again, together, idle, passive, duration }): changes a node
 * before the run. The first three fix what an expression gives; `trigger` covers a timeline's syncs
 * too, and with `outside` only those that the score cannot fire itself. `together` plays all the
 * children at once, and `idle` has the node do nothing. */
static int suppose(lua_State *L)
{
    static const FmBehaviour idle = {.begin = do_nothing};
    FmNode *node = history_at(L)->node;
    luaL_checktype(L, 3, LUA_TTABLE);
    const bool outside = fm_lua_flag(L, 3, "outside");
    fix(L, "condition", &node->condition);
    if (node->end && !node->end->shared && !(outside && node->end->trigger.driven))
        fix(L, "trigger", &node->end->trigger);
    FmTimeline *timeline = node->behaviour == &fm_timeline ? node->detail : NULL;
    for (int i = 0; timeline && i < timeline->sync_count; i++)
        if (!(outside && timeline->syncs[i].trigger.driven))
            fix(L, "trigger", &timeline->syncs[i].trigger);
    if (node->behaviour == &fm_loop) {
        FmLoop *loop = node->detail;
        fix(L, "again", &loop->again);
        loop->times = (int64_t)fm_lua_number(L, 3, "times", (double)loop->times);
    }
    if (fm_lua_flag(L, 3, "together"))
        node->behaviour = &fm_parallel;
    if (fm_lua_flag(L, 3, "idle") && !node->children.count)
        node->behaviour = &idle;
    node->passive |= fm_lua_flag(L, 3, "passive");
    if (lua_getfield(L, 3, "duration") != LUA_TNIL) {
        FmSpan span = fm_lua_span(L, -1);
        lua_getiuservalue(L, 1, 1);
        lua_getiuservalue(L, -1, 2);
        FmSpan *kept = fm_lua_keep(L, lua_gettop(L), 1, sizeof *kept);
        *kept = span;
        node->times[FM_DURATION] = kept;
    }
    return 0;
}

/* assume(): from now on, triggers fire at their nominal dates. */
static int assume(lua_State *L)
{
    chronicle_at(L)->engine->stage.scheduler.assumed_until = INT64_MAX;
    return 0;
}

/* planned_latency(signal, root): in frames, as the last measure or plan of `root` found it. */
static int planned_latency(lua_State *L)
{
    const FmSignal *signal = luaL_checkudata(L, 1, FM_SIGNAL_TYPE),
                   *root = luaL_checkudata(L, 2, FM_SIGNAL_TYPE);
    lua_pushinteger(L, signal->facts.gathered == root->facts.gathered ? signal->facts.latency : 0);
    return 1;
}

FM_BINDING(chronicle)
{
    static const luaL_Reg engine_methods[] = {{"chronicle", new_chronicle}, {NULL, NULL}};
    static const luaL_Reg methods[] = {
        {"nodes", nodes},     {"passes", passes}, {"peaks", peaks}, {"progress", progress},
        {"suppose", suppose}, {"assume", assume}, {NULL, NULL}};
    fm_lua_engine_methods(L, engine_methods);
    lua_pushcfunction(L, planned_latency);
    lua_setfield(L, -2, "planned_latency");
    luaL_newmetatable(L, CHRONICLE_TYPE);
    luaL_setfuncs(L, methods, 0);
    lua_pushvalue(L, -1);
    lua_setfield(L, -2, "__index");
    lua_pop(L, 1);
}
