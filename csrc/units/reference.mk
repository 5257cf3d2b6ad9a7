# make reference: writes docs/reference/ again, from the descriptors and the LuaCATS comments.

.PHONY: reference
reference: all
	@mkdir -p docs/reference/editor && rm -f docs/reference/*.md
	@LUA_PATH='lua/?.lua;lua/?/init.lua;;' LUA_CPATH='$(BUILD)/lib/?.so;;' \
		$(LUA) -e 'require("fermata.reference.pages").write "docs/reference"'
	@echo "Wrote docs/reference"
