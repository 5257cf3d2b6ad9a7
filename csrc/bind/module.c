#include "bind/bind.h"

#define FM_LISTED_BINDING(subject) void fm_bind_##subject(lua_State *L);
#include "binding_list.h" /* written by the Makefile */
#undef FM_LISTED_BINDING

__attribute__((visibility("default"))) int luaopen_fermata_core(lua_State *L);

int luaopen_fermata_core(lua_State *L)
{
    lua_newtable(L);
#define FM_LISTED_BINDING(subject) fm_bind_##subject(L);
#include "binding_list.h"
    return 1;
}
