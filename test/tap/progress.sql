-- Who sees a running solve, and for how long.
\ir include/common.sql
\ir include/sessions.sql
\ir include/village.sql
\ir include/hard.sql

CREATE ROLE progress_solver LOGIN;
CREATE ROLE progress_other;
GRANT SELECT ON steiner, sets TO PUBLIC;
CREATE VIEW here AS SELECT * FROM staloc.progress WHERE datname = current_database();
GRANT SELECT ON here TO PUBLIC;
SELECT connect('solver', 'progress_solver') \gset
SELECT pid_of('solver') AS pid \gset
SELECT is_empty('TABLE here', 'idle sessions are not shown');

SELECT FROM dblink_send_query('solver', $$SELECT count(*) FROM staloc.set_cover('steiner', time_limit => 3600)$$);
CALL await('EXISTS (SELECT FROM here WHERE objective > bound AND bound > 0)');
SELECT unnest(ARRAY[is(pid, :pid, 'a search shows its process'), is(usename, 'progress_solver', 'its role'),
                    is(problem, 'set_cover', 'its problem'), cmp_ok(phase, '<>', '', 'its phase'),
                    cmp_ok(seconds, '>', 0::float8, 'its time'), cmp_ok(gap, '>=', 0::float8, 'a gap from 0'),
                    cmp_ok(gap, '<=', 1::float8, 'up to 1'), alike(query, '%steiner%', 'and its query')])
FROM here;
SET ROLE progress_solver;
SELECT isnt_empty('TABLE here', 'to its own role');
SET ROLE progress_other;
SELECT is_empty('SELECT pid FROM staloc.progress UNION SELECT pid FROM staloc._progress()', 'not to another');
RESET ROLE;
GRANT pg_read_all_stats TO progress_other;
SET ROLE progress_other;
SELECT isnt_empty('TABLE here', 'unless that may read all statistics');
RESET ROLE;
SELECT FROM pg_cancel_backend(:pid);
SELECT matches(outcome('solver'), 'canceling statement', 'the solve is cancelled');
SELECT is_empty('TABLE here', 'which clears it');

CALL shut_gate();
CALL start_until_blocked('solver', $$SELECT count(*) FROM staloc.set_cover('SELECT 1 AS id, covers FROM sets WHERE gate()')$$);
SELECT results_eq('SELECT phase, objective, bound FROM here', $$VALUES ('read', NULL::float8, NULL::float8)$$,
                  'there is no objective while it reads');
CALL open_gate();
SELECT matches(outcome('solver'), 'ERROR', 'the solve fails');
SELECT is_empty('TABLE here', 'which clears it');
SELECT FROM dblink('solver', $$SELECT chosen('sets')$$) AS result (ids text);
SELECT is_empty('TABLE here', 'and so does finishing');

SELECT FROM dblink_disconnect('solver');
DROP ROLE progress_solver, progress_other;

\set solve 'SELECT chosen(''sets''); SELECT FROM staloc.covering_sets(''towns'', ''towns'', 1)'
\set silent `psql -Xq -o /dev/null -d :'DBNAME' -c :'solve' 2>&1`
\set notices `psql -Xq -o /dev/null -d :'DBNAME' -c 'SET staloc.progress_notices = on' -c :'solve' 2>&1`
SELECT is(:'silent'::text, '', 'there are no notices by default');
SELECT matches(:'notices'::text, '^NOTICE:  set_cover: read at [0-9.]+ s\n', 'the first notice is on reading');
SELECT matches(:'notices'::text, 'set_cover: write at [0-9.]+ s, objective 2, bound 2$', 'the last has the outcome');

SELECT * FROM finish();
