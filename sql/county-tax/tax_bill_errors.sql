-- Properties that cannot be billed, and changes that cannot be applied.
SELECT location, NULL AS source_file, NULL AS source_line, concat('Not billed: ', fault) AS error
FROM tax_bills
WHERE fault IS NOT NULL
UNION ALL
SELECT
    c.plat || '-' || c.block || '-' || c.lot, c.source_file, c.source_line,
    CASE WHEN p.plat IS NULL THEN 'Not applied: the master has no such property'
         ELSE concat('Not applied: unknown transaction type ', c.change_type) END
FROM property_changes c
LEFT JOIN properties p ON p.plat = c.plat AND p.block = c.block AND p.lot = c.lot
WHERE p.plat IS NULL OR c.change_type NOT IN ('N', 'NA', 'A', 'PV', 'V', 'AS', 'DS', 'DC', 'DT')
