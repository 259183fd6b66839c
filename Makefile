# Each target sets up what it needs, in .venv.

PYTHON ?= python3
SUITES ?= ../shared/suites
SECONDS ?= 120
LOWEST ?= build/lowest
BIN := .venv/bin

# Tests and benchmarks start hundreds of processes, and each would compile the source anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-slow test-lowest lint conformance bench fit fuzz dev constraints clean

demo: .venv/base
	@$(BIN)/expose demo

test: .venv/dev
	$(BIN)/pytest -q -n 4 --dist worksteal -m "not slow"

test-slow: .venv/dev
	$(BIN)/pytest -q -n 3 --dist loadfile -m slow

# Each dependency is at exactly its lower bound. The test tools, which have none, are current.
test-lowest: $(LOWEST)/installed
	$(LOWEST)/bin/pytest -q -n 2 --dist worksteal

$(LOWEST)/installed: pyproject.toml
	$(PYTHON) -m venv --clear $(LOWEST)
	grep -oE '"[^" ]+>=[0-9.]+"' pyproject.toml | sed -E 's/"|\[.*\]//g; s/>=/==/' > $(LOWEST)/bounds.txt
	$(LOWEST)/bin/pip install --quiet --constraint $(LOWEST)/bounds.txt --editable '.[dev]'
	@touch $@

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict
	$(BIN)/lint-imports

conformance: .venv/dev
	$(BIN)/python -m conformance $(SUITES)

# make bench ONLY="peers startup"
bench: .venv/bench
	$(BIN)/python -m benchmarks --suites $(SUITES) $(ONLY)

# The weights by which a page's main text is found.
fit: .venv/fit
	$(BIN)/python -m conformance.fit_main_text $(SUITES)

# make fuzz ONLY="shoe query" SECONDS=600
fuzz: .venv/fuzz
	$(BIN)/python -m fuzz --seconds $(SECONDS) $(ONLY)

dev: .venv/dev

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: name it with PYTHON=")'
	$(PYTHON) -m venv .venv

.venv/base .venv/dev .venv/bench .venv/fit .venv/fuzz: .venv/%: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.$(if $(filter base,$*),,[$*])'
	@touch $@

# Pin the newest versions that fit together.
constraints:
	rm -rf build/pins && $(PYTHON) -m venv build/pins
	build/pins/bin/pip install --quiet '.[bench,fit,fuzz]'
	build/pins/bin/pip list --format freeze --exclude expose-crawler --exclude pip --exclude setuptools > constraints.txt

clean:
	rm -rf .venv build dist .*_cache .hypothesis
