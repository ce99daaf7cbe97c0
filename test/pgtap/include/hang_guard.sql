-- Makes a statement that would never end fail instead. A server under valgrind allows longer.
SELECT set_config('statement_timeout', coalesce(current_setting('td_test.patience', true), '10 s'), false) \gset
