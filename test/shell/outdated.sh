# shellcheck shell=bash
# The list of a release's outdated assertions excuses just what it names, and cannot go stale.
# shellcheck source=test/shell/lib/tap.sh
source test/shell/lib/tap.sh

cat >"$work/list" <<'LIST'
1.0.0 | zones | library | wrong | it was corrected
1.0.0 | trips | sql     | wrong | so was this
1.0.0 | sums  | refused | it's one | it divided by zero
LIST

# judged FILE old|new TAP-LINE...
judged() {
	printf '%s\n' "${@:3}" |
		awk -v version="${version:-1.0.0}" -v file="$1" -v definitions="$2" -f tools/test/outdated.awk "$work/list" - |
		paste -sd ';'
}

stale='not ok 2 - listed as outdated, but it passes or does not exist: wrong;1..2'
is "$(judged zones old 'not ok 1 - wrong' '# have: 2' 1..1)" 'not ok 1 - wrong # TODO outdated: it was corrected;1..1' \
	'a listed failure is excused, with its reason'
is "$(judged zones new 'not ok 1 - wrong' 'not ok 2 - wrong' '# have: 2' 'not ok 3 - wronger' 1..3 | cut -d ';' -f 2-)" \
	'not ok 2 - wrong;# have: 2;not ok 3 - wronger;1..3' 'but no second failure'
is "$(judged fleet new 'not ok 1 - wrong' 1..1)" 'not ok 1 - wrong;1..1' 'nor one of another file'
is "$(version=2.0.0 judged zones new 'not ok 1 - wrong' 1..1)" 'not ok 1 - wrong;1..1' 'or of another release'
is "$(judged zones new 'ok 1 - wrong' 1..1)" "ok 1 - wrong;$stale" 'an entry that passes again fails'
is "$(judged zones new 'ok 1 - other' 1..1)" "ok 1 - other;$stale" 'and so does one that matches nothing'
is "$(judged trips new 'not ok 1 - wrong' 1..1)" 'not ok 1 - wrong # TODO outdated: so was this;1..1' \
	'a cause in the SQL counts with the new definitions'
is "$(judged trips old 'not ok 1 - wrong' 1..1)" 'not ok 1 - wrong;1..1' 'and not with the old'
is "$(judged zones new 'ok 1 - other')" 'ok 1 - other' 'a file that stopped early is given no plan'

use_database outdated
sql -c 'CREATE EXTENSION pgtap'
# refused DIVISOR NAME: the verdicts on a file whose first assertion divides by it.
refused() {
	judged sums old "$(printf '%s\n' 'SELECT * FROM no_plan();' "SELECT is(1 / $1, 1, '$2');" "SELECT pass('next');" \
		'SELECT * FROM finish();' | awk -v version=1.0.0 -v file=sums -f tools/test/refused.awk "$work/list" - | sql)"
}
is "$(refused 0 "it''s one")" "not ok 1 - it's one # TODO outdated: it divided by zero;ok 2 - next;1..2" \
	'an assertion that is now refused is excused, and its file goes on'
like "$(refused 1 "it''s one")" 'not ok * listed as outdated' 'its entry fails once it runs again'
like "$(refused 1 other)" 'not ok * listed as outdated' 'or if it matches nothing'

# shellcheck source=tools/test/suite_released.sh
source tools/test/suite_released.sh
released_versions() { echo 1.0.0; }
mkdir -p "$work/test/release"
cd "$work"
# accepted ENTRY
accepted() {
	echo "$1" >test/release/outdated.txt
	check_outdated_list 1.0.0 pgtap/zones.sql 2>/dev/null && echo yes || echo no
}
is "$(accepted '1.0.0 | zones | sql | wrong | why')" yes 'the list may have a whole entry'
for entry in '1.0.0 | zone | sql | wrong | why' '1.0.1 | zones | sql | wrong | why' \
	'1.0.0 | zones | luck | wrong | why' '1.0.0 | zones | sql | wrong'; do
	is "$(accepted "$entry")" no "but not: $entry"
done
done_testing
