PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed

# The tests start many processes. Without these, each compiles the source again, and idle BLAS threads spin.
test check: export PYTHONDONTWRITEBYTECODE :=
test check: export OPENBLAS_NUM_THREADS := 1

.PHONY: demo check test lint install

demo: $(INSTALLED)
	$(BIN)/flanklab serve --demo $(if $(PORT),--port $(PORT))

test: $(INSTALLED)
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile

check: lint
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --quiet -m "not slow" tests/flanklab

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

install: $(INSTALLED)

$(INSTALLED): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "flanklab needs Python 3.11 or later: set PYTHON")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable '.[dev]'
	touch $@
