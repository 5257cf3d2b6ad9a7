/* One OSC message to bytes and back, through liblo. Bundles, patterns and sockets are our own. */
#include "bind/bind.h"

#if __has_include(<lo/lo.h>)
#include <dlfcn.h>
#include <lo/lo.h>
#include <string.h>

#define MESSAGE_TYPE "fermata.OscMessage"

// clang-format off
#define LIBLO(X) \
    X(message_new) X(message_free) X(message_deserialise) X(message_serialise) X(message_length) \
    X(message_get_types) X(message_get_argv) X(message_add_int32) X(message_add_int64) \
    X(message_add_float) X(message_add_double) X(message_add_string) X(message_add_blob) \
    X(message_add_true) X(message_add_false) X(blob_new) X(blob_free)
// clang-format on

#define DECLARE(name) __typeof__(lo_##name) *(name);
static struct {
    LIBLO(DECLARE)
    bool loaded;
} lo;

static void load(lua_State *L)
{
    if (lo.loaded)
        return;
    void *library = dlopen("liblo.so.7", RTLD_NOW);
    bool whole = library != NULL;
#define FIND(name) whole = whole && (*(void **)&lo.name = dlsym(library, "lo_" #name));
    LIBLO(FIND)
    if (!whole)
        fm_lua_fail(L, "OSC needs liblo, which is not installed; Debian's package is liblo7");
    lo.loaded = true;
}

static int free_message(lua_State *L)
{
    lo_message *held = lua_touserdata(L, 1);
    if (*held)
        lo.message_free(*held);
    *held = NULL;
    return 0;
}

/* Pushes a holder whose message is freed when the function returns or raises. */
static lo_message *hold_message(lua_State *L)
{
    lo_message *held = lua_newuserdatauv(L, sizeof *held, 0);
    *held = NULL;
    if (luaL_newmetatable(L, MESSAGE_TYPE)) {
        lua_pushcfunction(L, free_message);
        lua_setfield(L, -2, "__close");
    }
    lua_setmetatable(L, -2);
    lua_toclose(L, -1);
    return held;
}

static int add_blob(lua_State *L, lo_message message)
{
    size_t size;
    const char *bytes = luaL_checklstring(L, -1, &size);
    if (!size) /* liblo has no empty blob; its bytes are those of this, and `encode` mends its tag
                */
        return lo.message_add_int32(message, 0);
    lo_blob blob = lo.blob_new((int32_t)size, bytes);
    if (!blob)
        return -1;
    int status = lo.message_add_blob(message, blob);
    lo.blob_free(blob);
    return status;
}

/* Adds the value on top of the stack; not 0 if that fails. */
static int add_value(lua_State *L, lo_message message, char type)
{
    switch (type) {
    case 'i':
        return lo.message_add_int32(message, (int32_t)luaL_checkinteger(L, -1));
    case 'h':
        return lo.message_add_int64(message, luaL_checkinteger(L, -1));
    case 'f':
        return lo.message_add_float(message, (float)luaL_checknumber(L, -1));
    case 'd':
        return lo.message_add_double(message, luaL_checknumber(L, -1));
    case 's':
        return lo.message_add_string(message, luaL_checkstring(L, -1));
    case 'b':
        return add_blob(L, message);
    case 'T':
        return lo.message_add_true(message);
    case 'F':
        return lo.message_add_false(message);
    default:
        return -1;
    }
}

/* osc_encode(address, types, values) */
static int encode(lua_State *L)
{
    const char *address = luaL_checkstring(L, 1), *types = luaL_checkstring(L, 2);
    load(L);
    lo_message *held = hold_message(L);
    *held = lo.message_new();
    bool whole = *held != NULL;
    for (int i = 0; whole && types[i]; i++, lua_pop(L, 1)) {
        lua_geti(L, 3, i + 1);
        whole = !add_value(L, *held, types[i]);
    }
    if (!whole)
        return fm_lua_fail(L, "the OSC message could not be made");
    size_t size = lo.message_length(*held, address);
    void *bytes = lua_newuserdatauv(L, size, 0);
    lo.message_serialise(*held, address, bytes, NULL);
    char *tags = (char *)bytes + (strlen(address) / 4 + 1) * 4 + 1;
    for (int i = 0; types[i]; i++)
        tags[i] = types[i];
    lua_pushlstring(L, bytes, size);
    return 1;
}

/* False for a type that has no value. `data` is aligned to 4 bytes only. */
static bool push_value(lua_State *L, char type, const char *data)
{
    lo_arg value = {0};
    memcpy(&value, data ? data : (const char *)&(int64_t){0},
           strchr("hdt", type)     ? 8
           : strchr("ifcmb", type) ? 4
                                   : 0);
    switch (type) {
    case 'i':
        lua_pushinteger(L, value.i);
        return true;
    case 'h':
        lua_pushinteger(L, value.h);
        return true;
    case 'f':
        lua_pushnumber(L, value.f);
        return true;
    case 'd':
        lua_pushnumber(L, value.d);
        return true;
    case 't':
        lua_pushnumber(L, value.t.sec + value.t.frac / 0x1p32);
        return true;
    case 'c':
        lua_pushlstring(L, (const char *)&value.c, 1);
        return true;
    case 'm':
        lua_pushlstring(L, data, 4);
        return true;
    case 'b':
        lua_pushlstring(L, data + 4, (size_t)value.i);
        return true;
    case 's':
    case 'S':
        lua_pushstring(L, data);
        return true;
    case 'T':
    case 'F':
        lua_pushboolean(L, type == 'T');
        return true;
    default:
        return false;
    }
}

/* osc_decode(bytes): the address, the values and a type for each; or nothing. */
static int decode(lua_State *L)
{
    size_t size;
    const char *bytes = luaL_checklstring(L, 1, &size);
    load(L);
    lo_message *held = hold_message(L);
    *held = lo.message_deserialise((void *)bytes, size, NULL);
    if (!*held)
        return 0;
    const char *types = lo.message_get_types(*held);
    lo_arg **values = lo.message_get_argv(*held);
    char *kept = lua_newuserdatauv(L, strlen(types), 0);
    size_t count = 0;
    lua_pushstring(L, bytes);
    lua_newtable(L);
    for (int i = 0; types[i]; i++) {
        if (push_value(L, types[i], (const char *)values[i])) {
            kept[count++] = types[i];
            lua_rawseti(L, -2, (lua_Integer)count);
        }
    }
    lua_pushlstring(L, kept, count);
    return 3;
}
#else
static int encode(lua_State *L)
{
    return fm_lua_fail(L, "OSC needs liblo; install Debian's liblo-dev, and build fermata again");
}

static int decode(lua_State *L)
{
    return encode(L);
}
#endif

FM_BINDING(osc)
{
    static const luaL_Reg functions[] = {
        {"osc_encode", encode}, {"osc_decode", decode}, {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
}
