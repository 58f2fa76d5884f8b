PYTHON ?= python3
BIN := .venv/bin
# Installed: what running needs, and that with the tools.
RUNS := .venv/.runs
READY := .venv/.ready

.PHONY: run test lint bench

# The libraries are compiled as they are first imported, and that must be kept for the next start.
run: export PYTHONDONTWRITEBYTECODE :=
run: $(RUNS)
	$(BIN)/dms app $(ARGS)

test: $(READY)
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal $(ARGS)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: $(READY)
	$(BIN)/python -m benchmarks $(ARGS)

$(RUNS): pyproject.toml requirements.txt
	$(PYTHON) install.py
	@touch $@

$(READY): pyproject.toml requirements.txt requirements-dev.txt
	$(PYTHON) install.py --dev
	@touch $(RUNS) $@
