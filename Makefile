# Every target makes the virtual environment that it needs. `make test PYTHON=python3.13 VENV=.venv313`
# uses another Python.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test test-cluster test-editor lint benchmarks

demo: $(VENV)/.has-base
	@echo '--- A lambda term: is 3 * 3 odd?'
	@grep -v '^-- expect' examples/parity.lam
	@echo; echo '--- Its translation to VisiCalc'
	@$(BIN)/peripaton translate examples/parity.lam
	@echo; echo '--- Its value, on the compiled engine'
	@$(BIN)/peripaton run examples/parity.lam
	@echo; echo '--- Next: $(BIN)/peripaton for the REPL, or $(BIN)/peripaton --help'

test: $(VENV)/.has-test
	$(BIN)/python -m pytest -n auto --maxprocesses 4

test-cluster: $(VENV)/.has-test $(VENV)/.has-cluster
	$(BIN)/python -m pytest tests/cluster

test-editor: $(VENV)/.has-test
	$(BIN)/python -m pytest tests/editor

lint: $(VENV)/.has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/peripaton fmt --check stdlib examples
	$(BIN)/peripaton scan --config examples/adaptive/lint.toml

benchmarks: $(VENV)/.has-benchmarks
	$(BIN)/python -m benchmarks --update

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Peripaton needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.has-%: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --editable '.$(if $(filter base,$*),,[$*])'
	@touch $@
