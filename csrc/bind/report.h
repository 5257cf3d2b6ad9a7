/* render(x) returns a report as well, which Lua passes on wherever that call ends a list. */
#pragma once

#include <lua.h>

/* [control] Takes such reports from the end of a call's arguments, and of the lists in them. */
void fm_lua_drop_reports(lua_State *L);
