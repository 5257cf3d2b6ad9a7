/* A Lua interpreter for the sanitizer builds: `lua SCRIPT ARGUMENT...`. */
#include <dlfcn.h>
#include <lauxlib.h>
#include <link.h>
#include <lualib.h>
#include <stdio.h>
#include <string.h>

/* A plug-in stays loaded, so that a leak of its own can be told by its name. */
int dlclose(void *handle)
{
    const struct link_map *library = handle;
    if (strstr(library->l_name, "/ladspa/") || strstr(library->l_name, ".lv2/"))
        return 0;
    int (*real)(void *);
    *(void **)&real = dlsym(RTLD_NEXT, "dlclose");
    return real(handle);
}

/* libfaust 2.54 keeps LLVM's engine when a factory is deleted, the swh plug-ins keep buffers after
 * their clean-up, and libvorbis 1.3.7 loses a table when it sets up for 5.1. LeakSanitizer looks
 * for these functions. */
const char *__lsan_default_suppressions(void)
{
    return "leak:libfaust.so\nleak:libLLVM\nleak:/ladspa/\nleak:-swh.lv2/\n"
           "leak:vorbis_encode_setup_init\n";
}

/* Up to GCC 13, the runtimes misread a library's thread-local block that happens to lie 16 bytes
 * into a page. The leak check then crashes, and ThreadSanitizer "fails to allocate". */
static const char NO_TLS_INTERCEPTION[] = "intercept_tls_get_addr=0";

const char *__asan_default_options(void)
{
    return NO_TLS_INTERCEPTION;
}

const char *__tsan_default_options(void)
{
    return NO_TLS_INTERCEPTION;
}

const char *__lsan_default_options(void)
{
    return "print_suppressions=0";
}

int main(int count, char **words)
{
    lua_State *L = luaL_newstate();
    luaL_openlibs(L);
    lua_gc(L, LUA_GCGEN, 0, 0); /* as lua5.4 does */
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
