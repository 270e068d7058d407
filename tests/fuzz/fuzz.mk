# `make fuzz` runs libFuzzer on each reader for FUZZ_SECONDS. It needs clang and its runtime.
# An input that finds a fault is left in build/fuzz; make a test of it.

FUZZ_SECONDS ?= 60
FUZZERS := operator matrix table certificate
SEEDS_operator := tests/cases
SEEDS_matrix := tests/fuzz/matrices tests/matrices
SEEDS_table := tests/cases
SEEDS_certificate := tests/released

.PHONY: fuzz $(FUZZERS:%=fuzz-%)

$(BUILD)/tests/fuzz_certificate: $(filter-out %/main.o,$(RECHECK_OBJECTS))
$(FUZZERS:%=$(BUILD)/tests/fuzz_%): $(BUILD)/tests/fuzz_%: $(BUILD)/objects/tests/fuzz/%.o $(STATIC)
	@mkdir -p $(@D)
	$(call step,LD) $(LINK) -fsanitize=fuzzer $^ $(LIBS) -o $@

$(FUZZERS:%=fuzz-%): fuzz-%: $(BUILD)/tests/fuzz_%
	@mkdir -p $(BUILD)/corpus/$*
	$< -max_total_time=$(FUZZ_SECONDS) -max_len=2000 -timeout=60 -detect_leaks=0 -verbosity=0 \
		-print_final_stats=1 -artifact_prefix=$(BUILD)/$*- $(BUILD)/corpus/$* $(SEEDS_$*)

fuzz:
	@$(MAKE) $(parallel) $(FUZZERS:%=fuzz-%) BUILD=$(BUILD)/fuzz CC=clang step=@ \
		CFLAGS='-O1 -g $(SANITIZERS) -fsanitize=fuzzer-no-link'
