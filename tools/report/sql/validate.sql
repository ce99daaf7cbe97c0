-- The baseline stands for the firm that made the records.
SELECT coalesce(json_agg(to_jsonb(checked) || jsonb_build_object('zone_id', zone_id::text)), '[]')
FROM td_validate(:'trips', :'baseline') AS checked;
