#!/usr/bin/env bash
# Riders' waits on recorded rides, against the nearest idle taxi: see doc/street.md.
#   tools/with-server test/bench/street.sh [OPTION]...
set -euo pipefail

# shellcheck source=tools/lib/python.sh
source tools/lib/python.sh

run_python -m street "$@"
