PYTHON ?= python3
BIN := .venv/bin
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadgroup \
	--no-loadscope-reorder

.PHONY: all test quick coverage lint docs clean

all: .venv/installed
	@$(BIN)/treemass run

test: all
	$(PYTEST)

quick: .venv/installed
	$(PYTEST) -m "not slow"

coverage: .venv/installed
	$(PYTEST) --cov treemass --cov-report term:skip-covered --cov-report html

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/snakefmt --check Snakefile workflow/Snakefile workflow/rules
	$(BIN)/snakemake --lint

docs: .venv/installed
	$(BIN)/python docs/build_reference.py
	$(BIN)/mkdocs build
	@echo "Manual: build/manual/index.html"

clean:
	rm -rf .snakemake
	find results -mindepth 1 -maxdepth 1 ! -name README.md -exec rm -rf {} +

# Every job starts a new Python, so the bytecode is compiled here if Python may not keep it itself.
.venv/installed: requirements.txt pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --no-compile --requirement requirements.txt
	$(BIN)/pip install --quiet --disable-pip-version-check --no-deps --no-build-isolation --editable .
ifdef PYTHONDONTWRITEBYTECODE
	$(BIN)/python -m compileall -qq -j 0 -x /tests/ src .venv || true # a few libraries ship files for other Pythons
endif
	touch $@
