PYTHON ?= python3
BIN := .venv/bin
# A command to run tests and benchmarks under, such as a network sandbox.
SANDBOX ?=
# uv leaves bytecode to the first import. Without it, every command that a test starts takes three times as long.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: install demo test lint docs fuzz bench bench-full lock

install: .venv/installed

.venv/installed: pyproject.toml constraints.txt
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python -c constraints.txt -e '.[dev]'
	touch $@

demo: install
	mkdir -p demo
	$(BIN)/eulerray generate de-bruijn 2 5 -o demo/graph.csv
	$(SANDBOX) $(BIN)/eulerray sample demo/graph.csv -n 100000 -o demo/corpus --backend ray --seed 1
	$(BIN)/eulerray show demo/corpus --tours 0:3
	$(BIN)/eulerray verify demo/corpus

test: install
	$(SANDBOX) $(BIN)/pytest -n 2 --dist loadgroup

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

lock: install
	$(BIN)/uv pip compile --quiet --universal --no-header --no-annotate --extra dev pyproject.toml -o constraints.txt
