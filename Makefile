PYTHON ?= python3
BIN := .venv/bin

.PHONY: lab test check lint bundle browser bench

lab: .venv/.runtime
	$(BIN)/jupyter lab $(if $(filter 0,$(shell id -u)),--allow-root) $(LAB_FLAGS) notebooks/01-quick-start.ipynb

PYTEST := $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadgroup

test: lint browser
	cd js && npm run --silent check-bundle && npm test
	$(PYTEST)

check: lint
	cd js && npm run --silent check-bundle && npm test
	$(PYTEST) -m "not browser and not install and not slow"

lint: .venv/.dev js/node_modules/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	cd js && npm run --silent lint && npm run --silent typecheck

bundle: js/node_modules/.installed
	cd js && npm run --silent build

browser: .venv/.dev
	$(BIN)/python -m tests.browser.chromium

bench: browser
	$(BIN)/python -m benchmarks

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.runtime: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@ .venv/.runtime

js/node_modules/.installed: js/package-lock.json
	@command -v npm >/dev/null || { echo "Building and testing the views needs Node.js 20.19 or later."; exit 1; }
	cd js && npm ci --no-audit --no-fund
	touch $@
