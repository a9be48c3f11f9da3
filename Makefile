# Everything is set up inside the checkout. Your own MiniZinc configuration is never touched.

PYTHON ?= python3
FUZZ_SECONDS ?= 1800
WINDOWS_FUZZ_SECONDS ?= 600
BIN := $(CURDIR)/.venv/bin
# The import hook of an editable install would slow every start of the solver, so a plain path replaces it.
PLAIN_PATH := echo "$(CURDIR)" | tee .venv/lib/python*/site-packages/__editable__.sber-*.pth >/dev/null
CHECKED := PYTHONPATH="$(CURDIR)/build/checked/lib"

# Unless a program is there, installs its packages with apt, or else complains.
install = command -v $(1) >/dev/null || { \
  if [ "$$(id -u)" = 0 ]; then root=; else root="sudo -n"; fi; \
  command -v apt-get >/dev/null && $$root apt-get update -qq 2>/dev/null && \
  $$root env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends $(2) >/dev/null; \
} || { echo "$(3)" >&2; exit 1; }

export PATH := $(BIN):$(PATH)
export MZN_SOLVER_PATH := $(CURDIR)/build/solvers$(if $(MZN_SOLVER_PATH),:$(MZN_SOLVER_PATH))

.PHONY: demo test test-compilers test-windows lint fuzz wheels wheel setup checked minizinc clean

demo: setup
	"$(BIN)/sber" doctor
	minizinc --solver sber -s models/concert_hall.mzn models/concert_hall.dzn

test: .venv/development setup checked build/node/installed
	"$(BIN)/pytest" -n auto -m "not checked"
	$(CHECKED) "$(BIN)/pytest" -n auto -m checked

# The whole catalogue of globals through every compiler.
test-compilers: .venv/development setup build/node/installed
	status=0; for version in $$("$(BIN)/python" tests/library/compilers.py); do \
	  echo "MiniZinc $$version"; \
	  SBER_COMPILERS=$$version "$(BIN)/pytest" -q -n auto tests/library -k "$$version" || status=1; \
	done; exit $$status

lint: .venv/development
	"$(BIN)/ruff" check
	"$(BIN)/ruff" format --check
	"$(BIN)/mypy" --strict
	"$(BIN)/mypy" --strict --platform win32 --cache-dir .mypy_cache/windows fzn_backend/base/host.py --follow-imports skip

fuzz: .venv/development checked
	$(CHECKED) "$(BIN)/python" tests/support/fuzz.py $(FUZZ_SECONDS)

# Of every platform, or of those in TARGETS.
wheels wheel: .venv/development
	"$(BIN)/python" -m platforms.wheels $(TARGETS)

test-windows: .venv/development
	@$(call install,wine,wine wine64,Wine is missing: install it and put it on the PATH.)
	"$(BIN)/python" -m platforms.wheels windows
	platforms/test_windows.sh $(WINDOWS_FUZZ_SECONDS)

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

# The compilers of MiniZinc from 2.7 on, as WebAssembly, for the tests of the library.
build/node/installed: .venv/development tests/library/package.json
	mkdir -p build/node
	cp tests/library/package.json build/node
	"$(BIN)/npm" install --silent --prefix build/node --no-package-lock
	touch $@

minizinc:
	@$(call install,minizinc,minizinc,MiniZinc is missing: get it from https://www.minizinc.org and put it on the PATH.)

clean:
	rm -rf .venv .windows build dist results sber.egg-info
	find fzn_backend -name '*.so' -delete
