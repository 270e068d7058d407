# `make bench` measures the rows of tests/bench/rows, and `make performance` also writes them into
# docs/reference/performance.md. ROWS='repair mesh' takes only those whose names start so.

BENCH_TOOLS := $(addprefix $(BUILD)/tests/bench/,baseline cholesky generate measure)
RUN_BENCH = CC='$(CC)' CFLAGS='$(CFLAGS)' sh tests/bench/run $(BUILD) $(ROWS)

.PHONY: bench performance bench-programs

$(BENCH_TOOLS): $(BUILD)/tests/bench/%: $(BUILD)/objects/tests/bench/%.o
	@mkdir -p $(@D)
	$(call step,LD) $(LINK) $^ $(LIBS) -o $@

$(BUILD)/tests/bench/baseline $(BUILD)/tests/bench/cholesky: $(STATIC)
$(BUILD)/tests/test_bench: | $(BENCH_TOOLS)

bench-programs:
	@$(MAKE) -s $(parallel) all $(BENCH_TOOLS) step=@

bench: bench-programs
	@$(RUN_BENCH)

performance: bench-programs
	@$(RUN_BENCH) | tee $(BUILD)/bench.md
	@sh tests/bench/update-page $(BUILD)/bench.md docs/reference/performance.md
