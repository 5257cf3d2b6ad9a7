/* A graph that runs on the control thread. Each call that feeds it returns what came out, as a
 * batch. Its user value is the table of its Lua operators' handlers. */
#include "bind/analysis.h"

#include <stdlib.h>

#include "base/cpu.h"
#include "io/sound_file.h"
#include "io/sound_reader.h"

#define SOUND_TYPE "fermata.AnalysedSound"

enum { CHUNK = 4096 }; /* frames of sound a call, which bounds the size of a batch */

typedef struct {
    FmAnalysis *analysis;
    FmBatch batch;
    bool busy;
} Graph;

typedef struct {
    FmSoundReader *reader;
    int width;
    float *interleaved; /* its user value */
} Sound;

typedef struct {
    Graph *graph;
    FmScripting scripting;
    uint64_t float_mode;
} Work;

static Graph *graph_at(lua_State *L, int index)
{
    Graph *graph = luaL_checkudata(L, index, FM_ANALYSIS_TYPE);
    if (graph->busy)
        fm_lua_fail(L, "Analysis: an operator cannot feed or change the stream that it is part of");
    luaL_argcheck(L, graph->analysis, index, "the graph is closed");
    return graph;
}

/* Nothing may raise until end_work. */
static void begin_work(lua_State *L, int index, Work *work)
{
    work->graph = lua_touserdata(L, index);
    lua_getiuservalue(L, index, 1);
    lua_pushliteral(L, "Analysis: too many operators in Lua");
    work->scripting = (FmScripting){L, lua_gettop(L) - 1, .problem = lua_gettop(L)};
    fm_scripting_enter(&work->scripting);
    work->graph->busy = true;
    work->float_mode = fm_flush_denormals();
}

static int end_work(lua_State *L, Work *work)
{
    fm_restore_denormals(work->float_mode);
    work->graph->busy = false;
    fm_scripting_leave(&work->scripting);
    lua_settop(L, work->scripting.problem);
    return work->scripting.failed ? lua_error(L) : fm_lua_push_batch(L, &work->graph->batch);
}

static void collect(void *context, double time, const float *values, int rows)
{
    Graph *graph = context;
    const int columns = fm_analysis_output(graph->analysis)->columns;
    fm_batch_add(&graph->batch, &(FmRecord){time, 0, rows, rows * columns}, values);
}

/* open_analysis(elements, input, handlers): the graph, its output and its warnings; or nil, and why
 * not. */
static int open_analysis(lua_State *L)
{
    int count;
    const FmElement *elements = fm_lua_elements(L, 1, &count);
    const FmAttributes input = fm_lua_attributes(L, 2);
    lua_settop(L, 3);
    Graph *graph = lua_newuserdatauv(L, sizeof *graph, 1);
    *graph = (Graph){0};
    luaL_setmetatable(L, FM_ANALYSIS_TYPE);
    lua_pushvalue(L, 3);
    lua_setiuservalue(L, 4, 1);
    FmError error = {0};
    Work work;
    begin_work(L, 4, &work);
    graph->analysis = fm_analysis_open(elements, count, &input, &error);
    end_work(L, &work);
    lua_settop(L, 4);
    if (!graph->analysis) {
        lua_pushnil(L);
        lua_pushstring(L, error.message);
        return 2;
    }
    fm_analysis_connect(graph->analysis, collect, graph);
    return 1 + fm_lua_push_outcome(L, graph->analysis);
}

static int close_graph(lua_State *L)
{
    Graph *graph = luaL_checkudata(L, 1, FM_ANALYSIS_TYPE);
    if (graph->busy)
        return 0;
    fm_analysis_close(graph->analysis);
    free(graph->batch.bytes);
    *graph = (Graph){0};
    return 0;
}

/* feed(batch) */
static int feed(lua_State *L)
{
    FmAnalysis *analysis = graph_at(L, 1)->analysis;
    size_t size;
    const char *at = luaL_checklstring(L, 2, &size), *end = at + size;
    FmRecord record;
    Work work;
    begin_work(L, 1, &work);
    for (const float *values; (values = fm_batch_next(&at, end, &record));)
        if (fm_record_fits(&record, fm_analysis_input(analysis)))
            fm_analysis_frame(analysis, record.time, values, record.rows);
    return end_work(L, &work);
}

/* Returns the batch, and the count. */
static int feed_mono(lua_State *L, const float *samples, int64_t index, int count)
{
    FmAnalysis *analysis = graph_at(L, 1)->analysis;
    luaL_argcheck(L, fm_frame_size(fm_analysis_input(analysis)) == 1, 1, "it does not take sound");
    Work work;
    begin_work(L, 1, &work);
    if (count)
        fm_analysis_frames(analysis, &(FmFrames){0, index, count, samples});
    end_work(L, &work);
    lua_pushinteger(L, count);
    return 2;
}

/* read(sound or samples, index): analyses the next part, mixed to mono. */
static int read_sound(lua_State *L)
{
    const int64_t index = luaL_checkinteger(L, 3);
    Sound *sound = luaL_testudata(L, 2, SOUND_TYPE);
    FmSamples *samples = sound ? NULL : fm_lua_samples(L, 2);
    FmError error;
    luaL_argcheck(L, index >= 0 && (samples || sound->reader), 2, "it cannot be read");
    if (samples && !fm_samples_fetch(samples, &error))
        return fm_lua_fail(L, error.message);
    const int width = sound ? sound->width : samples->width;
    const int count = (int)(sound ? fm_reader_read(sound->reader, sound->interleaved, CHUNK)
                                  : FM_MAX(FM_MIN(samples->frames - index, CHUNK), 0));
    if (width == 1 && count)
        return feed_mono(L, sound ? sound->interleaved : samples->channels[0] + index, index,
                         count);
    float mono[CHUNK];
    for (int i = 0; i < count; i++) {
        float sum = 0;
        for (int c = 0; c < width; c++)
            sum += sound ? sound->interleaved[i * width + c] : samples->channels[c][index + i];
        mono[i] = sum / (float)width;
    }
    return feed_mono(L, mono, index, count);
}

/* boundary(starts, time, id) */
static int boundary(lua_State *L)
{
    FmAnalysis *analysis = graph_at(L, 1)->analysis;
    const double time = luaL_checknumber(L, 3);
    const FmBoundary given = {lua_toboolean(L, 2) ? FM_SEGMENT_START : FM_SEGMENT_END, time, time,
                              .id = luaL_checkinteger(L, 4)};
    Work work;
    begin_work(L, 1, &work);
    fm_analysis_boundary(analysis, given);
    return end_work(L, &work);
}

static int finish(lua_State *L)
{
    FmAnalysis *analysis = graph_at(L, 1)->analysis;
    const double end = luaL_checknumber(L, 2);
    Work work;
    begin_work(L, 1, &work);
    fm_analysis_finish(analysis, end);
    return end_work(L, &work);
}

static int reset(lua_State *L)
{
    FmAnalysis *analysis = graph_at(L, 1)->analysis;
    Work work;
    begin_work(L, 1, &work);
    fm_analysis_reset(analysis);
    return end_work(L, &work);
}

/* set(element, option, number), both counted from 0. */
static int set(lua_State *L)
{
    lua_pushboolean(L, fm_analysis_set(graph_at(L, 1)->analysis, (int)luaL_checkinteger(L, 2),
                                       (int)luaL_checkinteger(L, 3), luaL_checknumber(L, 4)));
    return 1;
}

/* carry_over(old, changed) */
static int carry_over(lua_State *L)
{
    Graph *fresh = graph_at(L, 1);
    fm_analysis_carry_over(fresh->analysis, graph_at(L, 2)->analysis, (int)luaL_checkinteger(L, 3));
    fm_analysis_connect(fresh->analysis, collect, fresh);
    return 0;
}

static int close_sound(lua_State *L)
{
    Sound *sound = luaL_checkudata(L, 1, SOUND_TYPE);
    fm_reader_close(sound->reader);
    sound->reader = NULL;
    return 0;
}

/* analysed_sound(path): something for `read`, its rate and its frames; or nil, and why not. */
static int analysed_sound(lua_State *L)
{
    const char *path = luaL_checkstring(L, 1);
    Sound *sound = lua_newuserdatauv(L, sizeof *sound, 1);
    *sound = (Sound){0};
    luaL_setmetatable(L, SOUND_TYPE);
    FmError error;
    sound->reader = fm_reader_open(path, NULL, &error);
    if (!sound->reader) {
        lua_pushnil(L);
        lua_pushstring(L, error.message);
        return 2;
    }
    const FmSoundShape shape = fm_reader_layout(sound->reader)->shape;
    sound->width = shape.width;
    sound->interleaved = lua_newuserdatauv(L, (size_t)shape.width * CHUNK * sizeof(float), 0);
    lua_setiuservalue(L, -2, 1);
    lua_pushinteger(L, shape.rate);
    lua_pushinteger(L, shape.frames);
    return 3;
}

/* sound_warning(sound): what was irregular in the part that has been read; it may be empty. */
static int sound_warning(lua_State *L)
{
    const Sound *sound = luaL_checkudata(L, 1, SOUND_TYPE);
    FmError warning;
    luaL_argcheck(L, sound->reader, 1, "it is closed");
    fm_reader_warning(sound->reader, &warning);
    lua_pushstring(L, warning.message);
    return 1;
}

FM_BINDING(analysis)
{
    static const luaL_Reg functions[] = {{"open_analysis", open_analysis},
                                         {"analysed_sound", analysed_sound},
                                         {"sound_warning", sound_warning},
                                         {NULL, NULL}};
    static const luaL_Reg methods[] = {{"feed", feed},
                                       {"read", read_sound},
                                       {"boundary", boundary},
                                       {"finish", finish},
                                       {"reset", reset},
                                       {"set", set},
                                       {"carry_over", carry_over},
                                       {"close", close_graph},
                                       {"__gc", close_graph},
                                       {NULL, NULL}};
    static const luaL_Reg closing[] = {
        {"__gc", close_sound}, {"__close", close_sound}, {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
    luaL_newmetatable(L, FM_ANALYSIS_TYPE);
    luaL_setfuncs(L, methods, 0);
    lua_pushvalue(L, -1);
    lua_setfield(L, -2, "__index");
    luaL_newmetatable(L, SOUND_TYPE);
    luaL_setfuncs(L, closing, 0);
    lua_pop(L, 2);
}
