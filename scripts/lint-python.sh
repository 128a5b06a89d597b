#!/usr/bin/env bash
# Checks the style of the Python package, its tests and its benchmark, and the types of the package.
# It needs a Python with ruff, mypy, NumPy and pandas-stubs, which PYTHON may name.
set -euo pipefail
cd "$(dirname "$0")/.."
python=${PYTHON:-python3}
settings=src/python/pyproject.toml
export RUFF_CACHE_DIR=artifacts/ruff MYPY_CACHE_DIR=artifacts/mypy

"$python" -m ruff check --config "$settings" src/python benchmarks/python
"$python" -m ruff format --config "$settings" --diff src/python benchmarks/python
"$python" -m mypy --config-file "$settings" --strict src/python/iocluster
