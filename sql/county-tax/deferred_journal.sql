-- Transactions with their signs: a reversal or an error takes a payment back. A cancellation moves no cash.
WITH signed AS (
    SELECT *, CASE WHEN kind IN ('REVERSED', 'ERROR') THEN -1.0 ELSE 1.0 END AS sign
    FROM deferred_transactions
)
SELECT
    t.post_date, t.batch, t.transaction_number, t.parcel, t.tax_year, t.kind, t.payor, t.remarks, t.pay_code, t.protest,
    p.bill_number, p.code_area, p.owner_name,
    CASE WHEN t.kind = 'CANCELLED' THEN 'Written off without cash' ELSE 'Net cash' END AS effect,
    CASE t.kind WHEN 'PAID' THEN 1 WHEN 'REVERSED' THEN 2 WHEN 'ERROR' THEN 3 ELSE 4 END AS kind_order,
    CAST(sign * tax AS DECIMAL(13, 2)) AS tax,
    CAST(sign * coalesce(penalty, 0.00) AS DECIMAL(13, 2)) AS penalty,
    CAST(sign * coalesce(interest, 0.00) AS DECIMAL(13, 2)) AS interest,
    CAST(sign * coalesce(cost, 0.00) AS DECIMAL(13, 2)) AS cost,
    CAST(sign * (tax + coalesce(penalty, 0.00) + coalesce(interest, 0.00) + coalesce(cost, 0.00)) AS DECIMAL(14, 2)) AS total
FROM signed t
LEFT JOIN deferred_parcels p ON p.parcel = t.parcel AND p.tax_year = t.tax_year
