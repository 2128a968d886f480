-- Restrictions that are settled or cancelled, with their final status and their cancelled part.
SELECT
    *,
    final_status_of(settlement_status) AS final_status,
    CASE movement_type WHEN 'CASH' THEN 'SRCA' ELSE 'SRSE' END AS transaction_type,
    cancelled_part(original_quantity, settled_quantity) AS cancelled_quantity,
    cancelled_part(original_amount, settled_amount) AS cancelled_amount
FROM restrictions
WHERE is_finalised()
