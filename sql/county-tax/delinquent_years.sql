-- The billed years before the one asked for that are not fully paid, numbered from the latest.
SELECT parcel, tax_year AS delinquent_year, unpaid, row_number() OVER (PARTITION BY parcel ORDER BY tax_year DESC) AS recency
FROM deferred_roll
WHERE tax_year < $tax_year AND unpaid > 0 AND billing_date IS NOT NULL
