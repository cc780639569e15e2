PYTHON ?= python3
BIN := .venv/bin
PYTEST := pytest -n 2 --dist loadfile

PROPERTY_TESTS = $(shell grep -l 'from effort import' tests/test_*.py tests/*/test_*.py)
KERNEL_TESTS = $(addprefix tests/test_,$(addsuffix .py,lanes small_counts bicliques fused biplexes dense top))
EFFORT ?= 10
SEED ?= 1000

.PHONY: demo test test-slow lint test-long test-lowest test-duckdb-1.5 test-without-avx512 test-arm test-install fuzz

demo: .venv/installed
	@$(BIN)/duckmbe demo

test: .venv/installed-test
	$(BIN)/$(PYTEST) -m 'not slow'

test-slow: .venv/installed-test
	$(BIN)/$(PYTEST) -m slow

# mypy needs the layout of the wheel, where udfs/ and sql/ lie inside the package.
lint: .venv/installed-lint .venv/installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf build/typed && mkdir -p build/typed
	cp -R duckmbe benchmarks examples build/typed/ && cp -R udfs sql build/typed/duckmbe/
	cd build/typed && ../../$(BIN)/mypy --config-file ../../pyproject.toml duckmbe benchmarks examples

test-long: .venv/installed-test
	DUCKMBE_EFFORT=$(EFFORT) DUCKMBE_SEED=$(SEED) $(BIN)/pytest -n 2 -m 'not slow' $(PROPERTY_TESTS)

test-without-avx512: .venv/installed-test
	$(BIN)/python tests/without_avx512.py $(BIN)/$(PYTEST) -m 'not slow' $(KERNEL_TESTS)

fuzz: .venv/installed-test
	$(BIN)/python tests/readers/fuzz.py

test-arm: .venv/installed
	PYTHON=$(BIN)/python bash tests/arm.sh

# Another Numba would overwrite the compiled kernels beside the package. The two integrations have
# requirements of their own, and test-duckdb-1.5 runs them.
test-lowest: .venv-lowest/installed
	NUMBA_CACHE_DIR=$(CURDIR)/build/numba-lowest .venv-lowest/bin/$(PYTEST) -m sql \
		-k 'not dbt and not with_sqlalchemy'

test-duckdb-1.5: .venv-1.5/installed
	.venv-1.5/bin/$(PYTEST) -m sql

test-install: .venv/installed
	PYTHON=$(BIN)/python bash tests/install.sh

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable .
	@touch $@

.venv/installed-%: .venv/installed
	$(BIN)/pip install --quiet --editable '.[$*]'
	@touch $@

.venv-1.5/installed: pyproject.toml
	$(PYTHON) -m venv .venv-1.5
	.venv-1.5/bin/pip install --quiet --editable '.[test,test-integrations]' 'duckdb==1.5.*'
	@touch $@

.venv-lowest/installed: pyproject.toml
	$(PYTHON) -m venv .venv-lowest
	$(PYTHON) tests/lowest_versions.py > .venv-lowest/constraints.txt
	.venv-lowest/bin/pip install --quiet --constraint .venv-lowest/constraints.txt --editable '.[test]'
	@touch $@
