title: Deferred tax roll
description: One year's deferred tax records with their specials and delinquent years, and if wanted their transactions.
from: deferred_roll
criteria:
  - tax_year: {required: true, label: Tax year}
  - transactions: {type: text, codes: yes_no, show: label, default: N, description: "Also print payments, cancellations and reversals"}
  - breakdown: {type: text, codes: yes_no, show: label, default: N, label: Market value breakdown}
  - sort: {type: text, codes: roll_sort, show: label, default: parcel, label: Sorted by}
  - name: {column: owner_name, prefix: true, free_text: true, at_most: 10, label: Name starts with}
  - exact_name: {column: owner_name, free_text: true, at_most: 10, label: Exact name}
  - ownership_code: {at_most: 10}
  - parcels
  - code_area
rules:
  - match_either: [name, exact_name]

statement:
  id: parcel
  heading: "{parcel} {owner_name}"
  columns:
    [tax_year, address, legal, market_value, homeowner, hardship, net_market_value, gross_tax, yield_tax_paid, specials,
     net_tax: {label: Net tax charge}, unpaid, tax_month, compliance_number, bill_number, code_area, bank_code, flbc,
     ownership_code, mailed_to]
  totals: [market_value, homeowner, hardship, net_market_value, gross_tax, yield_tax_paid, specials, net_tax, unpaid]
  total: "Total of {count():parcel}"
  choose:
    sort:
      parcel: {order: [parcel]}
      name: {order: [owner_name, parcel]}
      ownership-parcel:
        order: [parcel]
        groups:
          ownership_code:
            header: "Ownership code {ownership_code}"
            footer: "Total for ownership code {ownership_code} ({count():parcel})"
      ownership-name:
        order: [owner_name, parcel]
        groups:
          ownership_code:
            header: "Ownership code {ownership_code}"
            footer: "Total for ownership code {ownership_code} ({count():parcel})"
      bank:
        order: [parcel]
        groups:
          bank_code:
            header: "Bank code {bank_code}"
            footer: "Total for bank code {bank_code} ({count():parcel})"
      flbc:
        order: [parcel]
        groups:
          flbc:
            header: "FLBC {flbc}"
            footer: "Total for FLBC {flbc} ({count():parcel})"
  children:
    value:
      from: deferred_values
      by: [parcel, tax_year]
      when: $breakdown = 'Y'
      columns: [category, category_name, acres, market_value]
      order: [category]
    special:
      from: deferred_specials
      by: [parcel, tax_year]
      columns: [special_number, special_name, special_charge]
      order: [special_number]
    delinquent:
      from: delinquent_years
      by: [parcel]
      where: recency <= 10
      columns: [delinquent_year: {thousands: false}, unpaid]
      order: [delinquent_year desc]
    transaction:
      from: deferred_journal
      by: [parcel, tax_year]
      when: $transactions = 'Y'
      columns:
        [post_date: {label: Posted}, kind, batch, transaction_number, payor, remarks, pay_code, protest, tax,
         penalty: {label: Late charge}, interest, cost]
      order: [post_date, batch, transaction_number]
