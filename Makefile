# Targets: all, deps, demo, test, reference, lint, strict, sanitize, format, clean, and those of the
# included *.mk files. docs/development.md describes them. GNU Make 3.81, as on macOS, must do.

VERSION := $(shell sed -n 's/^.define SBP_VERSION "\(.*\)"/\1/p' include/sbpcert/base.h)
SOVERSION := 1
BUILD ?= build
CFLAGS ?= -O2 -g
# nproc counts only the processors that the scheduler allows.
JOBS ?= $(shell nproc 2>/dev/null || getconf _NPROCESSORS_ONLN 2>/dev/null || echo 1)
SYSTEM := $(shell uname -s)

# The shared library: its file, the name that programs load, and the name that linkers look for.
ifeq ($(SYSTEM),Darwin)
SHARED := $(BUILD)/libsbpcert.$(VERSION).dylib
SONAME := libsbpcert.$(SOVERSION).dylib
LINK_NAME := libsbpcert.dylib
SHARED_FLAGS := -dynamiclib -install_name @rpath/$(SONAME) -current_version $(VERSION) \
	-compatibility_version $(SOVERSION)
# There, _XOPEN_SOURCE alone hides all that is not in POSIX.
FEATURES := -D_XOPEN_SOURCE=700 -D_DARWIN_C_SOURCE=
else
SHARED := $(BUILD)/libsbpcert.so.$(VERSION)
SONAME := libsbpcert.so.$(SOVERSION)
LINK_NAME := libsbpcert.so
SHARED_FLAGS := -shared -Wl,-soname,$(SONAME)
FEATURES := -D_XOPEN_SOURCE=700
endif

# What .ci/find-libraries found, CPPFLAGS and LDFLAGS included. It is read when a recipe runs.
FOUND := $(BUILD)/generated/libraries
found = $(shell sed -n 's/^$(1)=//p' $(FOUND) 2>/dev/null)
FIND_LIBRARIES = CC='$(CC)' CFLAGS='$(CFLAGS)' sh .ci/find-libraries $(FOUND)

# GCC 11 to 14 take FLINT's one-element array types for overflows; FLINT turns these off too.
WARNINGS := -Wall -Wextra -Wno-stringop-overread -Wno-stringop-overflow -Wno-unknown-warning-option
STRICT := -Werror -Wpedantic -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes \
	-Wold-style-definition -Wcast-qual -Wwrite-strings -Wformat=2 -Wundef -Wvla -Wswitch-enum
INCLUDES = $(FEATURES) -Iinclude -Isrc -I$(BUILD)/generated $(call found,compile)
# Without fused multiply-adds, floating-point searches find the same on every processor.
COMPILE = $(CC) -std=c11 -ffp-contract=off $(INCLUDES) $(WARNINGS) $(CFLAGS) -pthread -MMD -MP
LINK = $(CC) $(CFLAGS) $(call found,link) -pthread
LIBS = $(call found,libs)

objects = $(patsubst %.c,$(BUILD)/objects/%.o,$(1))
LIBRARY_SOURCES := $(sort $(wildcard src/*/*.c src/search/*/*.c))
LIBRARY_OBJECTS := $(call objects,$(LIBRARY_SOURCES)) $(BUILD)/objects/catalogue_data.o
PROGRAM_OBJECTS := $(call objects,$(sort $(wildcard verify/sbpcert/*.c)))
RECHECK_OBJECTS := $(call objects,$(sort $(wildcard verify/recheck/*.c)))
COMMAND_SOURCES := $(sort $(wildcard verify/sbpcert/command_*.c))
STATIC := $(BUILD)/libsbpcert.a
PROGRAMS := $(BUILD)/sbpcert $(if $(RECHECK_OBJECTS),$(BUILD)/sbpcert-recheck)
C_FILES := $(sort $(shell find $(wildcard include src verify tests docs) -name '*.[ch]'))

# One line for each step; V=1 shows the commands.
ifeq ($(V),1)
step =
else
step = @printf '  %-4s %s\n' $(1) $@;
endif
MAKEFLAGS += --no-print-directory
parallel = $(if $(filter -j%,$(MAKEFLAGS)),,-j$(JOBS))

.PHONY: all deps demo lint dependencies lines format strict clean always
.DELETE_ON_ERROR:
.SECONDARY:

all: $(PROGRAMS) $(STATIC) $(SHARED)

deps:
	@$(FIND_LIBRARIES) --install

demo: | $(filter deps,$(MAKECMDGOALS))
	@echo "Building $(BUILD)/sbpcert ..."
	@$(MAKE) $(parallel) all step=@
	@for command in check penalties 'stability --elements 3'; do \
		printf '\n$$ sbpcert %s mn2004-4\n' "$$command"; \
		$(BUILD)/sbpcert $$command mn2004-4 || exit; \
	done

$(FOUND): always | $(filter deps,$(MAKECMDGOALS))
	@$(FIND_LIBRARIES)

$(BUILD)/generated/commands.inc: $(COMMAND_SOURCES)
	@mkdir -p $(@D)
	@printf 'COMMAND(%s)\n' $(COMMAND_SOURCES:verify/sbpcert/command_%.c=%) > $@

$(BUILD)/generated/catalogue_data.c: data/embed $(sort $(wildcard data/*.sbp data/templates/*.in))
	@mkdir -p $(@D)
	$(call step,GEN) { sh $< catalogue $(filter %.sbp,$^) && sh $< template $(filter %.in,$^); } > $@

$(BUILD)/objects/catalogue_data.o: $(BUILD)/generated/catalogue_data.c $(FOUND)
	@mkdir -p $(@D)
	$(call step,CC) $(COMPILE) -fPIC -fvisibility=hidden -c $< -o $@

$(BUILD)/objects/%.o: %.c $(FOUND) | $(BUILD)/generated/commands.inc
	@mkdir -p $(@D)
	$(call step,CC) $(COMPILE) -fPIC -fvisibility=hidden -c $< -o $@

$(STATIC): $(LIBRARY_OBJECTS)
	$(call step,AR) rm -f $@ && $(AR) rcs $@ $^

$(SHARED): $(LIBRARY_OBJECTS)
	$(call step,LD) $(LINK) $(SHARED_FLAGS) $^ $(LIBS) -o $@
	@ln -sf $(@F) $(BUILD)/$(SONAME) && ln -sf $(@F) $(BUILD)/$(LINK_NAME)

$(BUILD)/sbpcert: $(PROGRAM_OBJECTS) $(STATIC)
	$(call step,LD) $(LINK) $^ $(LIBS) -o $@

$(BUILD)/sbpcert-recheck: $(RECHECK_OBJECTS)
	$(call step,LD) $(LINK) $^ -lgmp -o $@

format:
	@clang-format -i $(C_FILES)

# FILES='a.c b.c' narrows the run.
FILES ?= $(C_FILES)
lint: $(FOUND) $(BUILD)/generated/commands.inc
	@clang-format --dry-run --Werror $(FILES)
	@printf '%s\n' $(filter %.c,$(FILES)) | xargs -P $(JOBS) -I {} \
		clang-tidy --quiet {} -- -std=c11 $(INCLUDES) $(TEST_FLAGS) -fno-caret-diagnostics

ifeq ($(origin FILES),file)
lint: dependencies
endif
dependencies:
	@sh .ci/check-dependencies

lines:
	@sh .ci/count-lines

strict:
	@$(MAKE) $(parallel) all BUILD=$(BUILD)/strict WARNINGS='$(WARNINGS) $(STRICT)' step=@

clean:
	rm -rf $(BUILD)

include $(sort $(wildcard verify/*.mk verify/*/*.mk tests/*.mk tests/*/*.mk docs/*.mk))
-include $(shell find $(BUILD)/objects -name '*.d' 2>/dev/null)
