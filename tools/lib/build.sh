# shellcheck shell=bash
# Running make from a script.

TD_ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)

cpu_count() {
	getconf _NPROCESSORS_ONLN
}

# locked_make ARGUMENT...: a quiet make that takes turns with others in the same checkout.
locked_make() {
	local lock=()
	if command -v flock >/dev/null; then
		lock=(flock "$TD_ROOT")
	fi
	MAKEFLAGS='' "${lock[@]}" make --silent -j"$(cpu_count)" -C "$TD_ROOT" "$@"
}
