#!/usr/bin/env bash
# ./test.sh [--conda] [pytest arguments]: install what is missing, then run every check and test.
set -euo pipefail
cd "$(dirname "$0")"
source scripts/setup.sh
read_flags "$@"
set_up test
unset PYTHONDONTWRITEBYTECODE # the workflow's tests start many interpreters
export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1
python -m ruff check .
python -m ruff format --check .
python -m snakefmt --check Snakefile cfdpipe/workflow/rules
python -m mypy & # beside the rest, so that neither core waits for it
types=$!
python -m mkdocs build --strict --quiet
# This compiles the tests and their libraries once, which each worker would otherwise do.
python -m pytest --collect-only "${arguments[@]}" >/dev/null || true
# Three workers keep two cores busy, since many tests wait for other programs.
python -m pytest -q -n 3 --dist loadgroup "${arguments[@]}"
wait $types
