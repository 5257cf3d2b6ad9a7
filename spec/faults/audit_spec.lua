local shell = require "spec.support.shell"
local support = require "spec.faults.support"

--- Plays a plug-in that runs `code` once on the audio thread; returns the calls that the audit names, and the output.
local function audited(code, flags)
  local folder <close> = shell.folder { ["s.lua"] = 'return Ladspa "misbehaving"' }
  local locals = "char b[64]; volatile int n = 1, mode = O_RDONLY; volatile long r; struct timespec t = {0, 1};"
  local prefix = support.misbehaving(folder, { RUN = ("if (runs == 3) { %s %s }"):format(locals, code) }, flags)
  local output, status = folder:fermata(
    "play s.lua --device null --duration 0.05",
    ("%s LD_PRELOAD='%s/lib/audit.so'"):format(prefix, shell.BUILD)
  )
  assert.are.equal(0, status, output)
  return assert(output:match "audit: %d+ pulls, %d+ violations:?([^\n]*)", output) .. " ", output
end

local function catches(calls, code, flags)
  local named, output = audited(code, flags)
  for call in calls:gmatch "%S+" do
    assert(named:find(" " .. call .. " ", 1, true), ("%s is missing from:\n%s"):format(call, output))
  end
  return output
end

describe("the audit of the audio thread #unsanitized", function()
  local PRINTS = [[printf("%d %.2f %s %d %d %d %d %d\n", n, 0.25, "x", 2, 3, 4, 5, 6); fprintf(stderr, "%d", n);
    dprintf(2, "%d", n);]]
  local READS = [[int d = open("s.lua", mode); r = read(d, b, n); r = pread(d, b, n, 0); close(d);
    FILE *f = fopen("s.lua", "r"); r = fread(b, 1, n, f); r = !fgets(b, n + 1, f); fclose(f);]]
  local POLLS = "struct pollfd p[1] = {{-1}}; poll(p, n, 0); ppoll(p, n, &t, 0);"
  local MAPS = "munmap(mmap(0, 4096, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0), 4096);"

  it("passes a plug-in that only computes", function()
    assert.matches(" 0 violations\n", (select(2, audited 'snprintf(b, sizeof b, "%d", n);')))
  end)

  it("catches allocating and locking", function()
    local code = "free(malloc(n)); pthread_mutex_t m = PTHREAD_MUTEX_INITIALIZER; pthread_mutex_lock(&m);"
    catches("malloc free pthread_mutex_lock", code, "-fno-builtin")
  end)

  it("catches printing, and leaves its arguments as they were", function()
    local code = PRINTS
      .. [[puts("a"); putchar('b'); fputs("c", stderr); fwrite("d", 1, 1, stdout); perror("e");
      fflush(stdout); write(2, "f", 1);]]
    local output = catches("printf fprintf dprintf puts putchar fputs fwrite perror fflush write", code, "-fno-builtin")
    assert.matches("1 0.25 x 2 3 4 5 6\n", output, 1, true)
  end)

  it("catches opening and reading files", function()
    local code = READS .. 'struct stat s; stat("s.lua", &s); close(openat(AT_FDCWD, "s.lua", mode));'
    catches("open read pread close fopen fread fgets fclose stat openat", code)
  end)

  it("catches sleeping", function()
    local code = "sleep(0); usleep(1); nanosleep(&t, 0); clock_nanosleep(CLOCK_MONOTONIC, 0, &t, 0); sched_yield();"
    catches("sleep usleep nanosleep clock_nanosleep sched_yield", code)
  end)

  it("catches polling", function()
    local code = POLLS
      .. "select(0, 0, 0, 0, &(struct timeval){0}); pselect(0, 0, 0, 0, &t, 0); epoll_wait(-1, 0, 1, 0);"
    catches("poll ppoll select pselect epoll_wait", code)
  end)

  it("catches mapping", function()
    catches("mmap munmap mlock", MAPS .. "mlock(b, 1);")
  end)

  it("catches the names that large files and fortified headers give them", function()
    catches("open64 pread64 fopen64 mmap64", READS .. MAPS, "-U_FORTIFY_SOURCE -D_FILE_OFFSET_BITS=64")
    catches(
      "__printf_chk __fprintf_chk __dprintf_chk __open_2 __read_chk __pread_chk __fread_chk __fgets_chk __poll_chk",
      PRINTS .. READS .. POLLS,
      "-O2 -U_FORTIFY_SOURCE -D_FORTIFY_SOURCE=2"
    )
  end)
end)
