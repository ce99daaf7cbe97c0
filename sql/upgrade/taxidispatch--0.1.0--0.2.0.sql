\echo Use "ALTER EXTENSION taxidispatch UPDATE" to load this file. \quit
-- make expands each \ir into that topic's text, replacing the functions, views and triggers in it.
