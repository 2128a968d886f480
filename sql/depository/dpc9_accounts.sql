-- Every account, or with an ISIN or settlement those that have such a holding.
SELECT a.*
FROM bo_accounts a
LEFT JOIN (SELECT DISTINCT bo_id FROM dpc9_holdings) h ON h.bo_id = a.bo_id
WHERE h.bo_id IS NOT NULL OR ($isin IS NULL AND $settlement_id IS NULL)
