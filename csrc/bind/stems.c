/* Stems as userdata. Close them before their engine. */
#include "engine/stems.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "bind/bind.h"

#define STEMS_TYPE "fermata.Stems"

static const FmSignal *signal_of(const FmNode *node)
{
    return node->origin;
}

/* Whether the node is all that its parent holds, and so on up to the root. */
static bool is_whole_score(const FmNode *node)
{
    for (; node->parent; node = node->parent)
        if (signal_of(node->parent)->count > FM_FIRST_CHILD + 1 ||
            node->parent->children.count + node->parent->embedded.count > 1)
            return false;
    return true;
}

static bool is_top_level(const FmNode *node)
{
    for (const FmNode *outer = node->parent; outer; outer = outer->parent)
        if (signal_of(outer)->name && !is_whole_score(outer))
            return false;
    return !is_whole_score(node);
}

/* engine:top_level(): { name } for each named interval that has no other around it but the
 * score itself; or else for the score itself, if that has a name. */
static int top_level(lua_State *L)
{
    const FmPlan *plan = fm_lua_engine(L, 1)->engine->plan;
    lua_Integer count = 0;
    lua_newtable(L);
    for (int inside = 1; inside >= 0 && !count; inside--) {
        FM_EACH (node, plan->named) {
            const FmTrack *track = (*node)->track;
            if (!track || !track->width || (inside ? !is_top_level(*node) : count))
                continue;
            lua_newtable(L);
            fm_lua_set_text(L, "name", signal_of(*node)->name);
            lua_rawseti(L, -2, ++count);
        }
    }
    return 1;
}

/* engine:stems({ { name, path }, ... }, width, bits) */
static int new_stems(lua_State *L)
{
    FmLuaEngine *self = fm_lua_engine(L, 1);
    luaL_checktype(L, 2, LUA_TTABLE);
    const FmSoundFormat format = {.rate = self->engine->plan->rate,
                                  .width = (int)luaL_checkinteger(L, 3),
                                  .bits = (int)luaL_optinteger(L, 4, 0)};
    const size_t count = lua_rawlen(L, 2), size = sizeof(FmStems) + count * sizeof(FmStem);
    FmStems *stems = memset(lua_newuserdatauv(L, size, 1), 0, size);
    luaL_setmetatable(L, STEMS_TYPE);
    lua_pushvalue(L, 1);
    lua_setiuservalue(L, -2, 1);
    for (FmError error, ignored; (size_t)stems->count < count; stems->count++, lua_pop(L, 1)) {
        lua_rawgeti(L, 2, stems->count + 1);
        const char *path = fm_lua_text(L, lua_gettop(L), "path");
        const char *name = fm_lua_text(L, lua_gettop(L), "name");
        if (!fm_stem_open(&stems->stems[stems->count], name, path, format, &error)) {
            fm_stems_close(stems, false, &ignored);
            return fm_lua_raise(L, &error);
        }
    }
    fm_stems_attach(stems, self->engine, &self->take, format.width);
    return 1;
}

/* write(reach) */
static int write_stems(lua_State *L)
{
    FmError error;
    return fm_stems_write(luaL_checkudata(L, 1, STEMS_TYPE), luaL_checkinteger(L, 2), &error)
               ? 0
               : fm_lua_raise(L, &error);
}

/* close(keep) */
static int close_stems(lua_State *L)
{
    FmStems *stems = luaL_checkudata(L, 1, STEMS_TYPE);
    const bool keep = lua_toboolean(L, 2);
    FmError error;
    lua_getiuservalue(L, 1, 1);
    if (((const FmLuaEngine *)lua_touserdata(L, -1))->engine)
        fm_chain_leave(&stems->observer.link);
    return fm_stems_close(stems, keep, &error) || !keep ? 0 : fm_lua_raise(L, &error);
}

/* engine:discard(): a render that was begun without a path keeps no samples after all. */
static int discard(lua_State *L)
{
    FmTake *take = &fm_lua_engine(L, 1)->take;
    fm_samples_release(take->samples);
    take->samples = NULL;
    return 0;
}

/* make_folder(path): nil, or why not. One that exists will do. */
static int make_folder(lua_State *L)
{
    const char *path = luaL_checkstring(L, 1);
    struct stat status;
    bool exists = !stat(path, &status);
    if (exists ? S_ISDIR(status.st_mode) : !mkdir(path, 0777))
        return 0;
    lua_pushstring(L, strerror(exists ? ENOTDIR : errno));
    return 1;
}

FM_BINDING(stems)
{
    static const luaL_Reg engine_methods[] = {
        {"top_level", top_level}, {"stems", new_stems}, {"discard", discard}, {NULL, NULL}};
    static const luaL_Reg methods[] = {
        {"write", write_stems}, {"close", close_stems}, {"__gc", close_stems}, {NULL, NULL}};
    fm_lua_engine_methods(L, engine_methods);
    lua_pushcfunction(L, make_folder);
    lua_setfield(L, -2, "make_folder");
    luaL_newmetatable(L, STEMS_TYPE);
    luaL_setfuncs(L, methods, 0);
    lua_pushvalue(L, -1);
    lua_setfield(L, -2, "__index");
    lua_pop(L, 1);
}
