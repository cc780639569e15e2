PYTHON ?= python3
BIN := .venv/bin
PYTEST := pytest -n 2 --dist loadfile

.PHONY: demo test lint test-duckdb-1.5 test-install

demo: .venv/installed
	@$(BIN)/duckmbe demo

test: .venv/installed-test
	$(BIN)/$(PYTEST)

# mypy needs the layout of the wheel, where udfs/ and sql/ lie inside the package.
lint: .venv/installed-lint .venv/installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf build/typed && mkdir -p build/typed
	cp -R duckmbe benchmarks examples build/typed/ && cp -R udfs sql build/typed/duckmbe/
	cd build/typed && ../../$(BIN)/mypy --config-file ../../pyproject.toml duckmbe benchmarks examples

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
