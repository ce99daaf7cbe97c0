-- The rows that the helpers of td_check give.

CREATE TYPE _td_problem AS (severity text, table_name text, problem text, detail text, hint text);
COMMENT ON TYPE _td_problem IS 'Internal: a row of td_check.';
