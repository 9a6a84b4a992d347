PYTHON ?= python3
BIN := .venv/bin

.PHONY: run site test lint bench gallery

run: .venv/installed
	$(BIN)/sinrlab $(ARGS)

site: .venv/installed
	$(BIN)/sinrlab site $(ARGS) -o build/site
	$(BIN)/python -m http.server --bind 127.0.0.1 --directory build/site

test: .venv/installed-dev
	$(BIN)/pytest -n 2 --dist loadgroup $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/installed-dev
	$(BIN)/python tests/benchmarks/run.py $(ARGS)

gallery: .venv/installed-dev
	$(BIN)/python docs/make_gallery.py

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "sinrlab needs Python 3.11 or later: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -e .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -e '.[dev]'
	touch $@ .venv/installed
