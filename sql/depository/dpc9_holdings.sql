-- The holdings that a statement prints, with their securities and the parts of their balances.
WITH holdings AS (
    SELECT
        h.*,
        -- A balance that should be there and is not must show too.
        h.transactions > 0 OR h.current_balance <> 0 OR coalesce(h.reported_balance, 0) <> 0 AS is_active,
        coalesce(b.safekeep, 0.000) AS safekeep,
        coalesce(b.pledged, 0.000) AS pledged,
        coalesce(b.locked_in, 0.000) AS locked_in,
        coalesce(b.earmarked, 0.000) AS earmarked,
        coalesce(b.lent, 0.000) AS lent,
        coalesce(b.avl, 0.000) AS avl,
        coalesce(b.borrowed, 0.000) AS borrowed,
        b.freeze_flags
    FROM dpc9_balances h
    LEFT JOIN bo_balances b
        ON b.bo_id = h.bo_id AND b.isin = h.isin AND b.balance_date = h.reported_day
        AND b.settlement_id = coalesce(h.settlement_id, '0')
)
SELECT
    h.*,
    h.current_balance - h.safekeep - h.pledged - h.locked_in - h.earmarked AS free,
    coalesce(s.isin_description, s.short_name) AS isin_name,
    CASE WHEN s.isin IS NOT NULL THEN coalesce(s.liquidation_status, '0') END AS liquidation,
    CASE
        WHEN s.security_type_description ILIKE '%preference%' THEN 'PREF'
        WHEN s.security_type_description ILIKE '%mutual%' THEN 'MF'
        WHEN s.security_type_description ILIKE '%equity%' THEN 'EQ'
        WHEN s.security_type_description ILIKE '%government%' THEN 'GSEC'
        WHEN s.isin IS NOT NULL THEN 'OTHR'
    END AS security_class,
    CAST(round(h.current_balance * CAST(s.close_price AS DECIMAL(17, 6)), 3) AS DECIMAL(30, 3)) AS valuation,
    CASE WHEN s.close_price IS NULL THEN 1 ELSE 0 END AS unpriced
FROM holdings h
LEFT JOIN isin_master s ON s.isin = h.isin
WHERE (h.is_active OR h.memos > 0)
    AND ($isin IS NULL OR h.isin = $isin)
    AND ($settlement_id IS NULL OR h.settlement_id = $settlement_id)
