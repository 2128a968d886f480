-- Finalised matched instructions, each with the time slot in which it was finalised.
SELECT
    i.* EXCEPT (time_slot),
    CASE
        WHEN i.time_slot IS NOT NULL THEN i.time_slot
        WHEN finalised_at < nts2_start THEN 'NTS1'
        WHEN finalised_at < rt1_start THEN 'NTS2'
        WHEN finalised_at < rt2_start THEN 'RT1'
        WHEN finalised_at < rt3_start THEN 'RT2'
        WHEN finalised_at < rt4_start THEN 'RT3'
        WHEN finalised_at >= rt4_start THEN 'RT4'
        WHEN CAST(finalised_at AS TIME) < TIME '16:00:00' THEN 'RT1'
        WHEN CAST(finalised_at AS TIME) < TIME '16:30:00' THEN 'RT2'
        WHEN CAST(finalised_at AS TIME) < TIME '18:00:00' THEN 'RT3'
        WHEN CAST(finalised_at AS TIME) < TIME '18:45:00' THEN 'RT4'
        WHEN CAST(finalised_at AS TIME) < TIME '22:20:00' THEN 'NTS1'
        ELSE 'NTS2'
    END AS time_slot
FROM matched_instructions i
LEFT JOIN settlement_days d ON d.business_date = i.business_date
