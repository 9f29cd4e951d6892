# Every target makes the virtual environment that it needs. `make test PYTHON=python3.13 VENV=.venv313`
# uses another Python.
PYTHON ?= python3
VENV ?= .venv
PORT ?= 8000
BIN := $(VENV)/bin

.PHONY: demo test test-cluster test-editor test-browser lint benchmarks playground serve

demo: $(VENV)/.has-base
	@echo '--- A lambda term: is 3 * 3 odd?'
	@grep -v '^-- expect' examples/parity.lam
	@echo; echo '--- Its translation to VisiCalc'
	@$(BIN)/peripaton translate examples/parity.lam
	@echo; echo '--- Its value, on the compiled engine'
	@$(BIN)/peripaton run examples/parity.lam
	@echo; echo '--- Next: $(BIN)/peripaton for the REPL, or $(BIN)/peripaton --help'

test: $(VENV)/.has-test
	$(BIN)/python -m pytest -n auto --maxprocesses 4 --dist worksteal

test-cluster: $(VENV)/.has-test $(VENV)/.has-cluster
	$(BIN)/python -m pytest tests/cluster

test-editor: $(VENV)/.has-test
	$(BIN)/python -m pytest tests/editor

test-browser: playground $(VENV)/.has-test $(VENV)/.has-browser
	$(BIN)/python -m pytest tests/browser

lint: $(VENV)/.has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/peripaton fmt --check stdlib examples playground/examples
	$(BIN)/peripaton check --strict stdlib examples playground/examples
	$(BIN)/peripaton scan --config examples/adaptive/lint.toml

benchmarks: playground $(VENV)/.has-benchmarks
	$(BIN)/python -m benchmarks --update

playground: playground/node_modules/.package-lock.json | $(BIN)/pip
	node playground/build.js $(BIN)/python

serve: playground/dist/index.html
	$(PYTHON) playground/serve.py $(PORT)

playground/dist/index.html:
	$(MAKE) playground

playground/node_modules/.package-lock.json: playground/package-lock.json
	cd playground && npm ci --no-audit --no-fund

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Peripaton needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.has-%: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --editable '.$(if $(filter base,$*),,[$*])'
	@touch $@
