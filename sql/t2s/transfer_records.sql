-- Liquidity transfers, settled or not, with the central bank of the debited side, or of the credited side if inbound.
SELECT
    *,
    CASE transfer_type WHEN 'IBLT' THEN credited_ncb_bic ELSE debited_ncb_bic END AS ncb_bic
FROM liquidity_transfers
