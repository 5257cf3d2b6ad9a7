/* The terminal, the wall clock, and what Lua cannot ask of files. */
#include <dirent.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "base/cpu.h"
#include "bind/bind.h"
#include "io/interrupt.h"
#include "io/terminal.h"

static int columns(lua_State *L)
{
    lua_pushinteger(L, fm_terminal_columns((int)luaL_checkinteger(L, 1)));
    return 1;
}

static int raw_keys(lua_State *L)
{
    fm_terminal_raw(lua_toboolean(L, 1));
    return 0;
}

static int read_key(lua_State *L)
{
    int key = fm_terminal_key(luaL_checknumber(L, 1));
    if (key >= 0)
        lua_pushlstring(L, &(char){(char)key}, 1);
    return key >= 0;
}

/* catch_interrupts(on): whether they were being caught. */
static int catch_interrupts(lua_State *L)
{
    lua_pushboolean(L, fm_interrupt_catch(lua_toboolean(L, 1)));
    return 1;
}

static int forget_interrupt(lua_State *L)
{
    (void)L;
    fm_interrupt_forget();
    return 0;
}

static int interrupted(lua_State *L)
{
    if (!fm_interrupt_signal())
        return 0;
    lua_pushinteger(L, fm_interrupt_signal());
    return 1;
}

static int wall_time(lua_State *L)
{
    lua_pushnumber(L, fm_wall_time());
    return 1;
}

static int sleep_for(lua_State *L)
{
    fm_sleep(luaL_checknumber(L, 1));
    return 0;
}

/* file_identity(path): the same for every path to a file, until it changes; nil if there is none.
 */
static int file_identity(lua_State *L)
{
    struct stat status;
    char text[128];
    if (stat(luaL_checkstring(L, 1), &status))
        return 0;
    snprintf(text, sizeof text, "%llu:%llu:%lld:%lld.%ld", (unsigned long long)status.st_dev,
             (unsigned long long)status.st_ino, (long long)status.st_size,
             (long long)status.st_mtim.tv_sec, status.st_mtim.tv_nsec);
    lua_pushstring(L, text);
    lua_pushboolean(L, S_ISREG(status.st_mode));
    return 2;
}

/* full_path(path): from the root, if it exists. */
static int full_path(lua_State *L)
{
    char full[PATH_MAX];
    const char *path = luaL_checkstring(L, 1);
    lua_pushstring(L, realpath(path, full) ? full : path);
    return 1;
}

static int is_visible(const struct dirent *entry)
{
    return entry->d_name[0] != '.';
}

/* list_folder(path): the names in it, in order; none if it cannot be read. */
static int list_folder(lua_State *L)
{
    struct dirent **entries = NULL;
    int count = scandir(luaL_checkstring(L, 1), &entries, is_visible, versionsort);
    lua_newtable(L);
    for (int i = 0; i < count; i++) {
        lua_pushstring(L, entries[i]->d_name);
        lua_rawseti(L, -2, i + 1);
        free(entries[i]);
    }
    free(entries);
    return 1;
}

FM_BINDING(system)
{
    static const luaL_Reg functions[] = {{"columns", columns},
                                         {"raw_keys", raw_keys},
                                         {"read_key", read_key},
                                         {"catch_interrupts", catch_interrupts},
                                         {"forget_interrupt", forget_interrupt},
                                         {"interrupted", interrupted},
                                         {"wall_time", wall_time},
                                         {"sleep", sleep_for},
                                         {"file_identity", file_identity},
                                         {"list_folder", list_folder},
                                         {"full_path", full_path},
                                         {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
    fm_standard_files_open();
}
