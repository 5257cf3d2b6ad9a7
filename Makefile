# make            build build/bin/fermata        make demo     set up, build, and render a piece
# make test       set up, build, run the specs   make deps     install what is missing
# make lint       check format and style         make bench    time fermata and its peers
# make sanitize   specs under ASan, UBSan, TSan  make install  into PREFIX
# make fuzz       random scores and damaged files, under ASan and UBSan
# make conformance  read the public test files in SHARED    make rock  pack the last commit as a rock

BUILD ?= build
PREFIX ?= /usr/local
LUADIR ?= $(PREFIX)/share/lua/5.4
LIBDIR ?= $(PREFIX)/lib/lua/5.4
BINDIR ?= $(PREFIX)/bin
DATADIR ?= $(PREFIX)/share
SHARED ?= ../shared
LUA ?= lua5.4
COMPILING_LUA ?= lua5.4
LUA_INCDIR ?= /usr/include/lua5.4
CFLAGS ?= -g1
LIBFLAG ?= -shared
JOBS ?= $(shell nproc 2>/dev/null || echo 2)

MAKEFLAGS += --no-print-directory
SETUP := sh .ci/setup
MODULE := $(BUILD)/lib/fermata/core.so
COMMAND := $(BUILD)/bin/fermata

.PHONY: all built module deps demo test specs sanitize conformance lint format bench install install-module install-manual rock clean
.DELETE_ON_ERROR:

all:
	@$(SETUP) build
	@$(MAKE) -j$(JOBS) built

deps:
	@$(SETUP) build test

include csrc/build.mk
include spec/checks.mk

built: $(MODULE) $(COMMAND) $(BUILD)/lib/compiled
	@:

# For LuaRocks, which installs no Debian package.
module:
	@$(MAKE) -j$(JOBS) $(MODULE)

# $(call launcher,LUA FOLDER,C FOLDER)
launcher = printf '%s\n' '\#!/usr/bin/env $(LUA)' \
	'package.path = [[$(2)/fermata/compiled/?.luac;$(2)/fermata/compiled/?/init.luac;$(1)/?.lua;$(1)/?/init.lua;]] .. package.path' \
	'package.cpath = [[$(2)/?.so;]] .. package.cpath' && tail -n +2 lua/fermata/cli/main.lua

# Compiling its Lua would be a third of the command's start-up. $(call precompile,LUA FOLDER,C FOLDER)
precompile = into="$(2)/fermata/compiled" && rm -rf "$$into" && cd lua && \
	find fermata -type d | sed "s|^|$$into/|" | xargs -d '\n' mkdir -p && \
	find fermata -name '*.lua' ! -name main.lua | FROM="$(1)" INTO="$$into" $(COMPILING_LUA) -e 'for name in io.lines() do \
		local source <close> = io.open(name) local compiled <close> = io.open(os.getenv "INTO" .. "/" .. name .. "c", "wb") \
		compiled:write(string.dump(assert(load(source:read "a", "@" .. os.getenv "FROM" .. "/" .. name)))) end'

$(BUILD)/lib/compiled: $(shell find lua/fermata -name '*.lua' -o -type d) Makefile
	@$(call precompile,$(CURDIR)/lua,$(abspath $(BUILD))/lib)
	@touch $@

$(COMMAND): lua/fermata/cli/main.lua Makefile
	@mkdir -p $(@D)
	@{ $(call launcher,$(CURDIR)/lua,$(abspath $(BUILD))/lib); } > $@ && chmod +x $@

demo:
	@$(SETUP) build demo
	@$(MAKE) -j$(JOBS) built
	$(COMMAND) render scores/threshold.lua --cues scores/threshold.cues -o $(BUILD)/threshold.wav
	@if $(COMMAND) devices | grep -q '^ *[0-9]* \*'; then \
		$(COMMAND) play scores/threshold.lua --cues scores/threshold.cues || echo "Listen to $(BUILD)/threshold.wav instead."; \
	else echo "There is no sound card here, so listen to $(BUILD)/threshold.wav."; fi

install-module:
	@install -D -m 755 $(MODULE) "$(DESTDIR)$(LIBDIR)/fermata/core.so"
	@cd lua && find fermata -type f -exec install -D -m 644 {} "$(DESTDIR)$(LUADIR)/{}" \;

# $(call install_help,OPTIONS OF fermata help,PATH IN DATADIR)
install_help = mkdir -p "$(DESTDIR)$(DATADIR)/$(dir $(2))" && $(COMMAND) help $(1) > "$(DESTDIR)$(DATADIR)/$(2)"

install-manual:
	@$(call install_help,--man,man/man1/fermata.1)
	@$(call install_help,--completion bash,bash-completion/completions/fermata)
	@$(call install_help,--completion zsh,zsh/site-functions/_fermata)
	@$(call install_help,--completion fish,fish/vendor_completions.d/fermata.fish)
	@find README.md LICENSE docs examples scores -type f -exec install -D -m 644 {} "$(DESTDIR)$(DATADIR)/doc/fermata/{}" \;

install: all
	@$(MAKE) install-module install-manual
	@$(call precompile,$(LUADIR),$(abspath $(DESTDIR)$(LIBDIR)))
	@mkdir -p "$(DESTDIR)$(BINDIR)"
	@{ $(call launcher,$(LUADIR),$(LIBDIR)); } > "$(DESTDIR)$(BINDIR)/fermata" && chmod +x "$(DESTDIR)$(BINDIR)/fermata"
	@echo "Installed $(DESTDIR)$(BINDIR)/fermata"

RELEASE = fermata-$(shell cut -d '"' -f 2 lua/fermata/version.lua)
ROCK = $(BUILD)/$(RELEASE)-1.src.rock

# `luarocks pack` would need the archive at a URL. A source rock is a zip of it and the rockspec.
rock:
	@$(SETUP) rock
	@mkdir -p $(BUILD) && git archive --prefix=$(RELEASE)/ -o $(BUILD)/$(RELEASE).tar.gz HEAD
	@rm -f $(ROCK) && zip -qj $(ROCK) rockspec/$(RELEASE)-1.rockspec $(BUILD)/$(RELEASE).tar.gz
	@echo "Packed $(ROCK)"

clean:
	rm -rf $(BUILD)
