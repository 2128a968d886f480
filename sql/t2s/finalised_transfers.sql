-- Liquidity transfers that reached an outcome. Rejection and revocation go before the settlement status.
SELECT
    *,
    CASE
        WHEN approval_status = 'REJE' THEN 'REJECTED'
        WHEN approval_status = 'RVKD' THEN 'REVOKED'
        ELSE final_status_of(settlement_status)
    END AS transfer_outcome
FROM liquidity_transfers
WHERE settlement_status <> 'USET' OR approval_status IN ('REJE', 'RVKD')
