# shellcheck shell=bash
# tools/lint/layers finds each kind of fault, planted in a small tree with the project's folders.
# shellcheck source=test/shell/lib/tap.sh
source test/shell/lib/tap.sh

mkdir -p "$work"/tools/{lint,lib}
cp tools/lint/layers "$work/tools/lint"
cp tools/lib/build.sh "$work/tools/lib"
cd "$work"
echo 'CPPFLAGS = -Isrc' >Makefile

# module PATH [LINE]: a header, and a source that has the line and defines a function of its name.
module() {
	mkdir -p "src/${1%/*}"
	echo "void ${1##*/}(void);" >"src/$1.h"
	printf '#include "%s.h"\n%s\nvoid %s(void) {}\n' "$1" "${2-}" "${1##*/}" >"src/$1.c"
	rm -f "src/$1.o"
}

# finds PATTERN NAME: and then takes the planted modules out again.
finds() {
	like "$(tools/lint/layers 2>&1 || echo failed)" "$1*failed" "$2"
	find src -name 'planted*' -delete
}

module engine/base/low
module engine/fit/beside
module engine/dispatch/high '#include "engine/base/low.h"'
module pg/live/top $'#include "engine/dispatch/high.h"\nvoid down(void) { high(); }'
is "$(tools/lint/layers 2>&1 && echo passed)" passed 'includes and calls that point down pass'

module engine/city/planted '#include "engine/dispatch/high.h"'
finds 'engine/city/planted includes engine/dispatch/high, against the layers' 'an include that points up'
module engine/simulate/planted '#include "pg/live/top.h"'
finds 'planted includes pg/live/top, against the layers' 'one from the engine into src/pg'
module engine/road/planted '#include "engine/fit/beside.h"'
finds 'planted includes engine/fit/beside, against the layers' 'one between folders that stand side by side'
module engine/city/planted '#include "../dispatch/high.h"'
finds 'planted includes ../dispatch/high' 'one by a relative path'
module engine/attic/planted
finds 'planted*in no layer' 'a folder that is in no layer'
module engine/city/planted 'void high(void); void sneak(void) { high(); }'
finds 'planted calls engine/dispatch/high, against the layers' 'a call upward with no include'

module engine/city/planted_a '#include "engine/city/planted_b.h"'
module engine/city/planted_b '#include "engine/city/planted_c.h"'
module engine/city/planted_c '#include "engine/city/planted_a.h"'
finds 'a circle of includes:*planted_b' 'a circle of includes within a layer'
module engine/city/planted_a 'void planted_b(void); void there(void) { planted_b(); }'
module engine/city/planted_b 'void planted_a(void); void back(void) { planted_a(); }'
finds 'a circle of calls:*planted_b' 'a circle of calls'
done_testing
