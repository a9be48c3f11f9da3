# Builds each wheel on Linux, and tests it on the system that it is for. This workflow has not been run yet.
name: Wheels

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    strategy:
      matrix:
        target: [linux-x86_64, linux-arm, windows, macos-arm, macos-x86_64]
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: make wheels TARGETS=${{ matrix.target }}
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: dist/*.whl
          if-no-files-found: error

  test:
    needs: build
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-latest, wheel: linux-x86_64, python: "3.13" }
          - { runner: ubuntu-24.04-arm, wheel: linux-arm, python: "3.11" }
          - { runner: windows-latest, wheel: windows, python: "3.13" }
          - { runner: macos-latest, wheel: macos-arm, python: "3.13" }
          - { runner: macos-15-intel, wheel: macos-x86_64, python: "3.11" }
          # With no wheel, pip compiles the checkout, as it does for a user on Windows.
          - { runner: windows-latest, wheel: "", python: "3.11" }
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - if: matrix.wheel
        uses: actions/download-artifact@v5
        with:
          name: ${{ matrix.wheel }}
          path: dist
      - if: matrix.wheel
        run: python -m pip install dist/*.whl
      - if: ${{ !matrix.wheel }}
        run: python -m pip install .
      - run: python -m pip install highspy hypothesis pytest pytest-xdist tqdm
      - if: runner.os == 'Linux'
        run: python -m pip install ortools
      # Outside the checkout, so that the installed package is the one that is imported.
      - working-directory: ${{ runner.temp }}
        run: python -m pytest -n auto --without-minizinc "$GITHUB_WORKSPACE/tests"
