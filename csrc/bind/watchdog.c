/* Ends a task that computes for too long without waiting. A hook that counted instructions would
 * halve Lua's speed, so a timer on the thread's CPU time sets one only when it is needed, as lua.c
 * does for Ctrl-C. */
#include <signal.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#include "bind/bind.h"

#define WATCHDOG_TYPE "fermata.Watchdog"
#define WATCHDOG_SIGNAL (SIGRTMIN + 7)

enum { TICKS_A_SECOND = 10 };

typedef struct {
    timer_t timer;
    bool running;
    int limit;                   /* ticks */
    lua_State *volatile watched; /* the coroutine that is being resumed */
    volatile sig_atomic_t ticks;
} Watchdog;

static _Thread_local Watchdog *on_duty; /* while a task runs */

static void interrupt(lua_State *L, lua_Debug *frame)
{
    (void)frame;
    const FmWhere where = fm_lua_running_line(L);
    if (!where.file)
        return;
    lua_pushfstring(L,
                    "%s:%d: this task computed for too long without a wait, and was ended; is it "
                    "an endless loop?",
                    where.file, where.line);
    /* A coroutine that is suspended for good is beyond the reach of any pcall inside it. */
    if (!lua_isyieldable(L))
        lua_error(L);
    lua_rawsetp(L, LUA_REGISTRYINDEX, L);
    lua_yield(L, 0);
}

static void tick(int number, siginfo_t *info, void *context)
{
    (void)number, (void)context;
    Watchdog *watchdog = info->si_code == SI_TIMER ? info->si_value.sival_ptr : NULL;
    if (watchdog && watchdog->watched && ++watchdog->ticks == watchdog->limit)
        lua_sethook(watchdog->watched, interrupt, LUA_MASKCOUNT,
                    1); /* NOLINT(bugprone-signal-handler): made for this */
}

/* watchdog(seconds) */
static int new_watchdog(lua_State *L)
{
    int limit = (int)(luaL_checknumber(L, 1) * TICKS_A_SECOND);
    Watchdog *watchdog = lua_newuserdatauv(L, sizeof *watchdog, 0);
    *watchdog = (Watchdog){.limit = limit};
    luaL_setmetatable(L, WATCHDOG_TYPE);
    sigaction(WATCHDOG_SIGNAL,
              &(struct sigaction){.sa_sigaction = tick, .sa_flags = SA_SIGINFO | SA_RESTART}, NULL);
    struct sigevent event = {.sigev_notify = SIGEV_THREAD_ID,
                             .sigev_signo = WATCHDOG_SIGNAL,
                             .sigev_value.sival_ptr = watchdog};
    event._sigev_un._tid = (pid_t)syscall(SYS_gettid);
    watchdog->running = !timer_create(CLOCK_THREAD_CPUTIME_ID, &event, &watchdog->timer);
    struct timespec period = {0, 1000000000 / TICKS_A_SECOND};
    if (watchdog->running)
        timer_settime(watchdog->timer, 0, &(struct itimerspec){period, period}, NULL);
    return 1;
}

/* resume(coroutine, ...): true and what it yields or returns; or false and its error. */
static int resume(lua_State *L)
{
    Watchdog *watchdog = luaL_checkudata(L, 1, WATCHDOG_TYPE);
    lua_State *task = lua_tothread(L, 2), *outer = watchdog->watched;
    int count = lua_gettop(L) - 2, results = 0;
    luaL_argcheck(L, task && lua_checkstack(task, count), 2, "not a coroutine");
    lua_xmove(L, task, count);
    fm_lua_make_room(task);
    watchdog->ticks = 0;
    watchdog->watched = task;
    Watchdog *relieved = on_duty;
    on_duty = watchdog;
    lua_State *guarded = fm_lua_guard(L, task);
    int status = lua_resume(task, L, count, &results);
    fm_lua_guard(L, guarded);
    on_duty = relieved;
    watchdog->watched = outer;
    if (lua_gethook(task) == interrupt) {
        lua_sethook(task, NULL, 0, 0);
        lua_pushboolean(L, false);
        if (lua_rawgetp(L, LUA_REGISTRYINDEX, task) != LUA_TNIL) {
            lua_pushnil(L);
            lua_rawsetp(L, LUA_REGISTRYINDEX, task);
            return 2;
        }
    }
    results = status <= LUA_YIELD ? results : 1;
    luaL_checkstack(L, results + 1, "too many results");
    lua_pushboolean(L, status <= LUA_YIELD);
    lua_xmove(task, L, results);
    return results + 1;
}

/* A script's coroutine.resume; the real one is its upvalue. A hook is
 * set on one coroutine, so the watch has to follow; and what is overdue ends its caller too. */
static int resume_inner(lua_State *L)
{
    luaL_checktype(L, 1, LUA_TTHREAD);
    lua_State *inner = lua_tothread(L, 1), *guarded = fm_lua_guard(L, NULL);
    Watchdog *watchdog = on_duty && on_duty->watched == L ? on_duty : NULL;
    fm_lua_make_room(inner);
    lua_pushvalue(L, lua_upvalueindex(1));
    lua_pushvalue(L, 1);
    lua_rotate(L, 2, 2); /* one copy stays, so that it is not collected */
    fm_lua_guard(L, guarded ? inner : NULL);
    if (watchdog)
        watchdog->watched = inner;
    const int status = lua_pcall(L, lua_gettop(L) - 2, LUA_MULTRET, 0);
    if (watchdog)
        watchdog->watched = L;
    fm_lua_guard(L, guarded);
    if (status != LUA_OK)
        return lua_error(L);
    if (lua_gethook(inner) == interrupt) {
        lua_sethook(L, interrupt, LUA_MASKCOUNT, 1);
        luaL_checkstack(L, 1, NULL);
        lua_pushnil(L);
        lua_rawsetp(L, LUA_REGISTRYINDEX, inner);
    }
    return lua_gettop(L) - 1;
}

/* watching(coroutine.resume) */
static int make_watching(lua_State *L)
{
    lua_settop(L, 1);
    lua_pushcclosure(L, resume_inner, 1);
    return 1;
}

/* calm(): the task has waited, though it was not suspended. */
static int calm(lua_State *L)
{
    ((Watchdog *)luaL_checkudata(L, 1, WATCHDOG_TYPE))->ticks = 0;
    return 0;
}

static int stop(lua_State *L)
{
    Watchdog *watchdog = luaL_checkudata(L, 1, WATCHDOG_TYPE);
    if (watchdog->running)
        timer_delete(watchdog->timer);
    watchdog->running = false;
    return 0;
}

FM_BINDING(watchdog)
{
    static const luaL_Reg methods[] = {
        {"resume", resume}, {"calm", calm}, {"stop", stop}, {"__gc", stop}, {NULL, NULL}};
    luaL_newmetatable(L, WATCHDOG_TYPE);
    luaL_setfuncs(L, methods, 0);
    lua_pushvalue(L, -1);
    lua_setfield(L, -2, "__index");
    lua_pop(L, 1);
    lua_pushcfunction(L, new_watchdog);
    lua_setfield(L, -2, "watchdog");
    lua_pushcfunction(L, make_watching);
    lua_setfield(L, -2, "watching");
}
