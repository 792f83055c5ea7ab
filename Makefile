PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test bench tools

run: .venv/installed-run
	$(BIN)/rackplan $(ARGS)

test: .venv/installed-test tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest $(ARGS)

bench: .venv/installed-bench tools
	$(BIN)/python -m benchmarks $(ARGS)

tools:
	@sh .ci/need chromedriver chromium chromium-driver
	@sh .ci/need redis-server redis-server

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit("rackplan needs Python 3.11 or newer." if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv

.venv/installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".$(if $(filter run,$*),,[$*])"
	@touch $@
