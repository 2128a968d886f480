-- Finalised matched instructions, each with the time slot in which it was finalised.
SELECT
    i.* EXCEPT (time_slot),
    slot_of(i.time_slot, finalised_at) AS time_slot
FROM matched_instructions i
LEFT JOIN settlement_days d ON d.business_date = i.business_date
