# The Python package. Its setup.py calls python-library; `make test` runs its tests where it can.

.PHONY: python-library python-lint python-install-test

PYTHON_FILES := $(sort $(wildcard verify/python/*.py verify/python/*/*.py tests/python/*.py tests/bench/*.py))

python-library:
	@$(MAKE) $(parallel) $(SHARED)
	cp $(SHARED) '$(PACKAGE)/libsbpcert.so'

python-lint:
	@sh .ci/ruff $(BUILD) $(PYTHON_FILES)
	@MYPYPATH=verify/python mypy --strict --ignore-missing-imports --no-error-summary \
		--cache-dir $(BUILD)/mypy $(PYTHON_FILES)

# From the last commit, as a user of a git URL gets it. It compiles the library anew.
python-install-test:
	@sh tests/python/install 'git+file://$(CURDIR)#subdirectory=verify/python'
	@sh tests/python/build

ifeq ($(origin FILES),file)
lint: python-lint
endif
