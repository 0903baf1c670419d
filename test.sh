#!/usr/bin/env bash
# Runs every check: style, types, layers, the rule set, and the tests. Options go to pytest.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")"
source ./environment.sh dev
export PATH=$venv/bin:$PATH
unset PYTHONDONTWRITEBYTECODE # the tests start the kit hundreds of times
ruff check
ruff format --check
mypy &
types=$!
lint-imports --no-cache
voicebuild rules --check
wait "$types"
OPENBLAS_NUM_THREADS=1 pytest -q --numprocesses auto --dist worksteal "$@"
