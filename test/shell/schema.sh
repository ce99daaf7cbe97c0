# shellcheck shell=bash
# The extension in a schema whose name needs quoting, under an empty and a hostile search_path.
# shellcheck source=test/shell/lib/tap.sh
source test/shell/lib/tap.sh

readonly schema='"Taxi @. Dispatch; é"'

# Doubles of our tables, and of the built-in operators, functions and types, that fail if used.
make_traps() {
	sql <<'SQL'
CREATE SCHEMA trap;
DO $$
DECLARE
    double record;
BEGIN
    FOR double IN
        SELECT oid, oprname, oprleft::regtype, oprright::regtype, oprresult::regtype FROM pg_operator
        WHERE ARRAY[oprleft, oprright]::regtype[]
            <@ '{text,int4,int8,float8,bool,tid,timestamptz,interval,anyarray,anycompatiblearray,record}'
    LOOP
        EXECUTE format($f$
            CREATE FUNCTION trap.f%1$s(%3$s, %4$s) RETURNS %5$s LANGUAGE plpgsql
            AS 'BEGIN RAISE ''trapped''; END';
            CREATE OPERATOR trap.%2$s (LEFTARG = %3$s, RIGHTARG = %4$s, FUNCTION = trap.f%1$s)$f$,
            double.oid, double.oprname, double.oprleft, double.oprright, double.oprresult);
    END LOOP;
    FOR double IN
        SELECT unnest('{now(),hashtext(text),unnest(anyarray),max(timestamptz),array_agg(text),
            cardinality(anyarray),count(text)}'::text[]) AS signature
    LOOP
        EXECUTE format($f$CREATE FUNCTION trap.%s RETURNS int LANGUAGE plpgsql
            AS 'BEGIN RAISE ''trapped''; END'$f$, double.signature);
    END LOOP;
    FOR double IN
        SELECT relname AS name FROM pg_class WHERE relname ~ '^_?td_'
        UNION ALL SELECT unnest('{text,int4,int8,bool,timestamptz}'::name[])
    LOOP
        EXECUTE format('CREATE TABLE trap.%I ()', double.name);
    END LOOP;
END
$$;
SQL
}

for path in '' 'trap,pg_catalog'; do
	use_database "schema_${#path}"
	sql -c "CREATE SCHEMA $schema" -c "CREATE EXTENSION taxidispatch SCHEMA $schema" \
		-c "SET search_path = $schema" -f test/shell/lib/town.sql \
		-c "UPDATE td_scenario SET notify_channel = 'drivers'"
	make_traps
	export PGOPTIONS="-c search_path=$path"
	[[ -z $path ]] || is "$(sqlstate 'SELECT 1 = 1')" P0001 'the traps are set'
	for script in reading shift; do
		is "$(sql -v td="$schema" -f "test/shell/lib/$script.sql" 2>&1)" \
			"$(<"test/shell/lib/$script.out")" "$script.sql, with the search_path '$path'"
	done
	is "$(sql -v td="$schema" 2>&1 <<'SQL'
UPDATE :td.td_fleet SET on_duty = true;
SELECT request_id, taxi_id FROM :td.td_tick('2024-05-06 09:56Z');
TRUNCATE :td.td_fleet;
SELECT status FROM :td.td_trip ORDER BY request_id LIMIT 1;
SELECT :td.td_load_example('p1');
SQL
	)" $'B|d\nqueued\np1' "TRUNCATE and td_load_example, with the search_path '$path'"
	unset PGOPTIONS
done
done_testing
