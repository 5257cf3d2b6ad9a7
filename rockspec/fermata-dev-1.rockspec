rockspec_format = "3.0"
package = "fermata"
version = "dev-1"

-- In a checkout, `luarocks make` needs no URL. To build from a repository, put its URL here.
source = { url = "git+file://." }

description = {
  summary = "Interactive music scores in Lua, played exact to the sample",
  detailed = [[
    A passage can wait for a pedal, branch on a sensor, loop until told, and still join the next
    one on the exact frame. Scores are Lua scripts; an engine in C renders or plays them.]],
  license = "GPL-3.0-or-later",
  labels = { "audio", "music" },
}

supported_platforms = { "linux" }

dependencies = { "lua >= 5.4, < 5.5", "lpeg >= 1.0", "argparse >= 0.7" }

external_dependencies = {
  PORTAUDIO = { header = "portaudio.h", library = "portaudio" },
  FFTW = { header = "fftw3.h", library = "fftw3f" },
  SNDFILE = { header = "sndfile.h", library = "sndfile" },
  MPG123 = { library = "mpg123" }, -- Debian keeps its header where LuaRocks does not look
  SOXR = { header = "soxr.h", library = "soxr" },
}

build = {
  type = "make",
  build_target = "module",
  install_target = "install-module install-operator-header",
  variables = {
    BUILD = "build/rock",
    CFLAGS = "$(CFLAGS)",
    CPPFLAGS = "-I$(PORTAUDIO_INCDIR) -I$(FFTW_INCDIR) -I$(SNDFILE_INCDIR) -I$(SOXR_INCDIR)",
    LDFLAGS = "-L$(PORTAUDIO_LIBDIR) -L$(FFTW_LIBDIR) -L$(SNDFILE_LIBDIR) -L$(MPG123_LIBDIR) -L$(SOXR_LIBDIR)",
    LIBFLAG = "$(LIBFLAG)",
    LUA_INCDIR = "$(LUA_INCDIR)",
    INCLUDEDIR = "$(PREFIX)/include",
    LIBDIR = "$(LIBDIR)",
    LUADIR = "$(LUADIR)",
  },
  install = { bin = { fermata = "lua/fermata/cli/main.lua" } },
  copy_directories = { "docs" },
}

test = { type = "command", command = "make test" }
