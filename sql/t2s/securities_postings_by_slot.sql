-- Securities postings, each with its time slot.
SELECT
    p.* EXCEPT (time_slot),
    slot_of(p.time_slot, posted_at) AS time_slot
FROM securities_postings p
LEFT JOIN settlement_days d ON d.business_date = p.business_date
