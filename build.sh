#!/usr/bin/env bash
# Builds a voice. Usage: ./build.sh PROMPTS [options]; ./build.sh --help lists the options.
set -euo pipefail
source "$(dirname "${BASH_SOURCE[0]}")/environment.sh" ""
exec "$venv/bin/voicebuild" build "$@"
