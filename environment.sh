# Sourced by build.sh and test.sh: makes .venv if it is missing or out of date.
# $1 names the extra dependencies to have, if any.

kit=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
venv=$kit/.venv
extra=${1:-}
stamp=$venv/.installed-$extra
wanted="$kit $(cksum < "$kit/pyproject.toml")"

fail() {
  echo "$0: $1" >&2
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
  (cd "$kit" && "$venv/bin/python" -m pip install --quiet --editable ".${extra:+[$extra]}" >&2) ||
    fail "The kit's dependencies could not be installed. Check the network, then run this again. On ARM, see docs/platforms.md."
  # As pip does for an ordinary install. Where Python may not write bytecode, every start would compile the kit.
  "$venv/bin/python" -m compileall -q "$kit/voicebuild" >&2 || true
  echo "$wanted" | tee "$stamp" > "$venv/.installed-"
fi
