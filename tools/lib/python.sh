# shellcheck shell=bash
# Python is needed only by the street benchmark, the example client and their tests.

# Debian's packages serve the system's interpreter, which need not be the first on the PATH.
run_python() {
	PYTHONPATH=test/bench OPENBLAS_NUM_THREADS=1 "${PYTHON:-/usr/bin/python3}" -B "$@"
}
