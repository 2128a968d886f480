title: Incomplete deferred tax records
description: Records with no gross deferred tax, no billing date, or a tax month of zero.
from: deferred_parcels
where: coalesce(gross_tax, 0) = 0 OR billing_date IS NULL OR coalesce(tax_month, 0) = 0

statement:
  id: parcel
  columns:
    [parcel, owner_name, address, tax_year, code_area, market_value: {label: Gross market value}, bare_land_value,
     bare_land_years, acres, gross_tax, yield_tax_paid]
  order: [parcel, tax_year]
  totals: [market_value, bare_land_value, acres, gross_tax, yield_tax_paid]
  total: "Record count: {count()}"
