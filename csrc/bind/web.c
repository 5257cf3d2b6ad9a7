/* The web server as userdata, and the names of this machine. */
#include "io/web.h"

#include <arpa/inet.h>
#include <ifaddrs.h>
#include <netdb.h>
#include <unistd.h>

#include "bind/bind.h"

#define WEB_TYPE "fermata.Web"

static const char *const *read_hosts(lua_State *L)
{
    lua_getfield(L, 1, "hosts");
    const size_t count = lua_rawlen(L, -1);
    const char **hosts = fm_lua_keep(L, 1, count + 1, sizeof *hosts);
    for (size_t i = 0; i < count; i++, lua_pop(L, 1)) {
        lua_rawgeti(L, -1, (lua_Integer)i + 1);
        hosts[i] = luaL_checkstring(L, -1);
    }
    lua_pop(L, 1);
    return hosts;
}

static void read_files(lua_State *L, FmWebSettings *settings)
{
    lua_getfield(L, 1, "files");
    settings->file_count = (int)lua_rawlen(L, -1);
    FmWebFile *files = fm_lua_keep(L, 1, (size_t)settings->file_count, sizeof *files);
    for (int i = 0; i < settings->file_count; i++, lua_pop(L, 2)) {
        lua_rawgeti(L, -1, i + 1);
        files[i].path = fm_lua_text(L, lua_gettop(L), "path");
        files[i].type = fm_lua_text(L, lua_gettop(L), "type");
        lua_getfield(L, -1, "content");
        files[i].content = luaL_checklstring(L, -1, &files[i].size);
    }
    settings->files = files;
    lua_pop(L, 1);
}

/* web(settings): a server and its port; or nil, and why not. It keeps the table. */
static int open_server(lua_State *L)
{
    luaL_checktype(L, 1, LUA_TTABLE);
    FmWebSettings settings = {.address = fm_lua_text(L, 1, "address"),
                              .port = fm_lua_int(L, 1, "port", 0),
                              .certificate = fm_lua_text(L, 1, "certificate"),
                              .root = fm_lua_text(L, 1, "root"),
                              .hosts = read_hosts(L)};
    read_files(L, &settings);
    FmWeb **self = lua_newuserdatauv(L, sizeof(FmWeb *), 1);
    FmError error;
    *self = NULL;
    luaL_setmetatable(L, WEB_TYPE);
    lua_pushvalue(L, 1);
    lua_setiuservalue(L, -2, 1);
    *self = fm_web_open(&settings, &error);
    if (*self) {
        lua_pushinteger(L, fm_web_port(*self));
    } else {
        lua_pushnil(L);
        lua_pushstring(L, error.message);
    }
    return 2;
}

static FmWeb *server_at(lua_State *L)
{
    FmWeb **self = luaL_checkudata(L, 1, WEB_TYPE);
    luaL_argcheck(L, *self, 1, "the server is closed");
    return *self;
}

static int close_server(lua_State *L)
{
    FmWeb **self = luaL_checkudata(L, 1, WEB_TYPE);
    fm_web_close(*self);
    *self = NULL;
    return 0;
}

/* receive(): "joined", "message" or "left", the client, and the text; or nothing. */
static int receive(lua_State *L)
{
    static const char *const kinds[] = {"joined", "message", "left"};
    FmWebEvent event;
    if (!fm_web_receive(server_at(L), &event))
        return 0;
    lua_pushstring(L, kinds[event.kind]);
    lua_pushinteger(L, event.client);
    lua_pushlstring(L, event.text, event.size);
    return 3;
}

/* send(client, bytes, kind) */
static int send_message(lua_State *L)
{
    static const char *const kinds[] = {"text", "passing", "stream", NULL};
    size_t size;
    const char *bytes = luaL_checklstring(L, 3, &size);
    fm_web_send(server_at(L), (int)luaL_checkinteger(L, 2),
                (FmWebKind)luaL_checkoption(L, 4, "text", kinds), bytes, size);
    return 0;
}

static void push_address(lua_State *L, const struct sockaddr *address)
{
    char text[INET_ADDRSTRLEN];
    const struct sockaddr_in *internet = (const void *)address;
    lua_pushstring(L, inet_ntop(AF_INET, &internet->sin_addr, text, sizeof text));
}

/* ipv4_of(name): its address in digits; or nil, and why not. */
static int ipv4_of(lua_State *L)
{
    struct addrinfo *found;
    const struct addrinfo wanted = {.ai_family = AF_INET, .ai_socktype = SOCK_STREAM};
    const int status = getaddrinfo(luaL_checkstring(L, 1), NULL, &wanted, &found);
    if (status) {
        lua_pushnil(L);
        lua_pushstring(L, gai_strerror(status));
        return 2;
    }
    push_address(L, found->ai_addr);
    freeaddrinfo(found);
    return 1;
}

/* this_machine(): its name, and a list of its IPv4 addresses. */
static int this_machine(lua_State *L)
{
    char name[256] = "";
    struct ifaddrs *all = NULL;
    gethostname(name, sizeof name - 1);
    lua_pushstring(L, name);
    lua_newtable(L);
    if (getifaddrs(&all))
        return 2;
    for (const struct ifaddrs *each = all; each; each = each->ifa_next) {
        if (each->ifa_addr && each->ifa_addr->sa_family == AF_INET) {
            push_address(L, each->ifa_addr);
            lua_rawseti(L, -2, (lua_Integer)lua_rawlen(L, -2) + 1);
        }
    }
    freeifaddrs(all);
    return 2;
}

FM_BINDING(web)
{
    static const luaL_Reg functions[] = {
        {"web", open_server}, {"ipv4_of", ipv4_of}, {"this_machine", this_machine}, {NULL, NULL}};
    static const luaL_Reg methods[] = {{"receive", receive},
                                       {"send", send_message},
                                       {"close", close_server},
                                       {"__gc", close_server},
                                       {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
    luaL_newmetatable(L, WEB_TYPE);
    luaL_setfuncs(L, methods, 0);
    lua_pushvalue(L, -1);
    lua_setfield(L, -2, "__index");
    lua_pop(L, 1);
}
