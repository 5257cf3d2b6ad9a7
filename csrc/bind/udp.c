/* UDP sockets as userdata. */
#include "io/udp.h"

#include "bind/bind.h"

#define UDP_TYPE "fermata.Udp"

static int refuse(lua_State *L, const FmError *error)
{
    lua_pushnil(L);
    lua_pushstring(L, error->message);
    return 2;
}

/* udp(host, port, listens): a socket; or nil, and why not. */
static int open_socket(lua_State *L)
{
    const char *host = luaL_checkstring(L, 1);
    int port = (int)luaL_checkinteger(L, 2);
    bool listens = lua_toboolean(L, 3);
    FmUdp **self = lua_newuserdatauv(L, sizeof(FmUdp *), 0);
    FmError error;
    *self = NULL;
    luaL_setmetatable(L, UDP_TYPE);
    *self = fm_udp_open(host, port, listens, &error);
    return *self ? 1 : refuse(L, &error);
}

static FmUdp *socket_at(lua_State *L)
{
    FmUdp **self = luaL_checkudata(L, 1, UDP_TYPE);
    if (!*self)
        fm_lua_fail(L, "the socket is closed");
    return *self;
}

static int close_socket(lua_State *L)
{
    FmUdp **self = luaL_checkudata(L, 1, UDP_TYPE);
    fm_udp_close(*self);
    *self = NULL;
    return 0;
}

static int port(lua_State *L)
{
    lua_pushinteger(L, fm_udp_port(socket_at(L)));
    return 1;
}

/* receive(): a packet and the wall time of its arrival; or nothing. */
static int receive(lua_State *L)
{
    uint8_t packet[FM_LARGEST_PACKET];
    double arrived;
    long size = fm_udp_receive(socket_at(L), packet, &arrived);
    if (size < 0)
        return 0;
    lua_pushlstring(L, (const char *)packet, (size_t)size);
    lua_pushnumber(L, arrived);
    return 2;
}

/* send(packet, due): true; or nil, and why not. */
static int send_packet(lua_State *L)
{
    size_t size;
    FmError error;
    const char *packet = luaL_checklstring(L, 2, &size);
    if (!fm_udp_send(socket_at(L), packet, size, luaL_optnumber(L, 3, 0), &error))
        return refuse(L, &error);
    lua_pushboolean(L, true);
    return 1;
}

static int wall_epoch(lua_State *L)
{
    lua_pushnumber(L, fm_wall_epoch());
    return 1;
}

FM_BINDING(udp)
{
    static const luaL_Reg methods[] = {{"close", close_socket}, {"__gc", close_socket},
                                       {"port", port},          {"receive", receive},
                                       {"send", send_packet},   {NULL, NULL}};
    static const luaL_Reg functions[] = {
        {"udp", open_socket}, {"wall_epoch", wall_epoch}, {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
    luaL_newmetatable(L, UDP_TYPE);
    luaL_setfuncs(L, methods, 0);
    lua_pushvalue(L, -1);
    lua_setfield(L, -2, "__index");
    lua_pop(L, 1);
}
