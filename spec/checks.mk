# Specs, sanitizers, linters and benchmarks. SPECS narrows a run: make test SPECS=spec/units

BUSTED = FERMATA_BUILD=$(BUILD) FERMATA_SHARED=$(abspath $(SHARED)) $(LUA) /usr/bin/busted -o plainTerminal
RUN_SPECS = $(if $(SPECS),,spec/run $(JOBS)) env $(BUSTED)
STYLUA := build/tools/node_modules/.bin/stylua
C_FILES = $(shell find csrc spec examples -name '*.[ch]')
LUA_FILES = $(shell find lua spec scores examples -name '*.lua' ! -path 'spec/bench/*/fermata.lua')

test:
	@$(SETUP) build test
	@$(MAKE) -s -j$(JOBS) built $(BUILD)/lib/audit.so
	@$(RUN_SPECS) $(SPECS)

conformance:
	@$(SETUP) build test
	@$(MAKE) -j$(JOBS) built
	@$(RUN_SPECS) --run conformance $(SPECS)

$(BUILD)/lib/audit.so: spec/support/audit.c
	@mkdir -p $(@D)
	@$(CC) $(C_LANGUAGE) $(C_WARNINGS) -O1 -fPIC -shared $< -ldl -o $@

# A sanitizer has to be in the interpreter itself. Preloaded, it would also get into every shell.
$(BUILD)/lua: spec/support/interpreter.c
	@mkdir -p $(@D)
	@$(CC) $(C_LANGUAGE) $(C_WARNINGS) $(SANITIZE) $< -Wl,--no-as-needed -llua5.4 -lm -l:libstdc++.so.6 -o $@

sanitize: sanitize-address sanitize-thread

SANITIZE_address := -O1 -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
SANITIZE_thread := -O1 -fsanitize=thread

sanitize-%:
	@$(SETUP) build test
	@$(MAKE) -j$(JOBS) BUILD=build/$* LUA=$(CURDIR)/build/$*/lua SANITIZE="$(SANITIZE_$*)" built build/$*/lua
	@$(MAKE) BUILD=build/$* LUA=$(CURDIR)/build/$*/lua sanitized-$*

# Without setarch, GCC 12's sanitizers can fail to start under a kernel that randomises more bits.
sanitized-%:
	@TSAN_OPTIONS=halt_on_error=1 UBSAN_OPTIONS=print_stacktrace=1 ASAN_OPTIONS=allocator_may_return_null=1 \
		$$(setarch -R true 2> /dev/null && echo setarch -R) $(RUN_SPECS) --run $* $(SPECS)

# Under ASan and UBSan: FUZZ_SCORES random scores, and each other fuzzer for FUZZ_SECONDS.
# FUZZ names some: make fuzz FUZZ=api,cues FUZZ_SECONDS=600; make fuzz FUZZ=scores FUZZ_SCORES=100
FUZZ_SECONDS ?= 60
FUZZ_SCORES ?= 2000
.PHONY: fuzz
fuzz:
	@FERMATA_FUZZ_SECONDS=$(FUZZ_SECONDS) FERMATA_FUZZ_SEED=$(FUZZ_SEED) FERMATA_FUZZ_SCORES=$(FUZZ_SCORES) \
		FERMATA_JOBS=$(JOBS) nice $(MAKE) sanitize-address \
		SPECS="spec/fuzz/fuzz_spec.lua spec/fuzz/scores_spec.lua $(if $(FUZZ),--tags=$(FUZZ))"

$(STYLUA):
	@echo "Installing: StyLua, from npm"
	@npm install --silent --ignore-scripts --no-save --prefix build/tools @johnnymorganz/stylua-bin@2.5.2

lint:
	@$(SETUP) build lint
	@$(MAKE) -s -j$(JOBS) built $(STYLUA)
	@$(MAKE) -s -k -j$(JOBS) $(SOURCES:csrc/%.c=$(BUILD)/tidy/%)
	@sh .ci/floors
	@clang-format --dry-run --Werror $(C_FILES)
	@$(STYLUA) --check $(LUA_FILES)
	@FERMATA_NAMES="$$(LUA_PATH='lua/?.lua;lua/?/init.lua;;' LUA_CPATH='$(BUILD)/lib/?.so;;' $(LUA) -e \
		'for name in pairs(require "fermata") do print(name) end')" luacheck -q --no-color lua spec scores examples
	@if command -v lua-language-server > /dev/null; then lua-language-server --check . --checklevel=Warning; \
	else echo "lua-language-server is not installed, so Lua's type annotations were not checked."; fi

# The analyser's usual budget of paths would take ten times as long.
$(BUILD)/tidy/%: $(BUILD)/objects/1/%.o .clang-tidy
	@mkdir -p $(@D)
	@clang-tidy --quiet csrc/$*.c -- $(C_LANGUAGE) -Xclang -analyzer-config -Xclang max-nodes=20000 \
		-DFM_LANES=$(if $(filter csrc/$*.c,$(LANE_SOURCES)),4,1) > $@.log 2>&1 || { grep -A 2 error: $@.log; false; }
	@touch $@

format: $(STYLUA)
	@clang-format -i $(C_FILES)
	@$(STYLUA) $(LUA_FILES)

# BENCH names workloads, and leaves the probes out: make bench BENCH="sines1000 subtractive"
bench:
	@$(SETUP) build bench
	@$(MAKE) -j$(JOBS) built
	@PATH="$(abspath $(BUILD))/bin:$$PATH" spec/bench/run --keep $(BUILD)/bench $(BENCH)
	@missed= && for probe in $(if $(BENCH),,$(wildcard spec/bench/probes/*)); do \
		echo && PATH="$(abspath $(BUILD))/bin:$$PATH" LUA_PATH='./?.lua;lua/?.lua;lua/?/init.lua;;' \
		LUA_CPATH='$(BUILD)/lib/?.so;;' FERMATA_SHARED=$(abspath $(SHARED)) $$probe < /dev/null || missed="$$missed $$probe"; done; \
		[ -z "$$missed" ] || { echo "These missed their limits:$$missed"; false; }
