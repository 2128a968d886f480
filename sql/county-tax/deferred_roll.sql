-- Each deferred tax record with its net value, its net charge and what is still unpaid of that.
WITH charged AS (
    SELECT
        p.*,
        p.market_value - coalesce(p.homeowner, 0) - coalesce(p.hardship, 0) AS net_market_value,
        coalesce(s.specials, 0.00) AS specials,
        coalesce(p.gross_tax, 0.00) - coalesce(p.yield_tax_paid, 0.00) + coalesce(s.specials, 0.00) AS net_tax
    FROM deferred_parcels p
    LEFT JOIN (SELECT parcel, tax_year, sum(special_charge) AS specials FROM deferred_specials GROUP BY parcel, tax_year) s
        ON s.parcel = p.parcel AND s.tax_year = p.tax_year
)
SELECT c.*, c.net_tax - coalesce(t.settled, 0.00) AS unpaid
FROM charged c
LEFT JOIN (SELECT parcel, tax_year, sum(tax) AS settled FROM deferred_journal GROUP BY parcel, tax_year) t
    ON t.parcel = c.parcel AND t.tax_year = c.tax_year
