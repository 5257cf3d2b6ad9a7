/* Reads the timing of a passage from the table that score/passage.lua writes. */
#include "bind/bind.h"

typedef struct {
    lua_State *L;
    int owner; /* the table that keeps the memory */
} Reader;

#define KEEP(reader, type, count) \
    ((type *)fm_lua_keep((reader)->L, (reader)->owner, (size_t)(count), sizeof(type)))

/* Pushes a field of the table on top, and returns its length. */
static int open_list(Reader *reader, const char *key)
{
    return lua_getfield(reader->L, -1, key) == LUA_TTABLE ? (int)lua_rawlen(reader->L, -1) : 0;
}

static const FmSpan *read_span(Reader *reader, const char *key)
{
    FmSpan *span = NULL;
    if (lua_getfield(reader->L, -1, key) != LUA_TNIL) {
        span = KEEP(reader, FmSpan, 1);
        *span = fm_lua_span(reader->L, -1);
    }
    lua_pop(reader->L, 1);
    return span;
}

static FmValue read_value(lua_State *L)
{
    lua_getfield(L, -1, "value");
    FmValue value = fm_lua_value(L, -1);
    lua_pop(L, 1);
    return value;
}

static FmFormula read_formula(Reader *reader, const char *key)
{
    lua_State *L = reader->L;
    FmFormula formula = {.signal = fm_lua_signal(L, -1, key)};
    formula.count = open_list(reader, key);
    formula.words = formula.count ? KEEP(reader, FmWord, formula.count) : NULL;
    for (int i = 0, depth = 0; i < formula.count; i++, lua_pop(L, 1)) {
        lua_rawgeti(L, -1, i + 1);
        FmOpcode opcode = (FmOpcode)fm_lua_option(L, -1, "opcode", fm_opcode_names);
        formula.words[i] = (FmWord){opcode, read_value(L), fm_lua_text(L, -1, "address")};
        depth += opcode <= FM_TIMEOUT ? 1 : opcode <= FM_NEGATE ? 0 : -1;
        if (depth < 1 || depth > FM_EXPRESSION_STACK)
            fm_lua_fail(
                L, "the expression is nested too deeply: over 2048 values wait for an operator");
    }
    lua_pop(L, 1);
    return formula;
}

static FmCue read_cue(Reader *reader)
{
    return (FmCue){read_formula(reader, "trigger"), read_span(reader, "quantize"), -1,
                   fm_lua_where(reader->L), fm_lua_text(reader->L, -1, "waits_for")};
}

static FmTarget read_target(Reader *reader, const char *key)
{
    lua_State *L = reader->L;
    FmTarget target = {0};
    if (lua_getfield(L, -1, key) == LUA_TTABLE)
        target = (FmTarget){fm_lua_text(L, -1, "address"), fm_lua_signal(L, -1, "signal"),
                            fm_lua_int(L, -1, "index", 1) - 1};
    lua_pop(L, 1);
    return target;
}

/* Lua counts from 1, so an index comes out one lower, and 0 as -1. */
static int *read_indices(Reader *reader, const char *key, int *count)
{
    lua_State *L = reader->L;
    *count = open_list(reader, key);
    int *indices = *count ? KEEP(reader, int, *count) : NULL;
    for (int i = 0; i < *count; i++, lua_pop(L, 1)) {
        lua_rawgeti(L, -1, i + 1);
        int index = (int)lua_tointeger(L, -1);
        indices[i] = index > 0 ? index - 1 : index;
    }
    lua_pop(L, 1);
    return indices;
}

static void read_timeline(Reader *reader, FmPassage *passage, int children)
{
    lua_State *L = reader->L;
    int count;
    passage->order = read_indices(reader, "order", &count);
    passage->sync_count = open_list(reader, "syncs");
    passage->syncs = KEEP(reader, FmCue, passage->sync_count);
    for (int i = 0; i < passage->sync_count; i++, lua_pop(L, 1)) {
        lua_rawgeti(L, -1, i + 1);
        passage->syncs[i] = read_cue(reader);
        passage->syncs[i].where.line = fm_lua_int(L, -1, "line", 0);
    }
    lua_pop(L, 1);
    const int *grids = read_indices(reader, "grids", &count);
    for (int i = 0; i < count; i++)
        passage->syncs[i].grid = grids[i];
    passage->places = KEEP(reader, FmPlace, children);
    open_list(reader, "places");
    for (int i = 0; i < children; i++, lua_pop(L, 1)) {
        FmPlace *place = &passage->places[i];
        lua_rawgeti(L, -1, i + 1);
        *place = (FmPlace){.from = fm_lua_int(L, -1, "from", 0) - 1,
                           .to = fm_lua_int(L, -1, "to", 0) - 1};
        place->after = read_indices(reader, "after", &place->after_count);
    }
    lua_pop(L, 1);
}

static void read_points(Reader *reader, FmPassage *passage)
{
    static const char *const bends[] = {"linear", "exp", "step", "power", NULL};
    lua_State *L = reader->L;
    passage->point_count = open_list(reader, "points");
    passage->points = passage->point_count ? KEEP(reader, FmPoint, passage->point_count) : NULL;
    for (int i = 0; i < passage->point_count; i++, lua_pop(L, 2)) {
        lua_rawgeti(L, -1, i + 1);
        lua_getfield(L, -1, "time");
        passage->points[i] = (FmPoint){fm_lua_span(L, -1), fm_lua_number(L, -2, "value", 0),
                                       (FmBend)fm_lua_option(L, -2, "bend", bends),
                                       fm_lua_number(L, -2, "power", 1)};
    }
    lua_pop(L, 1);
}

static void read_exits(Reader *reader, FmPassage *passage)
{
    lua_State *L = reader->L;
    passage->exit_count = open_list(reader, "exits");
    passage->exits = passage->exit_count ? KEEP(reader, FmSignal *, passage->exit_count) : NULL;
    for (int i = 0; i < passage->exit_count; i++, lua_pop(L, 1)) {
        lua_rawgeti(L, -1, i + 1);
        passage->exits[i] = luaL_checkudata(L, -1, FM_SIGNAL_TYPE);
    }
    lua_pop(L, 1);
}

static void read_steps(Reader *reader, FmPassage *passage)
{
    lua_State *L = reader->L;
    luaL_checkstack(L, 16, NULL);
    passage->deed_count = open_list(reader, "deeds");
    passage->deeds = KEEP(reader, FmDeed, passage->deed_count);
    for (int i = 0, list = lua_gettop(L); i < passage->deed_count; i++, lua_settop(L, list)) {
        FmDeed *deed = &passage->deeds[i];
        lua_rawgeti(L, list, i + 1);
        deed->value = read_value(L);
        deed->kind = deed->value.kind == FM_NOTHING ? FM_DEED_WAIT : FM_DEED_SET;
        if (lua_getfield(L, -1, "note") != LUA_TTABLE)
            continue;
        for (int field = 1; field <= 7; field++)
            lua_rawgeti(L, list + 2, field);
        fm_lua_note(L, list + 3, deed);
    }
    lua_pop(L, 1);
    passage->duration_count = open_list(reader, "durations");
    passage->durations = KEEP(reader, FmSpan, passage->duration_count);
    for (int i = 0; i < passage->duration_count; i++, lua_pop(L, 1)) {
        lua_rawgeti(L, -1, i + 1);
        passage->durations[i] = fm_lua_span(L, -1);
    }
    lua_pop(L, 1);
}

FmPassage *fm_lua_passage(lua_State *L, int props, int children)
{
    luaL_argcheck(L, children >= 0 && lua_getfield(L, props, "passage") == LUA_TTABLE, props,
                  "not a passage");
    Reader reader = {L, props};
    FmPassage *passage = KEEP(&reader, FmPassage, 1);
    passage->form = (FmForm)fm_lua_option(L, -1, "form", fm_form_names);
    passage->is_stream = fm_lua_flag(L, -1, "is_stream");
    passage->never_pads = fm_lua_flag(L, -1, "never_pads");
    for (int i = 0; i < FM_TIMES; i++)
        passage->times[i] = read_span(&reader, fm_time_names[i]);
    passage->end = read_cue(&reader);
    passage->condition = read_formula(&reader, "condition");
    passage->again = read_formula(&reader, "again");
    passage->loop_times = (int64_t)fm_lua_number(L, -1, "times", -1);
    passage->target = read_target(&reader, "target");
    passage->source = read_target(&reader, "source");
    passage->start_date = read_target(&reader, "start_date");
    passage->stop_date = read_target(&reader, "stop_date");
    passage->source_signal = fm_lua_signal(L, -1, "source");
    passage->value = read_value(L);
    passage->starts_afresh = fm_lua_flag(L, -1, "starts_afresh");
    if (passage->form == FM_FORM_SEQUENCER)
        read_steps(&reader, passage);
    read_points(&reader, passage);
    read_exits(&reader, passage);
    if (passage->form == FM_FORM_TIMELINE)
        read_timeline(&reader, passage, children);
    lua_pop(L, 1);
    return passage;
}
