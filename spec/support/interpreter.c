/* A Lua interpreter for the sanitizer builds: `lua SCRIPT ARGUMENT...`. */
#include <lauxlib.h>
#include <lualib.h>
#include <stdio.h>

/* libfaust 2.54 keeps LLVM's engine when a factory is deleted. LeakSanitizer looks for these two.
 */
const char *__lsan_default_suppressions(void)
{
    return "leak:libfaust.so\nleak:libLLVM\n";
}

const char *__lsan_default_options(void)
{
    return "print_suppressions=0";
}

int main(int count, char **words)
{
    lua_State *L = luaL_newstate();
    luaL_openlibs(L);
    lua_newtable(L);
    for (int i = 0; i < count; i++) {
        lua_pushstring(L, words[i]);
        lua_rawseti(L, -2, i - 1);
    }
    lua_setglobal(L, "arg");
    int failed = count < 2 || luaL_dofile(L, words[1]);
    if (failed)
        fprintf(stderr, "%s\n", lua_tostring(L, -1));
    lua_close(L);
    return failed;
}
