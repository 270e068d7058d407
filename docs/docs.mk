# `make docs` rewrites the generated pages and the figure. `make test` finds a stale table.

.PHONY: docs

# An upwind pair has no second derivative of its own, nor has a pair between two grids.
CATALOGUE := $(sort $(basename $(notdir $(shell grep -L -F -e '[D+]' -e '[Hs]' data/*.sbp))))

$(BUILD)/penalty-table.md: $(BUILD)/sbpcert docs/penalty-table.in
	@{ cat docs/penalty-table.in && \
	printf '\n## As published\n\n' && \
	$< penalties $(CATALOGUE) --format markdown --digits 12 && \
	printf '\n## Wide stencils\n\n' && \
	$< penalties $(CATALOGUE) $(foreach p,1 2 3 4,lg-$(p) lgl-$(p)) --wide --format markdown \
		--digits 12; } > $@

docs: $(BUILD)/penalty-table.md
	cp $< docs/reference/penalty-table.md
	$(BUILD)/sbpcert converge mn2004-8 --sat br2,ldg,bo,cng --elements 1,2,4,8,16,32,64,128,256,512 \
		--plot docs/convergence.svg > /dev/null
