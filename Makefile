PYTHON ?= python3
BIN := .venv/bin
LOWEST := .venv/lowest
# A command to run tests and benchmarks under, such as a network sandbox.
SANDBOX ?=
# Several pinned versions have no wheels for Intel Macs, which get the newest that have.
ifeq ($(shell uname -sm),Darwin x86_64)
PINS := --only-binary :all: --no-binary odfpy --no-binary eulerray
else
PINS := -c constraints.txt
endif
# uv leaves bytecode to the first import. Without it, every command that a test starts takes three times as long.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: install install-lowest demo test test-lowest lint docs fuzz bench bench-full attribution lock

install: .venv/installed

.venv/installed: pyproject.toml constraints.txt
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python $(PINS) -e '.[dev]'
	touch $@

demo: install
	mkdir -p demo
	$(BIN)/eulerray generate de-bruijn 2 5 -o demo/graph.csv
	$(SANDBOX) $(BIN)/eulerray sample demo/graph.csv -n 100000 -o demo/corpus --backend ray --seed 1
	$(BIN)/eulerray show demo/corpus --tours 0:3
	$(BIN)/eulerray verify demo/corpus

test: install
	$(SANDBOX) $(BIN)/pytest -n 2 --dist loadgroup

# The lowest versions that pyproject.toml allows, under a wheel that is built afresh.
install-lowest: install
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python $(LOWEST)
	$(BIN)/uv build --quiet --wheel --out-dir $(LOWEST)
	$(BIN)/uv pip compile --quiet --python $(BIN)/python --resolution lowest-direct --only-binary :all: \
		--extra cluster --extra formats --extra plot pyproject.toml -o $(LOWEST)/versions.txt
	$(BIN)/uv pip install --quiet --python $(LOWEST)/bin/python -r $(LOWEST)/versions.txt $(LOWEST)/*.whl \
		$$(grep -E '^(pytest|pytest-xdist|hypothesis)==' constraints.txt)

test-lowest: install-lowest
	$(SANDBOX) .ci/main-job .venv > $(LOWEST)/pinned.out
	$(SANDBOX) .ci/main-job $(LOWEST) > $(LOWEST)/lowest.out
	cmp $(LOWEST)/pinned.out $(LOWEST)/lowest.out
	$(SANDBOX) $(LOWEST)/bin/pytest -k stays_on_loopback tests/runners/test_ray.py

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: install
	rm -rf site
	$(BIN)/sphinx-build --quiet --fail-on-warning --conf-dir docs/sphinx --doctree-dir build/doctrees --fresh-env . site
	@echo "The manual is at site/index.html"

# Atheris is in no extra, since it has wheels for Linux only.
FUZZ_SECONDS ?= 600
fuzz: install
	$(BIN)/uv pip install --quiet --python $(BIN)/python atheris
	$(BIN)/python -m tests.fuzz.guided --seconds $(FUZZ_SECONDS) $(ONLY)

# The peers of `shuffle` hold other packages back, so benchmarks have an environment of their own.
.venv/bench/installed: .venv/installed
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python .venv/bench
	grep -v '^polars' constraints.txt > .venv/bench/constraints.txt
	$(BIN)/uv pip install --quiet --python .venv/bench/bin/python \
		-c .venv/bench/constraints.txt -e '.[bench]'
	touch $@

bench: .venv/bench/installed
	$(SANDBOX) .venv/bench/bin/python -m benchmarks $(ONLY)

bench-full: .venv/bench/installed
	$(SANDBOX) .venv/bench/bin/python -m benchmarks --full $(ONLY)

# PyTorch is large, so what needs it has an environment of its own. pip heeds a local CPU build; uv does not.
ATTRIBUTION ?= .venv/attribution
$(ATTRIBUTION)/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv --clear $(ATTRIBUTION)
	$(ATTRIBUTION)/bin/pip install --quiet --no-compile $(PINS) -e . hypothesis pytest \
		tangermeme==1.6.0 torch==2.13.0
	touch $@

attribution: $(ATTRIBUTION)/installed
	$(ATTRIBUTION)/bin/pytest tests/attribution
	$(ATTRIBUTION)/bin/python -m benchmarks --full references

lock: install
	$(BIN)/uv pip compile --quiet --universal --no-header --no-annotate --extra dev pyproject.toml -o constraints.txt
