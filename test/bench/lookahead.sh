#!/usr/bin/env bash
# lookahead(2) against the literal recursion, both in C with the extension's own objects.
set -euo pipefail

MAKEFLAGS='' make --silent test/out/lookahead
times=$(test/out/lookahead)
psql -Xq -f test/bench/common.sql -c "SELECT pg_temp.figure(
	'the literal recursion / lookahead(2), P1, 19 taxis, 11 requests', ${times#* } * 1e3, ${times% *} * 1e3, 'ms', '>= 50')"
