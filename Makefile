PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
LOWEST ?= .venv-lowest
# Between them, these compile the routing kernels, run the README and use every dependency.
QUICK := 'tests/test_docs.py::test_examples_run[README]' tests/runtime/test_jit.py \
	tests/routing/test_optimal.py::test_drops_are_the_least_priority_by_priority \
	tests/measures/test_evaluate.py tests/formats/test_graphs.py tests/formats/test_workbook.py \
	tests/study/test_requirements.py tests/runtime/test_far_cluster.py

.PHONY: demo test test-lowest lint benchmarks

demo: $(VENV)/installed
	$(BIN)/netavail compare cycle:10 petersen wheel:10 --traffic 5 --seed 1

test: $(VENV)/installed-test
	$(BIN)/pytest -n auto --dist worksteal

test-lowest: $(LOWEST)/installed
	NUMBA_CACHE_DIR=$(abspath $(LOWEST))/kernels $(LOWEST)/bin/pytest -n auto $(QUICK)

lint: $(VENV)/installed-lint $(VENV)/installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmarks: $(VENV)/installed-benchmarks $(VENV)/installed-cluster
	# pyNTM pins an old NetworkX, and runs on ours.
	$(BIN)/pip install --quiet --no-deps 'pyNTM~=5.0'
	for script in analysis/benchmarks/[a-z]*.py; do $(BIN)/python $$script || exit; done

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "netavail needs Python 3.11 or newer: name one with make PYTHON=...")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/installed-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --no-compile --editable '.[$*]'
	touch $@

$(LOWEST)/installed: pyproject.toml .ci/lowest_versions.py
	$(PYTHON) -m venv --clear $(LOWEST)
	$(LOWEST)/bin/python .ci/lowest_versions.py > $(LOWEST)/constraints.txt
	$(LOWEST)/bin/pip install --quiet --no-compile --constraint $(LOWEST)/constraints.txt --editable '.[test]'
	touch $@
