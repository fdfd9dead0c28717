PYTHON ?= python3
VENV ?= .venv
HOST ?= 127.0.0.1
PORT ?= 8050
BIN := $(VENV)/bin

.PHONY: run test bench docs

run: $(VENV)/.runtime
	@$(BIN)/python app.py --host $(HOST) --port $(PORT)

test: $(VENV)/.development
	$(BIN)/python -m tools.browser
	$(BIN)/python -m tools.cluster
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest

bench: $(VENV)/.development
	$(BIN)/python -m tools.browser
	$(BIN)/python -m tools.cluster
	$(BIN)/python -m benchmarks $(ONLY)

docs: $(VENV)/.development
	$(BIN)/python -m tools.itu_table
	$(BIN)/python -m tools.parameters_page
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
