PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable

.PHONY: run demo test bench docs pins

run: $(VENV)/run.installed
	SEMVER_BOT_DATA_DIR="$${SEMVER_BOT_DATA_DIR:-data}" $(BIN)/semver-bot serve $(ARGS)

demo: $(VENV)/run.installed
	@$(BIN)/python -m tests.demo

# Many tests start the program anew, so its bytecode is made first. Many also wait, so two cores keep four busy.
test: $(VENV)/test.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python -m compileall -q bot
	$(BIN)/pytest --numprocesses=4 --dist=loadfile --cov

bench: $(VENV)/bench.installed
	$(BIN)/python -m benchmarks $(ARGS)

# Rewrites the tables that come from the code, the policy's JSON Schema and our own baseline.
docs: $(VENV)/run.installed
	$(BIN)/python -m tools.generate

pins:
	uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 --upgrade \
		--no-header --no-annotate --quiet --output-file constraints.txt

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/run.installed: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) .
	@touch $@

$(VENV)/%.installed: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) '.[$*]'
	@touch $@
