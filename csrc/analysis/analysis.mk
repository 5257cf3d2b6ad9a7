# Lists the operators, installs the plug-in header, and archives what a host without Lua needs.

INCLUDEDIR ?= $(PREFIX)/include
ANALYSIS_SOURCES := $(filter csrc/analysis/% csrc/base/% csrc/dsp/fft.c,$(SOURCES))

$(BUILD)/include/operator_list.h: $(SOURCES)
	@$(call list,'s/^FM_OPERATOR(\(\w+\)).*/FM_LISTED_OPERATOR\1/p')

$(BUILD)/objects/1/analysis/registry.o $(BUILD)/objects/1/analysis/parallel.o: | $(BUILD)/include/operator_list.h

$(BUILD)/lib/libfermata-analysis.a: $(ANALYSIS_SOURCES:csrc/%.c=$(BUILD)/objects/1/%.o) \
		$(WIDTHS:%=$(BUILD)/objects/%/analysis/kernels.o)
	@mkdir -p $(@D) && rm -f $@ && $(AR) qcs $@ $^

built: $(BUILD)/lib/libfermata-analysis.a

.PHONY: install-operator-header
install: install-operator-header
install-operator-header:
	@install -D -m 644 csrc/analysis/operator.h "$(DESTDIR)$(INCLUDEDIR)/fermata/operator.h"

.PHONY: operator-reference
reference: operator-reference
operator-reference: all
	@LUA_PATH='lua/?.lua;lua/?/init.lua;;' LUA_CPATH='$(BUILD)/lib/?.so;;' \
		$(LUA) -e 'io.write(require("fermata.analysis.reference").page())' > docs/analysis-operators.md
