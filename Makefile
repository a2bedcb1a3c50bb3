# Each target first makes the environment that it needs.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
STUDY ?= studies/sirm.toml

.PHONY: run app test test-slow test-browser test-install test-lowest lint bench

run: $(VENV)/.product
	$(BIN)/uncertain-ypr run $(STUDY)

app: $(VENV)/.app
	$(BIN)/uncertain-ypr app

test: $(VENV)/.test
	$(BIN)/python -m pytest -n auto --maxprocesses 4

# Whole studies, clusters and long simulations.
test-slow: $(VENV)/.test
	$(BIN)/python -m pytest -n auto --maxprocesses 4 -m slow

# Needs Chromium or Chrome: on the PATH, or named by the variable CHROMIUM.
test-browser: $(VENV)/.test $(VENV)/.browser
	$(BIN)/python -m pytest -m browser

# Installs the committed tree, as a wheel and from a git URL, into new environments.
test-install: $(VENV)/.test
	$(BIN)/python -m pytest -m packaging

# The tests again, in an environment of their own with the lowest version of each dependency that is allowed.
LOWEST := .venv-lowest
test-lowest:
	$(PYTHON) -m venv --clear $(LOWEST)
	$(PYTHON) .ci/lowest.py > $(LOWEST)/constraints.txt
	$(LOWEST)/$(notdir $(BIN))/python -m pip install --quiet --constraint $(LOWEST)/constraints.txt --editable ".[test]"
	$(LOWEST)/$(notdir $(BIN))/python -m pytest -n auto --maxprocesses 4 -m "not browser and not packaging"

lint: $(VENV)/.test $(VENV)/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: $(VENV)/.test $(VENV)/.browser
	$(BIN)/python benchmarks/run.py

$(VENV)/pyvenv.cfg:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.product: pyproject.toml | $(VENV)/pyvenv.cfg
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.app $(VENV)/.test $(VENV)/.browser $(VENV)/.lint: $(VENV)/.%: pyproject.toml | $(VENV)/pyvenv.cfg
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@
