title: Deferred tax records
description: One for each parcel and tax year.
columns:
  - parcel
  - tax_year
  - owner_name
  - address: {label: Address}
  - legal: {description: The legal description}
  - market_value: {type: dollars}
  - homeowner: {type: dollars, description: The homeowner's exemption}
  - hardship: {type: dollars, description: The hardship exemption}
  - bare_land_value: {type: dollars, label: Bare land/yield value}
  - bare_land_years: {type: integer, label: Bare land/yield years}
  - acres
  - gross_tax: {type: money, label: Gross deferred tax}
  - yield_tax_paid: {type: money}
  - tax_month: {type: integer}
  - billing_date: {type: date}
  - bill_number: {label: Bill}
  - compliance_number: {label: Compliance number}
  - code_area: {label: Code area}
  - bank_code: {upper: true}
  - flbc: {upper: true, label: FLBC}
  - ownership_code: {upper: true}
  - mailed_to: {label: Bill first mailed to}
required: [owner_name]
key: [parcel, tax_year]
