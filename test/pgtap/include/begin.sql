-- Starts a test file: all it does is rolled back by end.sql.
BEGIN;
\ir helpers.sql
