# Builds the C module. Every .c file under csrc/ is part of it, and one that defines lane units is
# compiled once more for each vector width.

SOURCES := $(sort $(wildcard csrc/*/*.c csrc/*/*/*.c))
LANE_SOURCES := $(shell grep -lE '^FM_LANE_' $(SOURCES))
WIDTHS := 4 $(if $(findstring x86_64,$(shell $(CC) -dumpmachine 2>/dev/null)),8 16)
WIDTH_FLAGS_8 := -mavx2 -mfma
WIDTH_FLAGS_16 := -mavx512f -mavx512dq -mfma

# No -march=native and no -ffast-math: samples must not depend on the machine that compiled them.
C_LANGUAGE := -std=c11 -D_GNU_SOURCE -Icsrc -I$(BUILD)/include -isystem $(LUA_INCDIR)
C_WARNINGS := -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes $(if $(CI),-Werror)
OPTIMIZE ?= -O3
C_CODE := $(OPTIMIZE) -fPIC -fvisibility=hidden -pthread -ffp-contract=off -fno-math-errno -fno-trapping-math -fno-strict-aliasing
# Left alone, GCC clears and copies small structures with `rep`, which takes long to start.
C_CODE += $(if $(filter 16,$(WIDTHS)),$(shell $(CC) -mstringop-strategy=vector_loop -E - < /dev/null > /dev/null 2>&1 && \
	echo $(foreach copy,memset memcpy,-m$(copy)-strategy=vector_loop:512:noalign,libcall:-1:noalign)))
COMPILE = $(CC) $(C_LANGUAGE) $(C_WARNINGS) $(CPPFLAGS) $(CFLAGS) $(C_CODE) $(SANITIZE) -MMD -MP
LIBRARIES := -lfftw3f -lsndfile -lsoxr -lm -ldl

# A folder that needs more flags or libraries adds them in a file of its own.
include $(wildcard csrc/*/*.mk)

OBJECTS := $(SOURCES:csrc/%.c=$(BUILD)/objects/1/%.o) \
	$(foreach width,$(WIDTHS),$(LANE_SOURCES:csrc/%.c=$(BUILD)/objects/$(width)/%.o))
LISTS := $(BUILD)/include/unit_list.h $(BUILD)/include/binding_list.h

# $(call list,SED SCRIPT): rewrites the target only if the list has changed.
list = mkdir -p $(@D) && sed -nE $(1) $(SOURCES) > $@.new && { cmp -s $@.new $@ && rm $@.new || mv $@.new $@; }

$(BUILD)/include/unit_list.h: $(SOURCES)
	@$(call list,'s/^FM_PLAIN_UNIT(\(\w+\)).*/FM_LISTED_PLAIN\1/p; s/^FM_LANE_UNIT(\(\w+\)).*/FM_LISTED_LANES\1/p')

$(BUILD)/include/binding_list.h: $(SOURCES)
	@$(call list,'s/^FM_BINDING(\(\w+\)).*/FM_LISTED_BINDING\1/p')

define objects_of_width
$(BUILD)/objects/$(1)/%.o: csrc/%.c csrc/build.mk | $(LISTS)
	@mkdir -p $$(@D)
	@$$(COMPILE) -DFM_LANES=$(1) $(WIDTH_FLAGS_$(1)) -c $$< -o $$@
endef
$(foreach width,1 $(WIDTHS),$(eval $(call objects_of_width,$(width))))

# nodelete: a device that has gone keeps a thread that may still return into this code.
$(MODULE): $(OBJECTS)
	@mkdir -p $(@D)
	@$(CC) $(LIBFLAG) -pthread $(SANITIZE) $(LDFLAGS) -Wl,-z,nodelete -Wl,-z,now $^ $(LIBRARIES) -o $@
	@echo "Built $@"

-include $(OBJECTS:.o=.d)
