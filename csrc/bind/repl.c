/* The prompt, and the socket for editors. Descriptors are plain integers here. */
#include <errno.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include "bind/bind.h"
#include "io/local_socket.h"
#include "io/prompt.h"

static int prompt_open(lua_State *L)
{
    lua_pushboolean(L, fm_prompt_open(luaL_checkstring(L, 1), lua_tostring(L, 2)));
    return 1;
}

static int prompt_close(lua_State *L)
{
    (void)L;
    fm_prompt_close();
    return 0;
}

/* Errors must not unwind through Readline, so both calls are protected. */
static void entered(void *user, const char *line)
{
    lua_State *L = user;
    lua_pushvalue(L, 2);
    lua_pushstring(L, line);
    lua_pcall(L, 1, 0, 0);
    lua_settop(L, 4);
}

static const char *complete(void *user, const char *line, int start, const char *word, int index)
{
    lua_State *L = user;
    if (!index) {
        lua_pushvalue(L, 3);
        lua_pushlstring(L, line, (size_t)start);
        lua_pushstring(L, word);
        lua_pcall(L, 2, 1, 0);
        lua_replace(L, 4);
    }
    const char *found = lua_istable(L, 4) && lua_rawgeti(L, 4, index + 1) == LUA_TSTRING
                            ? lua_tostring(L, -1)
                            : NULL;
    lua_settop(L, 4);
    return found;
}

/* prompt_poll(seconds, entered(line), complete(before, word)) */
static int prompt_poll(lua_State *L)
{
    lua_settop(L, 4);
    fm_prompt_poll(&(FmPromptEvents){entered, complete, L}, luaL_checknumber(L, 1));
    return 0;
}

static int prompt_set(lua_State *L)
{
    fm_prompt_set(luaL_checkstring(L, 1));
    return 0;
}

static int prompt_remember(lua_State *L)
{
    fm_prompt_remember(luaL_checkstring(L, 1));
    return 0;
}

static int prompt_say(lua_State *L)
{
    fm_prompt_say(luaL_checkstring(L, 1));
    return 0;
}

static int prompt_clear(lua_State *L)
{
    lua_pushboolean(L, fm_prompt_clear());
    return 1;
}

static int socket_path(lua_State *L)
{
    char path[512];
    FmError error;
    if (!fm_local_socket_path(path, sizeof path, &error))
        return fm_lua_raise(L, &error);
    lua_pushstring(L, path);
    return 1;
}

/* socket_open(path, listens) */
static int socket_open(lua_State *L)
{
    FmError error;
    int made =
        (lua_toboolean(L, 2) ? fm_local_listen : fm_local_connect)(luaL_checkstring(L, 1), &error);
    lua_pushinteger(L, made);
    return made < 0 ? fm_lua_raise(L, &error) : 1;
}

static int socket_accept(lua_State *L)
{
    int client = fm_local_accept((int)luaL_checkinteger(L, 1));
    lua_pushinteger(L, client);
    return client >= 0;
}

/* read_some(descriptor, seconds): what has come, which may be nothing; nil at the end. */
static int read_some(lua_State *L)
{
    char bytes[16384];
    struct pollfd input = {(int)luaL_checkinteger(L, 1), POLLIN, 0};
    bool ready = poll(&input, 1, (int)(1000 * luaL_optnumber(L, 2, 0))) > 0;
    ssize_t count = ready ? read(input.fd, bytes, sizeof bytes) : 0;
    lua_pushlstring(L, bytes, count > 0 ? (size_t)count : 0);
    return !ready || count > 0 || (count < 0 && (errno == EAGAIN || errno == EINTR));
}

/* socket_finish(descriptor, text): sends what fits, and says that no more will come. */
static int socket_finish(lua_State *L)
{
    size_t size;
    const char *text = luaL_checklstring(L, 2, &size);
    int peer = (int)luaL_checkinteger(L, 1);
    for (ssize_t sent = 0; size && (sent = send(peer, text, size, MSG_NOSIGNAL)) > 0; text += sent)
        size -= (size_t)sent;
    shutdown(peer, SHUT_WR);
    return 0;
}

static int socket_close(lua_State *L)
{
    close((int)luaL_checkinteger(L, 1));
    return 0;
}

FM_BINDING(repl)
{
    static const luaL_Reg functions[] = {{"prompt_open", prompt_open},
                                         {"prompt_close", prompt_close},
                                         {"prompt_poll", prompt_poll},
                                         {"prompt_set", prompt_set},
                                         {"prompt_remember", prompt_remember},
                                         {"prompt_say", prompt_say},
                                         {"prompt_clear", prompt_clear},
                                         {"socket_path", socket_path},
                                         {"socket_open", socket_open},
                                         {"socket_accept", socket_accept},
                                         {"read_some", read_some},
                                         {"socket_finish", socket_finish},
                                         {"socket_close", socket_close},
                                         {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
}
