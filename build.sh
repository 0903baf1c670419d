#!/usr/bin/env bash
# Builds a voice, first setting up the kit's own Python environment if it is missing or out of date.
# Usage: ./build.sh PROMPTS [options]     (./build.sh --help lists them)
set -euo pipefail

kit=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
venv=$kit/.venv
stamp=$venv/.voicebuild-installed
wanted="$kit $(cksum < "$kit/pyproject.toml")"

fail() {
  echo "build.sh: $1" >&2
  exit 1
}

find_python() {
  for python in ${PYTHON:+"$PYTHON"} python3 python3.13 python3.12 python3.11 python3.10; do
    if "$python" -c 'import sys; sys.exit(sys.version_info < (3, 10))' 2> /dev/null; then
      echo "$python"
      return
    fi
  done
  fail "Python 3.10 or later is needed. Install it, or name it in the variable PYTHON."
}

if [ "$(cat "$stamp" 2> /dev/null)" != "$wanted" ] || [ ! -x "$venv/bin/python" ]; then
  echo "Setting up $venv. This happens once, and needs the network." >&2
  if ! "$venv/bin/python" -m pip --version > /dev/null 2>&1; then
    python=$(find_python)
    "$python" -m venv --clear "$venv" >&2 ||
      fail "Python could not make an environment. On Debian or Ubuntu, install python3-venv."
  fi
  "$venv/bin/python" -m pip install --quiet --editable "$kit" >&2 ||
    fail "The kit's dependencies could not be installed. Check the network, then run this again."
  echo "$wanted" > "$stamp"
  echo "To have the voicebuild command in a shell: source $(printf %q "$venv/bin/activate")" >&2
fi

exec "$venv/bin/voicebuild" build "$@"
