/* render(x) returns a report as well, which Lua passes on wherever that call ends a list. */
#pragma once

#include <lua.h>

/* [control] Takes such a report from the end of a call's arguments. */
void fm_lua_drop_report(lua_State *L);
