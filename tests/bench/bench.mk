# `make bench` prints the ratios of docs/performance.md.

.PHONY: bench

$(BUILD)/tests/bench: $(call objects,tests/bench/bench.c) $(STATIC)
	@mkdir -p $(@D)
	$(call step,LD) $(LINK) $^ $(LIBS) -o $@

bench:
	@$(MAKE) -s $(parallel) all $(BUILD)/tests/bench step=@
	@$(BUILD)/tests/bench
