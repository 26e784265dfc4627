PYTHON ?= python3
BIN := .venv/bin

.PHONY: run quick test lint bench

run: .venv/app-installed
	$(BIN)/workbench

test: .venv/tools-installed
	$(BIN)/pytest -n auto

# Leaves out the browser, the pages, training and the simulations.
quick: .venv/tools-installed
	$(BIN)/pytest -n auto -m "not slow" tests/against_r tests/models tests/selection tests/tables tests/layouts tests/sample_data

lint: .venv/tools-installed
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

# `make bench ONLY="study browser"` runs some of them.
bench: .venv/tools-installed
	$(BIN)/python -m benchmarks $(ONLY)

.venv/app-installed: requirements.txt pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet -r requirements.txt -e .
	touch $@

.venv/tools-installed: .venv/app-installed
	$(BIN)/pip install --quiet -r requirements.txt -e '.[dev]'
	touch $@
