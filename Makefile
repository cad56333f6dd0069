PYTHON ?= python3
VENV := .venv
RUN := $(VENV)/bin/python
READY := $(VENV)/.installed

.PHONY: report setup test test-all lint api-reference benchmarks

report: $(READY)
	$(RUN) -m verify report

setup: $(READY)

test: $(READY)
	$(RUN) -m pytest -n auto -m "not slow"

test-all: $(READY)
	$(RUN) -m pytest -n auto $(TEST_OPTIONS)

lint: $(READY)
	$(RUN) -m ruff check .
	$(RUN) -m ruff format --check .
	$(RUN) -m mypy
	$(VENV)/bin/lint-imports --no-cache

api-reference: $(READY)
	$(RUN) docs/api_reference.py

benchmarks: $(READY)
	set -e; for script in benchmarks/[a-z]*.py; do $(RUN) $$script; done

$(READY): pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(RUN) -m pip install --quiet --editable '.[dev]'
	touch $@
