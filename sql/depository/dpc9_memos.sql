-- The memo balances that stand at the end of the period.
SELECT
    m.bo_id, m.isin,
    CASE WHEN a.clearing_member THEN NULLIF(m.settlement_id, '0') END AS settlement_id,
    m.memo_id, m.memo_type,
    CASE WHEN m.memo_type = 'LOCKIN' THEN m.end_date ELSE m.setup_date END AS memo_date,
    CASE
        WHEN m.memo_type = 'LOCKIN' THEN 'L'
        WHEN m.memo_type = 'DESTAT_PENDING' THEN 'M'
        WHEN m.memo_type LIKE 'DEMAT%' THEN 'D'
        ELSE 'R'
    END AS memo_flag,
    CAST(CASE WHEN m.all_quantity THEN 0 ELSE m.quantity END AS DECIMAL(16, 3)) AS quantity
FROM bo_memos m
LEFT JOIN bo_accounts a ON a.bo_id = m.bo_id
WHERE m.setup_date <= $period_to AND (m.end_date IS NULL OR m.end_date > $period_to)
