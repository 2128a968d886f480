-- Instructions that are settled or cancelled, with their final status and their cancelled part.
SELECT
    *,
    CASE settlement_status
        WHEN 'SETT' THEN 'TOTALLY_SETTLED'
        WHEN 'PSET' THEN 'PARTIALLY_SETTLED'
        ELSE 'TOTALLY_CANCELLED'
    END AS final_status,
    CASE WHEN settlement_status <> 'SETT'
        THEN original_quantity - COALESCE(settled_quantity, 0.0)
    END AS cancelled_quantity,
    CASE WHEN settlement_status <> 'SETT'
        THEN COALESCE(matched_amount, original_amount) - COALESCE(settled_amount, 0.0)
    END AS cancelled_amount
FROM instructions
WHERE settlement_status = 'SETT' OR cancellation_status = 'CANC'
