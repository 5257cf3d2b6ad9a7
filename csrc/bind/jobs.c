/* Jobs in processes of their own, each with a number that tells its parent how far it is. For
 * commands that have started no thread. */
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/cpu.h"
#include "bind/bind.h"
#include "io/interrupt.h"

#define JOB_TYPE "fermata.Job"

typedef struct {
    pid_t id; /* 0 in the job itself, and once it has ended */
    _Atomic double *progress;
} Job;

/* fork_job(): the job, and whether this is its own process. */
static int fork_job(lua_State *L)
{
    Job *job = lua_newuserdatauv(L, sizeof *job, 0);
    *job = (Job){0};
    luaL_setmetatable(L, JOB_TYPE);
    void *shared = mmap(NULL, sizeof *job->progress, PROT_READ | PROT_WRITE,
                        MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    job->progress = shared == MAP_FAILED ? NULL : shared;
    fflush(NULL);
    const pid_t id = job->progress ? fork() : -1;
    if (id < 0)
        return luaL_error(L, "cannot start a job: %s", strerror(errno));
    if (!id)
        fm_interrupt_follow_parent();
    job->id = id;
    lua_pushboolean(L, !id);
    return 2;
}

/* progress([fraction]) */
static int progress(lua_State *L)
{
    const Job *job = luaL_checkudata(L, 1, JOB_TYPE);
    if (job->progress && lua_isnumber(L, 2))
        *job->progress = lua_tonumber(L, 2);
    lua_pushnumber(L, job->progress ? *job->progress : 1);
    return 1;
}

/* status(): nothing while it runs; then, once, its exit status, or 128 plus a signal. */
static int status(lua_State *L)
{
    Job *job = luaL_checkudata(L, 1, JOB_TYPE);
    int how = 0;
    if (!job->id || !waitpid(job->id, &how, WNOHANG))
        return 0;
    job->id = 0;
    lua_pushinteger(L, WIFEXITED(how) ? WEXITSTATUS(how) : 128 + WTERMSIG(how));
    return 1;
}

/* exit(status): ends the job's own process, leaving alone what it shares with its parent. */
static int leave(lua_State *L)
{
    _exit((int)luaL_checkinteger(L, 2));
}

static int close_job(lua_State *L)
{
    Job *job = luaL_checkudata(L, 1, JOB_TYPE);
    for (int tries = 0; job->id && !waitpid(job->id, NULL, WNOHANG); tries++) {
        kill(job->id, tries < 100 ? SIGTERM : SIGKILL); /* first it may clear up */
        fm_sleep(0.002);
    }
    if (job->progress)
        munmap((void *)job->progress, sizeof *job->progress);
    *job = (Job){0};
    return 0;
}

FM_BINDING(jobs)
{
    static const luaL_Reg methods[] = {{"progress", progress}, {"status", status},  {"exit", leave},
                                       {"close", close_job},   {"__gc", close_job}, {NULL, NULL}};
    lua_pushcfunction(L, fork_job);
    lua_setfield(L, -2, "fork_job");
    luaL_newmetatable(L, JOB_TYPE);
    luaL_setfuncs(L, methods, 0);
    lua_pushvalue(L, -1);
    lua_setfield(L, -2, "__index");
    lua_pop(L, 1);
}
