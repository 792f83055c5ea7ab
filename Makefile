PYTHON ?= python3
# Test processes at once. WORKERS=0 runs the tests in pytest's own, for a debugger.
WORKERS ?= 2
BIN := .venv/bin
PYTEST := $(BIN)/pytest -n $(WORKERS) --dist worksteal
# These scripts are older than the linter. Every other one must pass it.
UNLINTED := 13-clipboard 16-racks
SCRIPTS := $(filter-out $(UNLINTED:%=assets/%.js),$(wildcard assets/*.js components/*/*.js))

.PHONY: run check test bench stored lint kernels tools

run: .venv/installed-run
	$(BIN)/rackplan $(ARGS)

check: lint kernels
	$(PYTEST) -m "not slow" $(ARGS)

test: lint kernels tools
	$(PYTEST) $(ARGS)

bench: .venv/installed-bench tools
	$(BIN)/python -m benchmarks $(ARGS)

stored: .venv/installed-run
	$(BIN)/python -m components.samples.precomputed

lint: .venv/installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/oxlint --deny-warnings $(SCRIPTS)
	$(BIN)/lint-imports --no-logo
	$(BIN)/mypy

# Once and on all cores, rather than by each test process.
kernels: .venv/installed-test
	$(BIN)/python -c 'from solver.planning.preparation import prepare; prepare(lambda _: None)'

tools: | $(BIN)/python
	@sh .ci/need git git
	@sh .ci/need openssl openssl
	@sh .ci/need chromedriver chromium chromium-driver
	@sh .ci/need firefox-esr firefox-esr
	@sh .ci/need --unpack redis-server redis-server redis-tools
	@sh .ci/need --unpack nginx nginx

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit("rackplan needs Python 3.11 or newer." if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv

.venv/installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".$(if $(filter run,$*),,[$*])"
	@touch $@
