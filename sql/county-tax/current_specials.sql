-- The special assessments that each property has after its changes, with the rate that each adds.
-- The rate is empty for a code that the table of rates does not have.
WITH events AS (
    SELECT plat, block, lot, trim(substr(special_assessments, slot, 2)) AS code, true AS stands, '' AS source_file, 0 AS source_line
    FROM properties
    CROSS JOIN (VALUES (1), (3), (5), (7), (9), (11), (13), (15), (17), (19)) AS slots (slot)
    UNION ALL
    SELECT plat, block, lot, special_assessment, change_type = 'AS', source_file, source_line
    FROM property_changes
),
latest AS (
    SELECT plat || '-' || block || '-' || lot AS location, code, last_value(stands ORDER BY source_file, source_line) AS stands
    FROM events
    WHERE code <> ''
    GROUP BY plat, block, lot, code
)
SELECT
    location, code, substr(code, 2) AS unit,
    CASE substr(code, 2) WHEN 'C' THEN county_rate WHEN 'S' THEN school_rate WHEN 'T' THEN city_rate END AS rate
FROM latest
LEFT JOIN special_rates ON assessment_number = substr(code, 1, 1)
WHERE stands
