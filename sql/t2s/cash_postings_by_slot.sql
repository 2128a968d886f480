-- Cash postings, each with its time slot.
SELECT
    p.* EXCEPT (time_slot),
    CASE
        WHEN p.time_slot IS NOT NULL THEN p.time_slot
        WHEN posted_at < nts2_start THEN 'NTS1'
        WHEN posted_at < rt1_start THEN 'NTS2'
        WHEN posted_at < rt2_start THEN 'RT1'
        WHEN posted_at < rt3_start THEN 'RT2'
        WHEN posted_at < rt4_start THEN 'RT3'
        WHEN posted_at >= rt4_start THEN 'RT4'
        WHEN CAST(posted_at AS TIME) < TIME '16:00:00' THEN 'RT1'
        WHEN CAST(posted_at AS TIME) < TIME '16:30:00' THEN 'RT2'
        WHEN CAST(posted_at AS TIME) < TIME '18:00:00' THEN 'RT3'
        WHEN CAST(posted_at AS TIME) < TIME '18:45:00' THEN 'RT4'
        WHEN CAST(posted_at AS TIME) < TIME '22:20:00' THEN 'NTS1'
        ELSE 'NTS2'
    END AS time_slot
FROM cash_postings p
LEFT JOIN settlement_days d ON d.business_date = p.business_date
