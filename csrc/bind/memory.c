/* A bound on what a script holds: its Lua values, and its sounds in memory. Past the limit, the
 * user's code is ended at its own line. Past one and a half times the limit, its requests are
 * refused outright. fermata's own work is never refused, so the performance goes on. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "bind/bind.h"

typedef struct {
    lua_Alloc inner;
    void *inner_data;
    lua_State *guarded; /* the thread that runs the user's code now */
    int64_t used;       /* bytes, by Lua */
    int64_t limit;      /* 0 for none */
    int64_t bar;        /* the limit; or more, so that what an ended task left ends no other */
} Bound;

static char BOUND;           /* its address is a key in the registry */
static atomic_llong weighed; /* bytes of samples */

static void *allocate(void *data, void *old, size_t old_size, size_t size);

static Bound *bound_of(lua_State *L)
{
    void *data;
    return lua_getallocf(L, &data) == allocate ? data : NULL;
}

static int64_t held(const Bound *bound)
{
    return bound->used + weighed;
}

static void judge(lua_State *L, lua_Debug *frame)
{
    (void)frame;
    Bound *bound = bound_of(L);
    const FmWhere where = fm_lua_running_line(L);
    if (!where.file)
        return;
    lua_sethook(L, NULL, 0, 0);
    if (!bound || held(bound) <= bound->bar)
        return;
    lua_State *guarded = fm_lua_guard(L, NULL);
    lua_gc(L, LUA_GCCOLLECT);
    fm_lua_guard(L, guarded);
    const bool too_much = held(bound) > bound->bar;
    if (too_much || held(bound) <= bound->limit)
        bound->bar = too_much ? held(bound) + bound->limit / 16 : bound->limit;
    if (too_much) {
        lua_pushfstring(L, "%s:%d: not enough memory", where.file, where.line);
        lua_error(L);
    }
}

static bool admits(Bound *bound, int64_t more)
{
    if (!bound || !bound->guarded || !bound->limit || more <= 0)
        return true;
    if (more > bound->limit + bound->limit / 2 - held(bound))
        return false;
    if (held(bound) + more > bound->bar + bound->limit / 16 && !lua_gethook(bound->guarded))
        lua_sethook(bound->guarded, judge, LUA_MASKCOUNT, 1);
    return true;
}

static void *allocate(void *data, void *old, size_t old_size, size_t size)
{
    Bound *bound = data;
    const int64_t more = (int64_t)size - (old ? (int64_t)old_size : 0);
    if (!admits(bound, more))
        return NULL;
    void *block = bound->inner(bound->inner_data, old, old_size, size);
    bound->used += block || !size ? more : 0;
    return block;
}

lua_State *fm_lua_guard(lua_State *L, lua_State *thread)
{
    Bound *bound = bound_of(L);
    lua_State *before = bound ? bound->guarded : NULL;
    if (bound)
        bound->guarded = thread;
    return before;
}

void fm_lua_weigh(lua_State *L, int64_t bytes)
{
    if (bytes > 0) /* the collector cannot see them, and would take its time */
        lua_gc(L, LUA_GCSTEP, (int)FM_MIN(bytes / 1024 + 1, 1 << 20));
    if (!admits(bound_of(L), bytes)) {
        lua_gc(L, LUA_GCCOLLECT);
        if (!admits(bound_of(L), bytes))
            fm_lua_fail(L, "not enough memory");
    }
    weighed += bytes;
}

static int remove_bound(lua_State *L)
{
    const Bound *bound = lua_touserdata(L, 1);
    lua_setallocf(L, bound->inner, bound->inner_data);
    return 0;
}

static Bound *install(lua_State *L)
{
    Bound *bound = lua_newuserdatauv(L, sizeof *bound, 0);
    *bound = (Bound){0};
    bound->inner = lua_getallocf(L, &bound->inner_data);
    lua_newtable(L);
    lua_pushcfunction(L, remove_bound);
    lua_setfield(L, -2, "__gc");
    lua_setmetatable(L, -2);
    lua_rawsetp(L, LUA_REGISTRYINDEX, &BOUND);
    bound->used = 1024 * (int64_t)lua_gc(L, LUA_GCCOUNT);
    lua_setallocf(L, allocate, bound);
    return bound;
}

/* limit_memory(bytes): returns the limit before. 0 is none, and nil changes nothing. */
static int limit_memory(lua_State *L)
{
    Bound *bound = bound_of(L);
    const int64_t before = bound ? bound->limit : 0;
    if (!lua_isnoneornil(L, 1)) {
        const int64_t limit = luaL_checkinteger(L, 1);
        bound = bound ? bound : install(L);
        bound->bar = bound->limit = limit;
    }
    lua_pushinteger(L, before);
    return 1;
}

/* guarded(f, ...): as pcall, within the limit. `f` cannot yield. */
static int guarded(lua_State *L)
{
    luaL_checktype(L, 1, LUA_TFUNCTION);
    lua_State *before = fm_lua_guard(L, L);
    const int status = lua_pcall(L, lua_gettop(L) - 1, LUA_MULTRET, 0);
    fm_lua_guard(L, before);
    if (lua_gethook(L) == judge && before != L)
        lua_sethook(L, NULL, 0, 0);
    luaL_checkstack(L, 1, NULL);
    lua_pushboolean(L, status == LUA_OK);
    lua_insert(L, 1);
    return lua_gettop(L);
}

static uint64_t number_in(const char *path, uint64_t otherwise)
{
    char text[32] = "";
    FILE *file = fopen(path, "re");
    const uint64_t number = file && fgets(text, sizeof text, file) ? strtoull(text, NULL, 10) : 0;
    if (file)
        fclose(file);
    return number ? number : otherwise;
}

/* machine_memory(): bytes; less, in a container or under `ulimit`. */
static int machine_memory(lua_State *L)
{
    struct rlimit space = {RLIM_INFINITY, 0}, data = space;
    getrlimit(RLIMIT_AS, &space);
    getrlimit(RLIMIT_DATA, &data);
    const uint64_t real = (uint64_t)sysconf(_SC_PHYS_PAGES) * (uint64_t)sysconf(_SC_PAGESIZE),
                   contained = number_in("/sys/fs/cgroup/memory.max", real);
    lua_pushinteger(
        L, (lua_Integer)FM_MIN(FM_MIN(real, contained), FM_MIN(space.rlim_cur, data.rlim_cur)));
    return 1;
}

FM_BINDING(memory)
{
    static const luaL_Reg functions[] = {{"limit_memory", limit_memory},
                                         {"guarded", guarded},
                                         {"machine_memory", machine_memory},
                                         {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
}
