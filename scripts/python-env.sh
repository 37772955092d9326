#!/bin/sh
# Makes the Python environment target/python, with the tools that check the package and with the
# package itself. That has the profile of the Rust tests, which builds faster than a release.
set -eu
cd "$(dirname "$0")/.."
[ -x target/python/bin/pip ] || python3 -m venv target/python
MATURIN_PEP517_ARGS="--profile dev" target/python/bin/pip install -q ".[test]" ruff mypy cffconvert
