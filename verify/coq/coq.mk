# `make coq` builds the Coq library in $(BUILD)/coq. docs/how-to/coq.md describes it.

COQC ?= coqc
COQCHK ?= coqchk
COQ_BUILD := $(BUILD)/coq
COQ_INSTALLED = $(DESTDIR)$(DATADIR)/sbpcert/coq
# In the order of their dependencies.
COQ_MODULES := Spec Integers Sums Fractions Signs Shape Expressions Identities Storage Blocks \
	Properties Stability
COQ_SOURCES := $(wildcard verify/coq/*.v)

.PHONY: coq coq-recheck install-coq uninstall-coq

coq: $(COQ_BUILD)/Stability.vo

# Which Coq there is, and which integers it has. The file changes only if one of them does.
$(COQ_BUILD)/found: always
	@command -v $(COQC) > /dev/null || { echo 'make coq needs Coq 8.16 or later, and is faster' \
		'with its Bignums library. On Debian: apt install coq libcoq-bignums' >&2 && exit 1; }
	@mkdir -p $(@D) && cd $(@D) && echo 'From Bignums Require BigZ.' > probe.v && \
		if $(COQC) probe.v > /dev/null 2>&1; then echo Bignums; else echo Standard; fi > found.new && \
		$(COQC) --version >> found.new && rm -f probe.* .probe.aux && \
		{ cmp -s found.new found || cp found.new found; } && rm found.new

# coqc leaves the caches of its tactics in the folder where it runs.
$(COQ_BUILD)/Stability.vo: $(COQ_SOURCES) $(COQ_BUILD)/found
	@rm -f $(@D)/*.v $(@D)/*.vo && cp $(filter-out verify/coq/Integers%,$(COQ_SOURCES)) $(@D)
	@cp verify/coq/Integers$$(head -n 1 $(@D)/found).v $(@D)/Integers.v
	@grep -q Bignums $(@D)/found || echo 'Without the Bignums library, long numbers will be slow.'
	@for module in $(COQ_MODULES); do \
		printf '  %-4s %s\n' COQC $(@D)/$$module.vo; \
		(cd $(@D) && $(COQC) -R . SBP $$module.v) || exit; \
	done

# The library and one operator, by the checker that has no virtual machine.
coq-recheck: coq $(BUILD)/sbpcert
	@mkdir -p $(BUILD)/coq-sample
	$(BUILD)/sbpcert check mn2004-2 --coq $(BUILD)/coq-sample/sample.v > /dev/null
	cd $(BUILD)/coq-sample && $(COQC) -R ../coq SBP sample.v > /dev/null
	cd $(BUILD)/coq-sample && $(COQCHK) -silent -R ../coq SBP $(COQ_MODULES:%=-norec SBP.%) -norec sample.vo

# These use the library if it was built, and so keep it up to date.
test bench-programs install-coq: $(if $(wildcard $(COQ_BUILD)/Stability.vo)$(filter coq,$(MAKECMDGOALS)),coq)

install: install-coq
install-coq:
	@if [ -f $(COQ_BUILD)/Stability.vo ]; then \
		install -d '$(COQ_INSTALLED)' && \
		install -m 644 $(foreach module,$(COQ_MODULES:%=$(COQ_BUILD)/%),$(module).v $(module).vo) \
			'$(COQ_INSTALLED)'; \
	fi

uninstall: uninstall-coq
uninstall-coq:
	@rm -f $(foreach module,$(COQ_MODULES),'$(COQ_INSTALLED)/$(module).v' '$(COQ_INSTALLED)/$(module).vo')
	@rmdir '$(COQ_INSTALLED)' '$(DESTDIR)$(DATADIR)/sbpcert' 2> /dev/null || true
