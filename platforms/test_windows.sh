#!/usr/bin/env bash
# Installs the Windows wheel under Wine, and runs the tests that need no MiniZinc and then the fuzzer.
# Usage: test_windows.sh SECONDS_OF_FUZZING [ARGUMENTS OF PYTEST]. `make test-windows` builds the wheel first.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
home=$root/.windows # setuptools would follow Wine's links for ever in a folder without a dot
# conda-forge's build for Windows. It serves these tests alone: no wheel has anything of it.
python=3.11.16-hb12b558_0_cpython
hash=2d6b42b3749d92a07ebb74fb02e1c4a3b8082cc2dede986351f8fd07a803de56
packages=(colorama highspy hypothesis loky minizinc psutil pyparsing pytest pytest-xdist tqdm)
# As a user's might, its path has a space and letters that no one code page holds.
environment=$home/"Ελένη 解"
export WINEPREFIX=$home/wine WINEDEBUG=-all LC_ALL=C.UTF-8
export WINEDLLOVERRIDES=ucrtbase=n,b # Microsoft's C library, which comes with that Python; Wine's lacks parts

if [ ! -e "$home/python/python.exe" ]; then
    command -v micromamba >/dev/null || { echo "micromamba is missing: install it and put it on the PATH." >&2; exit 1; }
    MAMBA_ADD_PIP_AS_PYTHON_DEPENDENCY=false \
        micromamba create --quiet --yes --prefix "$home/python" --platform win-64 --channel conda-forge "python=${python/-/=}"
fi
# micromamba holds the archive to the hash that it records here, but ignores one in the request.
grep -q "^ *\"sha256\": \"$hash\"" "$home/python/conda-meta/python-$python.json" ||
    { echo "The Python in $home is not the one that is pinned." >&2; exit 1; }
"$root/.venv/bin/pip" download --quiet --dest "$home/packages" \
    --platform win_amd64 --python-version 3.11 --only-binary :all: "${packages[@]}"

cd "$home" # so that nothing is imported from the checkout's own fzn_backend
# Through a pipe, so that the run is the same with a terminal and without.
windows() { wine "$@" </dev/null 2>&1 | cat; }
[ -e "$WINEPREFIX" ] || windows winecfg -v win10
[ -e "$environment" ] || windows python/python.exe -m venv "Z:$environment"
install=("$environment/Scripts/python.exe" -m pip install --quiet --disable-pip-version-check --no-index --find-links packages)
windows "${install[@]}" "${packages[@]}"
windows "${install[@]}" --force-reinstall --no-deps "Z:$(ls -t "$root"/dist/sber-*-win_amd64.whl | head -n 1)"

windows "$environment/Scripts/python.exe" -m pytest -n auto --without-minizinc "${@:2}" "Z:$root/tests"
windows "$environment/Scripts/python.exe" "Z:$root/tests/support/fuzz.py" "$1"
