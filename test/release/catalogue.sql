-- All that the catalogue says of a database's own objects, a line for each fact and with no OIDs.
-- Rows go through to_jsonb, so a column counts unless it is left out here by name.
SET search_path = pg_catalog;
\set first_oid 16384

WITH relation AS (
    SELECT *, oid::regclass::text AS name FROM pg_class
    WHERE oid >= :first_oid AND relnamespace <> 'pg_toast'::regnamespace
), fact (kind, name, facts) AS (
    SELECT 'extension', extname::text,
        to_jsonb(e) - '{oid,extnamespace,extconfig,extcondition}'::text[]
        || jsonb_build_object('schema', extnamespace::regnamespace)
    FROM pg_extension AS e
    UNION ALL
    SELECT 'dump mark', marked::regclass::text, jsonb_build_object('condition', condition)
    FROM pg_extension, unnest(extconfig, extcondition) AS mark (marked, condition)
    UNION ALL
    SELECT 'schema', nspname, to_jsonb(n) - 'oid' FROM pg_namespace AS n WHERE nspname !~ '^pg_'
    UNION ALL
    SELECT 'function', oid::regprocedure::text,
        to_jsonb(p) - '{oid,pronamespace,prolang,prorettype,proargtypes,proallargtypes,provariadic,
            proargdefaults,prosqlbody,prosrc}'::text[]
        || jsonb_build_object('definition', CASE WHEN prokind <> 'a' THEN pg_get_functiondef(oid) END)
    FROM pg_proc AS p WHERE oid >= :first_oid
    UNION ALL
    -- The relhas flags are hints, which stay set after the last such object has gone.
    SELECT 'relation', name,
        to_jsonb(r) - '{oid,name,relnamespace,reltype,reloftype,relfilenode,reltoastrelid,relpages,reltuples,
            relallvisible,relallfrozen,relfrozenxid,relminmxid,relnatts,relhasindex,relhasrules,
            relhastriggers,relhassubclass}'::text[]
        || jsonb_build_object('toast options', (SELECT reloptions FROM pg_class WHERE oid = r.reltoastrelid))
    FROM relation AS r
    UNION ALL
    SELECT 'column', name || '.' || attname,
        to_jsonb(a) - '{attrelid,attnum,atttypid,attcollation,atthasmissing,attmissingval}'::text[]
        || jsonb_build_object('position', rank() OVER (PARTITION BY attrelid ORDER BY attnum),
            'type', format_type(atttypid, atttypmod), 'collation', attcollation::regcollation,
            'default', pg_get_expr(adbin, adrelid),
            -- Some builds of PostgreSQL stamp every column with a version, which differs each time.
            'attoptions', ARRAY(SELECT option FROM unnest(attoptions) AS option WHERE option !~ '^pg_attver='))
    FROM relation JOIN pg_attribute AS a ON attrelid = relation.oid AND attnum > 0 AND NOT attisdropped
    LEFT JOIN pg_attrdef ON (adrelid, adnum) = (attrelid, attnum)
    WHERE relkind <> 'i'
    UNION ALL
    SELECT 'constraint', (pg_identify_object(tableoid, oid, 0)).identity,
        jsonb_build_object('definition', pg_get_constraintdef(oid))
    FROM pg_constraint WHERE oid >= :first_oid
    UNION ALL
    SELECT 'index', name,
        to_jsonb(i) - '{indexrelid,indrelid,indkey,indcollation,indclass,indexprs,indpred,indcheckxmin}'::text[]
        || jsonb_build_object('definition', pg_get_indexdef(indexrelid))
    FROM relation JOIN pg_index AS i ON indexrelid = relation.oid
    UNION ALL
    SELECT 'trigger', tgname || ' on ' || tgrelid::regclass,
        jsonb_build_object('definition', pg_get_triggerdef(oid), 'enabled', tgenabled)
    FROM pg_trigger WHERE NOT tgisinternal
    UNION ALL
    SELECT 'event trigger', evtname,
        to_jsonb(t) - 'oid' || jsonb_build_object('evtfoid', evtfoid::regprocedure)
    FROM pg_event_trigger AS t
    UNION ALL
    SELECT 'rule', rulename || ' on ' || ev_class::regclass,
        jsonb_build_object('definition', pg_get_ruledef(oid), 'enabled', ev_enabled)
    FROM pg_rewrite WHERE oid >= :first_oid
    UNION ALL
    SELECT 'policy', policyname || ' on ' || tablename, to_jsonb(p) FROM pg_policies AS p
    UNION ALL
    SELECT 'sequence', seqrelid::regclass::text, to_jsonb(s) - 'seqrelid' FROM pg_sequence AS s
    UNION ALL
    SELECT 'type', oid::regtype::text,
        to_jsonb(t) - '{oid,typnamespace,typrelid,typelem,typarray,typbasetype,typcollation,typdefaultbin}'::text[]
        || jsonb_build_object('base', typbasetype::regtype, 'collation', typcollation::regcollation,
            'labels', ARRAY(SELECT enumlabel FROM pg_enum WHERE enumtypid = t.oid ORDER BY enumsortorder))
    FROM pg_type AS t WHERE oid >= :first_oid
    UNION ALL
    SELECT 'comment', pg_describe_object(classoid, objoid, objsubid), jsonb_build_object('text', description)
    FROM pg_description WHERE objoid >= :first_oid
    UNION ALL
    SELECT 'initial privileges', pg_describe_object(classoid, objoid, objsubid), jsonb_build_object('acl', initprivs)
    FROM pg_init_privs WHERE objoid >= :first_oid
    UNION ALL
    -- This has the extension's members, and so also any object of a kind that is not listed above.
    SELECT CASE deptype WHEN 'e' THEN 'member' ELSE 'dependency' END, dependent,
        jsonb_build_object(deptype, pg_describe_object(refclassid, refobjid, refobjsubid))
    FROM pg_depend, pg_describe_object(classid, objid, objsubid) AS dependent
    WHERE objid >= :first_oid AND dependent !~ 'pg_toast|RI_ConstraintTrigger'
)
SELECT DISTINCT format('%s %s: %s = %s', kind, name, key, value) COLLATE "C"
FROM fact, jsonb_each(facts)
ORDER BY 1;
