-- The master with its changes applied: of each field, the last value given.
WITH changes AS (
    SELECT plat, block, lot,
        last_value(owner_name ORDER BY source_file, source_line) FILTER (WHERE owner_name IS NOT NULL) AS owner_name,
        last_value(owner_address ORDER BY source_file, source_line) FILTER (WHERE owner_address IS NOT NULL) AS owner_address,
        last_value(owner_city ORDER BY source_file, source_line) FILTER (WHERE owner_city IS NOT NULL) AS owner_city,
        last_value(owner_state ORDER BY source_file, source_line) FILTER (WHERE owner_state IS NOT NULL) AS owner_state,
        last_value(owner_zip ORDER BY source_file, source_line) FILTER (WHERE owner_zip IS NOT NULL) AS owner_zip,
        last_value(property_code ORDER BY source_file, source_line) FILTER (WHERE property_code IS NOT NULL) AS property_code,
        last_value(property_value ORDER BY source_file, source_line) FILTER (WHERE property_value IS NOT NULL) AS property_value,
        last_value(appraisal_date ORDER BY source_file, source_line) FILTER (WHERE appraisal_date IS NOT NULL) AS appraisal_date,
        last_value(past_due_county ORDER BY source_file, source_line) FILTER (WHERE past_due_county IS NOT NULL) AS past_due_county,
        last_value(past_due_school ORDER BY source_file, source_line) FILTER (WHERE past_due_school IS NOT NULL) AS past_due_school,
        last_value(past_due_city ORDER BY source_file, source_line) FILTER (WHERE past_due_city IS NOT NULL) AS past_due_city
    FROM property_changes
    GROUP BY plat, block, lot
)
SELECT
    p.plat || '-' || p.block || '-' || p.lot AS location,
    coalesce(c.owner_name, p.owner_name) AS owner_name,
    coalesce(c.owner_address, p.owner_address) AS owner_address,
    coalesce(c.owner_city, p.owner_city) AS owner_city,
    coalesce(c.owner_state, p.owner_state) AS owner_state,
    coalesce(c.owner_zip, p.owner_zip) AS owner_zip,
    coalesce(c.property_code, p.property_code) AS property_code,
    coalesce(c.property_value, p.property_value) AS property_value,
    coalesce(c.appraisal_date, p.appraisal_date) AS appraisal_date,
    coalesce(c.past_due_county, p.past_due_county, 0.00) AS past_due_county,
    coalesce(c.past_due_school, p.past_due_school, 0.00) AS past_due_school,
    coalesce(c.past_due_city, p.past_due_city, 0.00) AS past_due_city
FROM properties p
LEFT JOIN changes c ON c.plat = p.plat AND c.block = p.block AND c.lot = p.lot
