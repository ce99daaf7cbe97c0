-- Dates, clocks and clock changes. PostgreSQL does the parsing, under the TimeZone and DateStyle
-- that are set here.

CREATE PROCEDURE pg_temp.use_time_zone(wanted text) LANGUAGE plpgsql AS $$
DECLARE
    -- Not whatever SET accepts: it would read UTC+2 as two hours behind.
    known text := (SELECT min(name) FROM pg_timezone_names WHERE lower(name) = lower(wanted)
        AND name !~ '(^|/)(localtime|posixrules|Factory)$');
BEGIN
    IF known IS NULL THEN
        RAISE 'unknown time zone "%"', wanted
            USING HINT = 'Give --time-zone a name from pg_timezone_names, such as America/New_York.';
    END IF;
    PERFORM set_config('TimeZone', known, true);
    UPDATE import_run SET time_zone = known;
END $$;

-- Without --time-zone, every file of trips must have a layout that tells the same one.
CREATE PROCEDURE pg_temp.find_time_zone() LANGUAGE plpgsql AS $$
DECLARE
    given text := (SELECT time_zone FROM import_option);
    settled text := (SELECT time_zone FROM import_run);
    usual text := (SELECT (pg_temp.layout_of(header)).time_zone FROM import_file);
BEGIN
    IF given IS NOT NULL THEN
        IF settled <> usual THEN
            CALL pg_temp.note(format('reading times in %s as told, though this layout usually has %s',
                settled, usual));
        END IF;
    ELSIF usual IS NULL OR settled <> usual THEN
        CALL pg_temp.refuse(
            coalesce('its time zone, ' || usual || ', differs from that of the files before it',
                'its time zone is unknown'),
            'Give --time-zone, such as --time-zone Europe/London. Times that end in Z or an offset need it '
            'too, because speeds and demand are learned by the city''s own hours and days.');
    ELSIF settled IS NULL THEN
        CALL pg_temp.use_time_zone(usual);
        CALL pg_temp.note(format('took the time zone %s from the layout; --time-zone sets another', usual));
    END IF;
END $$;

-- PostgreSQL 15 has no cast that gives NULL. A block that writes nothing costs less than
-- a pattern strict enough to make the cast safe.
CREATE FUNCTION pg_temp.try_timestamp(value text) RETURNS timestamp LANGUAGE plpgsql STABLE AS $$
BEGIN
    RETURN value::timestamp;
EXCEPTION WHEN data_exception THEN
    RETURN NULL;
END $$;

CREATE FUNCTION pg_temp.try_timestamptz(value text) RETURNS timestamptz LANGUAGE plpgsql STABLE AS $$
BEGIN
    RETURN value::timestamptz;
EXCEPTION WHEN data_exception THEN
    RETURN NULL;
END $$;

-- A date and time without an offset. The pattern keeps out bare dates and words like "now".
CREATE FUNCTION pg_temp.clock_time(value text) RETURNS timestamp LANGUAGE sql STABLE
RETURN CASE WHEN value ~ '[0-9][^:]*[ T][0-9]+:[0-9:.]+ ?([AaPp][Mm])?$'
    THEN pg_temp.try_timestamp(value)
    WHEN value ~* '[0-9][^:]*[ T][0-9]+:[0-9:.]+ ?[ap]\. ?m\.?$'
        THEN pg_temp.try_timestamp(regexp_replace(value, '\. ?m\.?$', 'm', 'i'))
    -- After any other date than a dotted one, 8.50 could be half past eight.
    WHEN value ~ '^([0-9]+\.[0-9]+\.[0-9]+,? |[0-9]+[-/.][0-9]+[-/.][0-9]+,?[ T][0-9][0-9]?\.)[0-9][0-9]?\.[0-9]{2}$'
        THEN pg_temp.try_timestamp(substring(value FROM '^[^ T]*.')
            || translate(substring(value FROM '[0-9.]*$'), '.', ':'))
    WHEN value ~ '^(19|20)[0-9]{6}[ T_]?[0-9]{4}([0-9]{2})?$'
        THEN pg_temp.try_timestamp(left(value, 8) || 'T' || rpad(ltrim(substr(value, 9), ' T_'), 6, '0'))
END;

-- A clock time means two instants in the hour that is repeated, and none in the one that is
-- skipped. PostgreSQL's cast takes the later; the earlier has the offset of the day before.
CREATE FUNCTION pg_temp.latest(clock timestamp) RETURNS timestamptz LANGUAGE sql STABLE
RETURN CASE WHEN clock::timestamptz::timestamp = clock THEN clock::timestamptz END;

CREATE FUNCTION pg_temp.earliest(clock timestamp) RETURNS timestamptz LANGUAGE sql STABLE
RETURN CASE WHEN ((clock - interval '24 hours')::timestamptz + interval '24 hours')::timestamp = clock
    THEN (clock - interval '24 hours')::timestamptz + interval '24 hours'
    ELSE pg_temp.latest(clock) END;

-- CST is Chicago's and Shanghai's, so an abbreviation counts only if it is the time zone's own.
CREATE FUNCTION pg_temp.abbreviated_instant(value text) RETURNS timestamptz LANGUAGE plpgsql STABLE AS $$
DECLARE
    abbreviation text := substring(value FROM '[A-Za-z]+$');
    clock timestamp := pg_temp.clock_time(rtrim(left(value, -length(abbreviation))));
BEGIN
    RETURN CASE upper(abbreviation)
        WHEN to_char(pg_temp.earliest(clock), 'TZ') THEN pg_temp.earliest(clock)
        WHEN to_char(pg_temp.latest(clock), 'TZ') THEN pg_temp.latest(clock) END;
END $$;

CREATE FUNCTION pg_temp.is_epoch(value text) RETURNS boolean LANGUAGE sql IMMUTABLE
RETURN value ~ '^([0-9]{9,10}([.,][0-9]{1,9})?|[0-9]{13}|[0-9]{16}|[0-9]{19})$';

-- An epoch in seconds down to nanoseconds, or a time with its offset or abbreviation.
CREATE FUNCTION pg_temp.instant(value text) RETURNS timestamptz LANGUAGE sql STABLE
RETURN CASE
    WHEN pg_temp.is_epoch(value) THEN to_timestamp(CASE WHEN value ~ '^[0-9]{13}'
        THEN value::float8 / 10 ^ (length(value) - 10) ELSE replace(value, ',', '.')::float8 END)
    WHEN value ~* '[0-9][^:]*[ T][0-9]+:[0-9:.]+ ?([AP]M ?)?(Z|UTC|GMT|[-+][0-9:]+)$'
        THEN pg_temp.try_timestamptz(value)
    WHEN value ~ ' [A-Za-z]{3,5}$' THEN pg_temp.abbreviated_instant(value)
END;

-- An end that borrowed the start's date is on the next day if that makes a ride of under 12 hours.
-- A smaller step back is a mistake, or the repeated hour.
CREATE FUNCTION pg_temp.past_midnight(start anyelement, finish anyelement) RETURNS anyelement
LANGUAGE sql STABLE AS $$
    SELECT CASE WHEN start - finish > interval '12 hours' THEN finish + interval '24 hours' ELSE finish END
$$;

CREATE FUNCTION pg_temp.end_clock(start text, finish text, borrows_date boolean) RETURNS timestamp
LANGUAGE sql STABLE
RETURN CASE WHEN borrows_date THEN pg_temp.past_midnight(pg_temp.clock_time(start), pg_temp.clock_time(finish))
    ELSE pg_temp.clock_time(finish) END;

CREATE FUNCTION pg_temp.end_instant(r import_row) RETURNS timestamptz LANGUAGE sql STABLE
RETURN CASE WHEN (r).end_borrows_date
    THEN pg_temp.past_midnight(pg_temp.instant((r).pickup_at), pg_temp.instant((r).dropoff_at))
    ELSE pg_temp.instant((r).dropoff_at) END;

-- The unit of a duration like 12:30 is that of its first part.
CREATE FUNCTION pg_temp.seconds(value text, mark text, factor float8) RETURNS float8
LANGUAGE sql STABLE
RETURN CASE WHEN value ~ '^[0-9]{1,4}:[0-5][0-9]:[0-5][0-9](\.[0-9]{1,9})?$'
    THEN date_part('epoch', value::interval)
    WHEN factor > 1 AND pg_temp.has_two_parts(value)
        THEN (split_part(value, ':', 1)::float8 + split_part(value, ':', 2)::float8 / 60) * factor
    ELSE pg_temp.number(value, mark) * factor END;

CREATE FUNCTION pg_temp.read_date(value text, date_order text) RETURNS date LANGUAGE plpgsql AS $$
BEGIN
    PERFORM set_config('DateStyle', date_order, true);
    RETURN pg_temp.try_timestamp(value)::date;
END $$;

-- The order in which all of the file's dates can be read. If there are several, and they
-- give different dates, the file does not say which is meant.
CREATE FUNCTION pg_temp.find_date_order() RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    seen record;
BEGIN
    WITH written AS (
        SELECT substring(start FROM '^[0-9]+[-/.][0-9]+[-/.][0-9]+') AS value, min(line) AS line
        FROM (
            SELECT left(value, 10) AS start, min(line) AS line
            FROM import_row, LATERAL (VALUES (pickup_at), (dropoff_at)) AS time (value)
            WHERE reason IS NULL AND value ~ '^[0-9][0-9]?[-/.][0-9]'
            GROUP BY 1
        ) AS starts
        GROUP BY 1
    ), reading AS MATERIALIZED (
        SELECT value, line, date_order, pg_temp.read_date(value, date_order) AS day
        FROM written, unnest('{dmy, mdy, ymd}'::text[]) AS date_order
    ), fitting AS (
        SELECT date_order, array_agg(day ORDER BY value) AS days
        FROM reading WHERE value IN (SELECT value FROM reading WHERE day IS NOT NULL)
        GROUP BY date_order HAVING count(day) = count(*)
    ), telling AS (
        SELECT format('"%s" on line %s', value, line) AS example, line,
            count(day) AS orders, count(DISTINCT day) AS days, min(date_order) FILTER (WHERE day IS NOT NULL)
        FROM reading GROUP BY value, line HAVING count(day) > 0
    )
    SELECT count(DISTINCT days) AS readings, min(date_order) AS date_order,
        string_agg('--date-order ' || date_order, ' or ' ORDER BY date_order) AS flags,
        (SELECT example FROM telling ORDER BY orders, line LIMIT 1) AS proof,
        (SELECT example FROM telling WHERE days > 1 ORDER BY line LIMIT 1) AS doubt,
        (SELECT string_agg(example, ' and ' ORDER BY line)
            FROM (SELECT DISTINCT ON (min) * FROM telling ORDER BY min, orders, line) AS each) AS clash
    INTO seen FROM fitting;

    IF seen.proof IS NULL THEN
        RETURN 'mdy'; -- No date depends on it.
    ELSIF seen.readings = 0 THEN
        CALL pg_temp.refuse(format('its dates are not all in one order: %s', seen.clash),
            'Give --date-order dmy or --date-order mdy; rows that do not fit are set aside.');
    ELSIF seen.readings > 1 THEN
        CALL pg_temp.refuse(format('the order of day and month is ambiguous, as in %s', seen.doubt),
            format('Give %s.', seen.flags));
    END IF;
    CALL pg_temp.note(format('date order %s, as in %s', seen.date_order, seen.proof));
    RETURN seen.date_order;
END $$;

CREATE FUNCTION pg_temp.written_hour(value text) RETURNS integer LANGUAGE sql STABLE
RETURN coalesce(date_part('hour', pg_temp.clock_time(value))::integer,
    substring(value FROM '[ T]([0-9][0-9]?):')::integer);

-- A 12-hour clock that has lost its AM and PM shows only the hours 1 to 12. So do the records of a
-- morning, but they seldom reach from 1 to 12.
CREATE PROCEDURE pg_temp.check_clock() LANGUAGE plpgsql AS $$
DECLARE
    seen record;
BEGIN
    IF (SELECT clock FROM import_option) IS NOT NULL OR EXISTS (
        SELECT FROM import_row, LATERAL (VALUES (pickup_at), (dropoff_at)) AS time (value)
        WHERE reason IS NULL AND (pg_temp.written_hour(value) NOT BETWEEN 1 AND 12
            OR value ~* '[0-9] ?[ap]\.? ?m' OR pg_temp.is_epoch(value)))
    THEN
        RETURN;
    END IF;
    SELECT count(hour), min(hour), max(hour), min(pickup_at) FILTER (WHERE hour = 1) AS example
    INTO seen FROM import_row, pg_temp.written_hour(pickup_at) AS hour WHERE reason IS NULL;
    IF seen.count < 50 THEN
        RETURN;
    ELSIF seen.min = 1 AND seen.max = 12 THEN
        CALL pg_temp.refuse(
            format('all %s times have an hour from 1 to 12 and no AM or PM, as in "%s"',
                seen.count, seen.example),
            'Export it again with AM and PM or a 24-hour clock. If it has no later trips, give --clock 24.');
    END IF;
    CALL pg_temp.note(format('every trip starts between %s:00 and %s:59; taken as a 24-hour clock',
        seen.min, seen.max));
END $$;

CREATE PROCEDURE pg_temp.prepare_times() LANGUAGE plpgsql AS $$
DECLARE
    sample text[] := ARRAY(SELECT pickup_at FROM import_row WHERE reason IS NULL LIMIT 100);
BEGIN
    PERFORM set_config('DateStyle', coalesce(date_order, pg_temp.find_date_order()), true)
    FROM import_option;
    IF EXISTS (SELECT FROM unnest(sample) AS value WHERE pg_temp.is_epoch(value)) THEN
        CALL pg_temp.note('times are counted from 1970 in UTC (epoch)');
    ELSIF (SELECT bool_and(value ~ '^[0-9]{5}([.,][0-9]+)?$') FROM unnest(sample) AS value) THEN
        CALL pg_temp.refuse(
            format('times like %s are a spreadsheet''s day numbers, which may count from 1900 or 1904',
                sample[1]),
            'Format the cells as date and time, and save the file again.');
    END IF;
    CALL pg_temp.check_clock();
END $$;

