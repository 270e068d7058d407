# The folders of tests mirror those of src. Each test_*.c there is a cmocka program, which is built
# as $(BUILD)/tests/test_*. Each reference_*.c compares a whole table in $(REFERENCE), which is not
# part of this repository.

REFERENCE ?= ../shared
test_sources = $(wildcard tests/*/$(1).c tests/search/*/$(1).c)
test_programs = $(sort $(patsubst %.c,$(BUILD)/tests/%,$(notdir $(call test_sources,$(1)))))
TESTS := $(call test_programs,test_*)
REFERENCES := $(call test_programs,reference_*)
TEST_SUPPORT := $(call objects,$(sort $(wildcard tests/support/*.c)))
TEST_FLAGS := -D_DEFAULT_SOURCE -Itests -DBUILD_DIR='"$(BUILD)"'
SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all

.PHONY: test test-programs reference sanitize

$(BUILD)/objects/tests/%.o: INCLUDES += $(TEST_FLAGS)

$(foreach program,$(TESTS) $(REFERENCES), \
	$(eval $(program): $(call objects,$(call test_sources,$(notdir $(program))))))

$(TESTS) $(REFERENCES): $(TEST_SUPPORT) $(STATIC)
	@mkdir -p $(@D)
	$(call step,LD) $(LINK) $(filter %.o,$^) $(STATIC) -lcmocka $(LIBS) -o $@

test-programs: all $(TESTS)

# ONLY='penalties check' runs just those test programs.
SELECTED := $(if $(ONLY),$(ONLY:%=$(BUILD)/tests/test_%),$(TESTS))
test: | $(filter deps,$(MAKECMDGOALS))
	@$(MAKE) $(parallel) $(if $(ONLY),all $(SELECTED),test-programs)
	@JOBS=$(JOBS) CC='$(CC)' TEST_CFLAGS='$(CFLAGS)' sh tests/run $(SELECTED)

reference: all $(REFERENCES)
	@REFERENCE='$(REFERENCE)' sh tests/run $(REFERENCES)

# FLINT keeps freed integers in a pool, which hides leaks unless the programs empty it; they do.
sanitize:
	@$(MAKE) test BUILD=$(BUILD)/sanitize CFLAGS='-O1 -g $(SANITIZERS)' step=@
