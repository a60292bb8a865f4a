PYTHON ?= python3
VENV ?= .venv
# Extra arguments for the command, as in: make run ARGS="--port 8000"
ARGS ?=

BIN := $(VENV)/bin
INSTALLER ?= $(BIN)/pip install --disable-pip-version-check
APP := $(VENV)/.installed-app
DEV := $(VENV)/.installed-dev
PIN := uv pip compile pyproject.toml --quiet --universal --python-version 3.11 --no-annotate \
	--custom-compile-command "make pins"

.PHONY: run test test-browsers test-newest lint benchmark sweep load animation pins

run: $(APP)
	$(BIN)/pmdft-app $(ARGS)

# Files run in the order given, so the slow browser tests start first and neither process waits for the other.
test: $(DEV)
	$(BIN)/python -m pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder $(ARGS)

# Needs firefox-esr, geckodriver, webkit2gtk-driver and xvfb.
test-browsers: $(DEV)
	xvfb-run --auto-servernum --server-args "-screen 0 1440x1000x24" $(BIN)/python -m pytest tests/other_browsers $(ARGS)

test-newest:
	.ci/newest

lint: $(DEV) node_modules
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	npx biome ci --error-on-warnings
	npx tsc

benchmark: $(DEV)
	$(BIN)/python -m benchmarks $(ARGS)

sweep: $(DEV)
	$(BIN)/python -m benchmarks.sweep $(ARGS)

load: $(DEV)
	$(BIN)/python -m benchmarks.load $(ARGS)

animation: $(APP)
	$(BIN)/pmdft-save docs/sweep.gif --sliders voltage --seconds 600

# Needs uv. Keeps the versions already pinned, unless ARGS=--upgrade.
pins:
	$(PIN) --all-extras --output-file requirements-dev.txt $(ARGS)
	$(PIN) --constraint requirements-dev.txt --output-file requirements.txt $(ARGS)

# Node is needed only to check the page and its scripts, which browsers run as they are.
node_modules: package-lock.json
	npm ci --no-audit --no-fund
	touch $@

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(None if sys.version_info >= (3, 11) else \
		"pmdft needs Python 3.11 or newer. Name one, as in: make run PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(APP): requirements.txt pyproject.toml | $(BIN)/pip
	$(INSTALLER) --requirement requirements.txt --editable .
	touch $@

$(DEV): requirements-dev.txt pyproject.toml | $(BIN)/pip
	$(INSTALLER) --requirement requirements-dev.txt --editable .
	touch $@ $(APP)
