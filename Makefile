# Everything is set up inside the checkout. Your own MiniZinc configuration is never touched.

PYTHON ?= python3
FUZZ_SECONDS ?= 1800
BIN := $(CURDIR)/.venv/bin
# The import hook of an editable install would slow every start of the solver, so a plain path replaces it.
PLAIN_PATH := echo "$(CURDIR)" | tee .venv/lib/python*/site-packages/__editable__.sber-*.pth >/dev/null
CHECKED := PYTHONPATH="$(CURDIR)/build/checked/lib"

export PATH := $(BIN):$(PATH)
export MZN_SOLVER_PATH := $(CURDIR)/build/solvers$(if $(MZN_SOLVER_PATH),:$(MZN_SOLVER_PATH))

.PHONY: demo test lint fuzz wheel setup checked minizinc clean

demo: setup
	"$(BIN)/sber" doctor
	minizinc --solver sber -s models/concert_hall.mzn models/concert_hall.dzn

test: .venv/development setup checked build/node/installed
	"$(BIN)/pytest" -n auto -m "not checked"
	$(CHECKED) "$(BIN)/pytest" -n auto -m checked

lint: .venv/development
	"$(BIN)/ruff" check
	"$(BIN)/ruff" format --check
	"$(BIN)/mypy" --strict

fuzz: .venv/development checked
	$(CHECKED) "$(BIN)/python" tests/support/fuzz.py $(FUZZ_SECONDS)

wheel: .venv/installed
	"$(BIN)/pip" install --quiet auditwheel patchelf
	rm -rf build/wheel build/release/lib.*
	"$(BIN)/pip" wheel --quiet --no-build-isolation --no-deps --wheel-dir build/wheel .
	"$(BIN)/auditwheel" repair --strip --wheel-dir dist build/wheel/*.whl

setup: minizinc .venv/installed
	"$(BIN)/python" setup.py --quiet build_ext --inplace
	"$(BIN)/python" -m compileall -q fzn_backend
	"$(BIN)/sber" register --directory build/solvers

checked: .venv/installed
	SBER_CHECKED=1 "$(BIN)/python" setup.py --quiet build --build-lib build/checked/lib

# An older pip writes scripts that start more slowly.
.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	"$(BIN)/pip" install --quiet "pip>=25.2" "setuptools>=77" "Cython>=3.1,<4"
	"$(BIN)/pip" install --quiet --no-build-isolation --editable .
	$(PLAIN_PATH)
	touch $@

.venv/development: .venv/installed
	"$(BIN)/pip" install --quiet --no-build-isolation --editable ".[development]"
	$(PLAIN_PATH)
	touch $@

# The compiler of MiniZinc 2.10, as WebAssembly, for the tests of the library.
build/node/installed: .venv/development
	"$(BIN)/npm" install --silent --prefix build/node --no-save --no-package-lock minizinc@4.5.1
	touch $@

minizinc:
	@command -v minizinc >/dev/null || { \
	  if [ "$$(id -u)" = 0 ]; then root=; else root="sudo -n"; fi; \
	  command -v apt-get >/dev/null && $$root apt-get update -qq 2>/dev/null && \
	  $$root env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends minizinc >/dev/null; \
	} || { echo "MiniZinc is missing: get it from https://www.minizinc.org and put it on the PATH." >&2; exit 1; }

clean:
	rm -rf .venv build dist results sber.egg-info
	find fzn_backend -name '*.so' -delete
