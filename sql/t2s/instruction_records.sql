-- Finalised instructions with every attribute that a list or record shows.
SELECT
    *,
    CASE final_status WHEN 'TOTALLY_SETTLED' THEN settled_quantity END AS totally_settled_quantity,
    CASE final_status WHEN 'PARTIALLY_SETTLED' THEN settled_quantity END AS partially_settled_quantity,
    CASE final_status WHEN 'PARTIALLY_SETTLED' THEN cancelled_quantity END AS partially_cancelled_quantity,
    CASE final_status WHEN 'TOTALLY_CANCELLED' THEN cancelled_quantity END AS totally_cancelled_quantity,
    CASE final_status WHEN 'TOTALLY_SETTLED' THEN settled_amount END AS totally_settled_amount,
    CASE final_status WHEN 'PARTIALLY_SETTLED' THEN settled_amount END AS partially_settled_amount,
    CASE final_status WHEN 'PARTIALLY_SETTLED' THEN cancelled_amount END AS partially_cancelled_amount,
    CASE final_status WHEN 'TOTALLY_CANCELLED' THEN cancelled_amount END AS totally_cancelled_amount,
    owner_if('CSDP') AS csd_participant_bic,
    owner_if('ECSD') AS external_csd_bic
FROM finalised_instructions
