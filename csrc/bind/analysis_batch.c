/* Batches of frames: making them, and turning them into tables and text. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "bind/analysis.h"

void fm_batch_add(FmBatch *batch, const FmRecord *record, const float *values)
{
    const size_t size = batch->size + sizeof *record + (size_t)record->size * sizeof *values;
    if (size > batch->capacity) {
        char *grown = batch->overflowed ? NULL : realloc(batch->bytes, 2 * size);
        batch->overflowed = !grown;
        if (!grown)
            return;
        batch->bytes = grown;
        batch->capacity = 2 * size;
    }
    memcpy(batch->bytes + batch->size, record, sizeof *record);
    float *kept = (float *)(batch->bytes + batch->size + sizeof *record);
    for (int i = 0; i < record->size; i++)
        kept[i] = fm_finite(values[i]);
    batch->size = size;
}

int fm_lua_push_batch(lua_State *L, FmBatch *batch)
{
    const FmBatch taken = *batch;
    batch->size = 0;
    batch->overflowed = false;
    if (taken.overflowed)
        return fm_lua_fail(L, "Analysis: out of memory");
    lua_pushlstring(L, taken.size ? taken.bytes : "", taken.size);
    return 1;
}

const float *fm_batch_next(const char **at, const char *end, FmRecord *record)
{
    if (end - *at < (ptrdiff_t)sizeof *record)
        return NULL;
    memcpy(record, *at, sizeof *record);
    const char *values = *at + sizeof *record;
    if (record->size < 0 || (end - values) / (ptrdiff_t)sizeof(float) < record->size)
        return NULL;
    *at = values + (size_t)record->size * sizeof(float);
    return (const float *)values;
}

bool fm_record_fits(const FmRecord *record, const FmAttributes *stream)
{
    return record->rows >= 0 && record->rows <= stream->rows &&
           (record->rows == stream->rows || stream->variable_rows) &&
           record->size == record->rows * stream->columns;
}

static const char *batch_at(lua_State *L, int index, const char **end)
{
    size_t size;
    const char *bytes = luaL_checklstring(L, index, &size);
    *end = bytes + size;
    return bytes;
}

/* pack_frame(time, values, rows, columns): a batch of one; or nil, and the place of what is no
 * finite number. */
static int pack_frame(lua_State *L)
{
    FmRecord record = {luaL_checknumber(L, 1), .rows = (int)luaL_checkinteger(L, 3)};
    record.size = record.rows * (int)luaL_checkinteger(L, 4);
    luaL_checktype(L, 2, LUA_TTABLE);
    luaL_Buffer buffer;
    luaL_buffinit(L, &buffer);
    luaL_addlstring(&buffer, (const char *)&record, sizeof record);
    for (int i = 1; i <= record.size; i++) {
        const double x = lua_rawgeti(L, 2, i) == LUA_TNUMBER ? lua_tonumber(L, -1) : NAN;
        lua_pop(L, 1);
        if (!isfinite(x)) {
            lua_pushnil(L);
            lua_pushinteger(L, i);
            return 2;
        }
        luaL_addlstring(&buffer, (const char *)&(float){(float)fmax(fmin(x, FLT_MAX), -FLT_MAX)},
                        sizeof(float));
    }
    luaL_pushresult(&buffer);
    return 1;
}

/* unpack_frames(batch, list, metatable): adds { time =, values... } to the list, and returns it. */
static int unpack_frames(lua_State *L)
{
    const char *end, *at = batch_at(L, 1, &end);
    luaL_checktype(L, 2, LUA_TTABLE);
    luaL_checktype(L, 3, LUA_TTABLE);
    lua_Integer count = (lua_Integer)lua_rawlen(L, 2);
    FmRecord record;
    for (const float *values; (values = fm_batch_next(&at, end, &record));) {
        lua_createtable(L, record.size, 1);
        fm_lua_set_number(L, "time", record.time);
        for (int i = 0; i < record.size; i++) {
            lua_pushnumber(L, values[i]);
            lua_rawseti(L, -2, i + 1);
        }
        lua_pushvalue(L, 3);
        lua_setmetatable(L, -2);
        lua_rawseti(L, 2, ++count);
    }
    lua_pushvalue(L, 2);
    return 1;
}

static void add_time(luaL_Buffer *buffer, double time)
{
    char text[400];
    int length = snprintf(text, sizeof text, "%.9f", fabs(time) < 5e-10 ? 0 : time);
    while (text[length - 1] == '0')
        length--;
    luaL_addlstring(buffer, text, (size_t)(length - (text[length - 1] == '.')));
}

/* With enough digits to read back as the same float. */
static void add_value(luaL_Buffer *buffer, float value)
{
    char text[32];
    int length = snprintf(text, sizeof text, ",%.7g", value);
    if (strtof(text + 1, NULL) != value)
        length = snprintf(text, sizeof text, ",%.9g", value);
    luaL_addlstring(buffer, text, (size_t)length);
}

/* format_frames(batch, before, after, size): each frame as numbers parted by commas, between two
 * texts. A frame with fewer than `size` values gets empty fields. */
static int format_frames(lua_State *L)
{
    const char *end, *at = batch_at(L, 1, &end);
    const char *before = luaL_checkstring(L, 2), *after = luaL_checkstring(L, 3);
    const lua_Integer size = luaL_checkinteger(L, 4);
    luaL_Buffer buffer;
    luaL_buffinit(L, &buffer);
    FmRecord record;
    for (const float *values; (values = fm_batch_next(&at, end, &record));) {
        luaL_addstring(&buffer, before);
        add_time(&buffer, record.time);
        for (int i = 0; i < record.size; i++)
            add_value(&buffer, values[i]);
        for (int i = record.size; i < size; i++)
            luaL_addchar(&buffer, ',');
        luaL_addstring(&buffer, after);
    }
    luaL_pushresult(&buffer);
    return 1;
}

FM_BINDING(analysis_batch)
{
    static const luaL_Reg functions[] = {{"pack_frame", pack_frame},
                                         {"unpack_frames", unpack_frames},
                                         {"format_frames", format_frames},
                                         {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
}
