-- Each holding's opening and closing balance: the last reported balance before the period, and the movements since.
-- Where a balance was also reported within the period, reported_balance carries that one to the period's end.
WITH entries AS (
    SELECT bo_id, isin, settlement_id, transaction_date AS day, movement, NULL AS reported, 'movement' AS kind
    FROM bo_movements
    UNION ALL
    SELECT bo_id, isin, NULLIF(settlement_id, '0'), balance_date, NULL, current_balance, 'balance' FROM bo_balances
    UNION ALL
    SELECT bo_id, isin, settlement_id, $period_to, NULL, NULL, 'memo' FROM dpc9_memos
),
dated AS (
    SELECT *,
        max(CASE WHEN kind = 'balance' AND day < $period_from THEN day END) OVER holding AS base_day,
        max(CASE WHEN kind = 'balance' THEN day END) OVER holding AS reported_day
    FROM entries
    WHERE day <= $period_to
    WINDOW holding AS (PARTITION BY bo_id, isin, settlement_id)
),
sums AS (
    SELECT bo_id, isin, settlement_id, reported_day,
        coalesce(sum(CASE
            WHEN kind = 'balance' AND day = base_day THEN reported
            WHEN day < $period_from AND (base_day IS NULL OR day > base_day) THEN movement
        END), 0) AS opening,
        coalesce(sum(CASE WHEN day >= $period_from THEN movement END), 0) AS moved,
        sum(CASE WHEN day = reported_day THEN reported WHEN day > reported_day THEN movement END) AS carried,
        count(CASE WHEN day >= $period_from THEN movement END) AS transactions,
        count(CASE WHEN kind = 'memo' THEN 1 END) AS memos
    FROM dated
    GROUP BY bo_id, isin, settlement_id, reported_day
)
SELECT
    bo_id, isin, settlement_id, reported_day, transactions, memos,
    CAST(opening AS DECIMAL(20, 3)) AS opening_balance,
    CAST(opening + moved AS DECIMAL(20, 3)) AS current_balance,
    CAST(CASE WHEN reported_day >= $period_from THEN carried END AS DECIMAL(20, 3)) AS reported_balance
FROM sums
