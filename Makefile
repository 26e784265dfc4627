PYTHON ?= python3
BIN := .venv/bin

.PHONY: run quick test lint bench tools

run:
	$(PYTHON) start.py

test: tools
	$(BIN)/pytest -n auto

# Leaves out the browser, the pages, training and the simulations.
quick: tools
	$(BIN)/pytest -n auto -m "not slow" tests/against_r tests/models tests/selection tests/tables tests/layouts tests/sample_data

lint: tools
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

# `make bench ONLY="study browser"` runs some of them.
bench: tools
	$(BIN)/python -m benchmarks $(ONLY)

tools:
	$(PYTHON) start.py --dev
