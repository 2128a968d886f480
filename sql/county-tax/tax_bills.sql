-- Each property's tax: its value times the mills of its code and its specials, rounded to the cent for each unit.
-- A property with a fault gets no figures, since they would be wrong.
WITH specials AS (
    SELECT location,
        string_agg(code, ' ' ORDER BY code) AS special_codes,
        min(CASE WHEN rate IS NULL THEN code END) AS unknown_code,
        sum(CASE WHEN unit = 'C' THEN rate END) AS county_rate,
        sum(CASE WHEN unit = 'S' THEN rate END) AS school_rate,
        sum(CASE WHEN unit = 'T' THEN rate END) AS city_rate
    FROM current_specials
    GROUP BY location
),
rated AS (
    SELECT p.*, s.special_codes,
        m.county_rate + coalesce(s.county_rate, 0.000) AS county_mills,
        m.school_rate + coalesce(s.school_rate, 0.000) AS school_mills,
        m.city_rate + coalesce(s.city_rate, 0.000) AS city_mills,
        CASE
            WHEN m.property_code IS NULL THEN concat('no millage rate for the property code ', p.property_code)
            WHEN s.unknown_code IS NOT NULL THEN concat('no rate for the special assessment ', s.unknown_code)
            WHEN p.property_value < 0 THEN 'the value is negative'
        END AS fault
    FROM current_properties p
    LEFT JOIN millage_rates m ON m.property_code = p.property_code
    LEFT JOIN specials s ON s.location = p.location
),
taxed AS (
    SELECT *,
        CASE WHEN fault IS NULL THEN CAST(round(property_value * county_mills * 0.001, 2) AS DECIMAL(15, 2)) END AS county_tax,
        CASE WHEN fault IS NULL THEN CAST(round(property_value * school_mills * 0.001, 2) AS DECIMAL(15, 2)) END AS school_tax,
        CASE WHEN fault IS NULL THEN CAST(round(property_value * city_mills * 0.001, 2) AS DECIMAL(15, 2)) END AS city_tax
    FROM rated
)
SELECT *,
    concat_ws(' ', owner_address || ',', owner_city, owner_state, owner_zip) AS address,
    county_tax + school_tax + city_tax AS total_due,
    past_due_county + past_due_school + past_due_city AS past_due,
    concat_ws(', ',
        CASE WHEN past_due_county > 0 THEN 'county' END,
        CASE WHEN past_due_school > 0 THEN 'school' END,
        CASE WHEN past_due_city > 0 THEN 'city' END
    ) AS owed_to,
    CASE WHEN fault IS NULL THEN 0 ELSE 1 END AS unbilled
FROM taxed
