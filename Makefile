PYTHON ?= python3
VENV ?= .venv
HOST ?= 127.0.0.1
PORT ?= 8050
BIN := $(VENV)/bin

# Each test process has a core, so more BLAS threads would only spin.
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses 2 --dist loadgroup
export DENO_NO_UPDATE_CHECK := 1
# The tests start many servers, and each would compile the source again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test quick lint format bench docs

run: $(VENV)/.runtime
	@$(BIN)/python app.py --host $(HOST) --port $(PORT)

test: lint
	$(BIN)/python -m tools.browser
	$(BIN)/python -m tools.cluster
	$(BIN)/deno test --quiet
	$(PYTEST)

quick: lint
	$(BIN)/deno test --quiet
	$(PYTEST) -m "not slow" --ignore tests/browser

lint: $(VENV)/.development
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo
	$(BIN)/deno lint
	$(BIN)/deno fmt --check
	$(BIN)/deno check assets/js

format: $(VENV)/.development
	$(BIN)/ruff format .
	$(BIN)/deno fmt

bench: $(VENV)/.development
	$(BIN)/python -m tools.browser
	$(BIN)/python -m tools.cluster
	$(BIN)/python -m benchmarks $(ONLY)

docs: $(VENV)/.development
	$(BIN)/python -m tools.itu_table
	$(BIN)/python -m tools.parameters_page
	$(BIN)/python -m tools.reply_types
	$(BIN)/python -m tools.validation_page
	$(BIN)/python -m tools.browser
	$(BIN)/python -m tools.screenshot

$(VENV)/.runtime: requirements.txt
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else "Python 3.11 or newer is needed: make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet -r requirements.txt
	@touch $@

$(VENV)/.development: requirements-dev.txt $(VENV)/.runtime
	$(BIN)/python -m pip install --quiet -r requirements-dev.txt
	@touch $@
