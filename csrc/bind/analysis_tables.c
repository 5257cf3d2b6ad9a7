/* Operators' descriptors, graphs and streams' attributes, as tables; and plug-ins. */
#include <dlfcn.h>
#include <string.h>

#include "bind/analysis.h"

static const char *const KINDS[] = {"flag", "integer", "number", "choice",
                                    "text", "numbers", "words"};
static const char *const TAKES[] = {"frames", "audio", "slices", "spectra"};

/* A negative count means that the list ends with NULL. */
static void set_words(lua_State *L, const char *key, const char *const *words, int count)
{
    lua_newtable(L);
    for (int i = 0; count < 0 ? words[i] != NULL : i < count; i++) {
        lua_pushstring(L, words && words[i] ? words[i] : "");
        lua_rawseti(L, -2, i + 1);
    }
    lua_setfield(L, -2, key);
}

static void push_type(lua_State *L, const FmOperatorType *type)
{
    lua_newtable(L);
    lua_pushlightuserdata(L, (void *)type);
    lua_setfield(L, -2, "type");
    fm_lua_set_text(L, "name", type->name);
    fm_lua_set_text(L, "doc", type->doc);
    fm_lua_set_text(L, "takes", TAKES[type->takes]);
    fm_lua_set_flag(L, "gathers", type->gathers);
    fm_lua_set_flag(L, "segments", type->segments);
    lua_newtable(L);
    for (int i = 0; i < type->option_count; i++) {
        const FmOption *option = &type->options[i];
        lua_newtable(L);
        fm_lua_set_text(L, "name", option->name);
        fm_lua_set_text(L, "doc", option->doc);
        fm_lua_set_text(L, "kind", KINDS[option->kind]);
        fm_lua_set_text(L, "unit", option->unit);
        fm_lua_set_flag(L, "immediate", option->immediate && option->kind < FM_OPTION_TEXT);
        fm_lua_set_integer(L, "index", i);
        if (option->kind < FM_OPTION_TEXT)
            fm_lua_set_number(L, "initial", option->initial);
        if (option->min != option->max) {
            fm_lua_set_number(L, "min", option->min);
            fm_lua_set_number(L, "max", option->max);
        }
        if (option->choices)
            set_words(L, "choices", option->choices, -1);
        lua_rawseti(L, -2, i + 1);
    }
    lua_setfield(L, -2, "params");
}

/* operators(): the built-in ones. */
static int operators(lua_State *L)
{
    lua_newtable(L);
    for (int i = 0; fm_operator_at(i); i++) {
        push_type(L, fm_operator_at(i));
        lua_rawseti(L, -2, i + 1);
    }
    return 1;
}

static bool is_sound_type(const FmOperatorType *type)
{
    if (!type->name || !type->frame || (unsigned)type->takes > FM_TAKES_SPECTRA ||
        type->option_count < 0 || (type->option_count && !type->options))
        return false;
    for (int i = 0; i < type->option_count; i++) {
        const FmOption *option = &type->options[i];
        if (!option->name || (unsigned)option->kind > FM_OPTION_WORDS ||
            (option->kind == FM_OPTION_CHOICE && !option->choices))
            return false;
    }
    return true;
}

/* load_operators(path): their descriptors; or nil, and why not. One that loads stays for good. */
static int load_operators(lua_State *L)
{
    void *library = dlopen(luaL_checkstring(L, 1), RTLD_NOW | RTLD_LOCAL);
    lua_pushnil(L);
    if (!library) {
        lua_pushstring(L, dlerror());
        return 2;
    }
    const FmOperatorLibrary *found = dlsym(library, "fm_operators");
    if (!found)
        lua_pushliteral(L, "it has no FM_OPERATOR_LIBRARY, so it is no plug-in of operators");
    else if (found->version != FM_OPERATOR_VERSION)
        lua_pushfstring(L,
                        "it was built for version %d of <fermata/operator.h>, and this is version "
                        "%d; compile it again",
                        found->version, FM_OPERATOR_VERSION);
    for (int i = 0; lua_isnil(L, -1) && found->types[i]; i++)
        if (!is_sound_type(found->types[i]))
            lua_pushfstring(L, "its operator %d lacks a name or a `frame`, or has a faulty option",
                            i + 1);
    if (!lua_isnil(L, -1)) {
        dlclose(library);
        return 2;
    }
    lua_newtable(L);
    for (int i = 0; found->types[i]; i++) {
        push_type(L, found->types[i]);
        lua_rawseti(L, -2, i + 1);
    }
    return 1;
}

/* The list on top of the stack. */
static const char **read_words(lua_State *L, int owner, int count)
{
    const char **words = fm_lua_keep(L, owner, (size_t)count + 1, sizeof *words);
    for (int i = 0; i < count; i++, lua_pop(L, 1))
        words[i] = lua_rawgeti(L, -1, i + 1) == LUA_TSTRING ? lua_tostring(L, -1) : "";
    return words;
}

/* The { name, value } on top of the stack. */
static FmSetting read_setting(lua_State *L, int owner)
{
    FmSetting setting = {.name = fm_lua_text(L, -1, "name")};
    const int kind = lua_getfield(L, -1, "value");
    setting.number = kind == LUA_TNUMBER ? lua_tonumber(L, -1) : 0;
    setting.text = kind == LUA_TSTRING ? lua_tostring(L, -1) : NULL;
    if (kind == LUA_TTABLE) {
        setting.count = (int)lua_rawlen(L, -1);
        setting.words = read_words(L, owner, setting.count);
        double *numbers = fm_lua_keep(L, owner, (size_t)setting.count + 1, sizeof *numbers);
        for (int i = 0; i < setting.count; i++, lua_pop(L, 1))
            numbers[i] = lua_rawgeti(L, -1, i + 1) == LUA_TNUMBER ? lua_tonumber(L, -1) : 0;
        setting.numbers = numbers;
    }
    lua_pop(L, 1);
    return setting;
}

FmElement *fm_lua_elements(lua_State *L, int index, int *count)
{
    luaL_checktype(L, index, LUA_TTABLE);
    *count = (int)lua_rawlen(L, index);
    FmElement *elements = fm_lua_keep(L, index, (size_t)*count + 1, sizeof *elements);
    for (int i = 0; i < *count; i++, lua_pop(L, 3)) {
        lua_rawgeti(L, index, i + 1);
        elements[i].name = fm_lua_text(L, -1, "name");
        elements[i].instance = fm_lua_text(L, -1, "instance");
        const bool is_scripted = lua_getfield(L, -1, "type") == LUA_TBOOLEAN;
        elements[i].type = is_scripted ? &fm_scripted_operator : lua_touserdata(L, -1);
        const int given =
            lua_getfield(L, -2, "settings") == LUA_TTABLE ? (int)lua_rawlen(L, -1) : 0;
        FmSetting *settings = fm_lua_keep(L, index, (size_t)given + 1, sizeof *settings);
        for (int k = 0; k < given; k++, lua_pop(L, 1)) {
            lua_rawgeti(L, -1, k + 1);
            settings[k] = read_setting(L, index);
        }
        elements[i].settings = settings;
    }
    return elements;
}

#define NUMBERS(X) X(rate) X(source_rate) X(offset) X(latency) X(domain) X(boundary_lag)
#define INTEGERS(X) X(rows) X(columns) X(burst)
#define FLAGS(X) X(irregular) X(variable_rows) X(sliced) X(segmented)

FmAttributes fm_lua_attributes(lua_State *L, int index)
{
    index = lua_absindex(L, index);
#define NUMBER(field) .field = fm_lua_number(L, index, #field, 0),
#define INTEGER(field) .field = fm_lua_int(L, index, #field, 1),
#define FLAG(field) .field = fm_lua_flag(L, index, #field),
    FmAttributes stream = {NUMBERS(NUMBER) INTEGERS(INTEGER) FLAGS(FLAG)};
    if (lua_getfield(L, index, "labels") == LUA_TTABLE && stream.columns > 0)
        stream.labels = read_words(L, index, stream.columns);
    lua_pop(L, 1);
    return stream;
}

void fm_lua_push_attributes(lua_State *L, const FmAttributes *stream)
{
    lua_newtable(L);
#define SET_NUMBER(field) fm_lua_set_number(L, #field, stream->field);
#define SET_INTEGER(field) fm_lua_set_integer(L, #field, stream->field);
#define SET_FLAG(field) fm_lua_set_flag(L, #field, stream->field);
    NUMBERS(SET_NUMBER)
    INTEGERS(SET_INTEGER)
    FLAGS(SET_FLAG)
    set_words(L, "labels", stream->labels, FM_MAX(stream->columns, 0));
}

int fm_lua_push_outcome(lua_State *L, const FmAnalysis *analysis)
{
    fm_lua_push_attributes(L, fm_analysis_output(analysis));
    lua_newtable(L);
    for (int i = 0; fm_analysis_warning(analysis, i); i++) {
        lua_pushstring(L, fm_analysis_warning(analysis, i));
        lua_rawseti(L, -2, i + 1);
    }
    return 2;
}

FM_BINDING(analysis_tables)
{
    static const luaL_Reg functions[] = {
        {"operators", operators}, {"load_operators", load_operators}, {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
}
