-- Where each instruction stands at the end of the day $date, by its latest row. Those that ended earlier are left out.
WITH states AS (
    SELECT
        business_date, instruction_id, actor_reference, intended_settlement_date,
        match_status, settlement_status, cancellation_status, approval_status,
        csd_bic, securities_party_bic, securities_account, isin, movement_type, original_quantity, settled_quantity,
        is_finalised() OR COALESCE(approval_status, '') IN ('REJT', 'RVKD') AS has_ended
    FROM instructions
    WHERE business_date <= $date
)
SELECT
    *,
    CASE
        WHEN settlement_status = 'SETT' THEN 'SETTLED'
        WHEN has_ended OR match_status = 'MACH' OR approval_status = 'AWAP' THEN 'UNSETTLED'
        ELSE 'UNMATCHED'
    END AS standing,
    has_ended OR COALESCE(intended_settlement_date <= $date, false) AS is_due
FROM states
WHERE (business_date = $date OR NOT has_ended)
    AND NOT EXISTS (
        SELECT 1 FROM instructions later
        WHERE later.instruction_id = states.instruction_id
            AND later.business_date > states.business_date AND later.business_date <= $date
    )
