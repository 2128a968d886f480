-- Instructions that are settled or cancelled, with their final status and their cancelled part.
SELECT
    *,
    final_status_of(settlement_status) AS final_status,
    cancelled_part(original_quantity, settled_quantity) AS cancelled_quantity,
    cancelled_part(COALESCE(matched_amount, original_amount), settled_amount) AS cancelled_amount
FROM instructions
WHERE is_finalised()
