PYTHON ?= $(shell command -v python3.11 || command -v python3)
PORT ?= 8000
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check
PYTEST := $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder
GRID_TOOLS := tests/support/grid_tools/requirements

.PHONY: run test test-slow grid-tools faults lint lint-js docs bench openapi lock

run: .venv/run.installed  ## Start the service, with an example market on the first start
	@GRIDTALLY_LOG_LEVEL=$${GRIDTALLY_LOG_LEVEL:-warning} exec $(BIN)/gridtally serve --port $(PORT) --example-market

test: .venv/dev.installed  ## Run the quick tests
	$(PYTEST) -m 'not (faults or slow or long)'

test-slow: .venv/dev.installed  ## Run the rest of CI's tests: PostgreSQL, the browser, faults and installs
	$(PYTEST) -m '(faults or slow) and not long'

grid-tools: build/grid-tools/installed  ## Install pandapower and PyPSA apart, for the tests that run them

faults: .venv/dev.installed  ## Run what is too long for CI: most fault tests, the soak and the largest trials
	$(BIN)/pytest -m long -s

lint: .venv/dev.installed  ## Check style, types and the direction of imports
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

lint-js: .ci/console/node_modules/.package-lock.json  ## Check the console's JavaScript; needs Node
	npm --prefix .ci/console run --silent lint
	npm --prefix .ci/console run --silent types
	npm --prefix .ci/console run --silent vendor -- --check

docs: .venv/dev.installed  ## Build the manual in build/site; a broken link fails it
	$(BIN)/mkdocs build --strict

bench: .venv/dev.installed  ## Measure speed and memory against their targets
	$(BIN)/python -m benchmarks

openapi: .venv/dev.installed  ## Write openapi.yaml from the schemas, and the client from that
	$(BIN)/python -c 'import service.app as s; print(s.openapi_yaml(), end="")' > openapi.yaml
	$(BIN)/python scripts/generate_client.py

lock: .venv/run.installed  ## Pin the dependencies of pyproject.toml
	$(INSTALL) uv
	$(BIN)/uv pip compile -q --no-header --no-annotate --extra postgres pyproject.toml -o requirements.txt
	$(BIN)/uv pip compile -q --no-header --no-annotate --extra dev -c requirements.txt pyproject.toml -o requirements-dev.txt
	$(BIN)/uv pip compile -q --no-header --no-annotate $(GRID_TOOLS).in -o $(GRID_TOOLS).txt

.ci/console/node_modules/.package-lock.json: .ci/console/package-lock.json
	npm --prefix .ci/console ci

build/grid-tools/installed: $(GRID_TOOLS).txt
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/python -m pip install --quiet --disable-pip-version-check -r $<
	@touch $@

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Gridtally needs Python 3.11 or later: make PYTHON=/path/to/python3.11")'
	$(PYTHON) -m venv .venv

.venv/run.installed: requirements.txt pyproject.toml | $(BIN)/python
	@echo "Installing Gridtally into .venv; the first time takes a minute."
	@$(INSTALL) -r requirements.txt
	@$(INSTALL) --no-deps --editable .
	@touch $@

.venv/dev.installed: requirements-dev.txt .venv/run.installed
	@echo "Installing the test tools into .venv."
	@$(INSTALL) -r requirements-dev.txt
	@touch $@
