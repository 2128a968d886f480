title: Limit utilisations
description: The journal of each credit memorandum balance (CMB), which tracks how much of a limit is in use.
columns:
  - utilisation_id: {label: Utilisation id}
  - business_date
  - cmb_id: {label: CMB technical identifier}
  - cmb_type: {codes: cmb_type, label: CMB type}
  - limit_type: {codes: limit_type}
  - credit_debit
  - cash_side
  - cb_account: {label: T2S CB DCA number, description: The central bank's account that gives the credit}
  - amount
key: [business_date, utilisation_id]
required: [cmb_id, cmb_type, limit_type, credit_debit, amount]
date: business_date
scope: {NCB: ncb_bic}
fill: [cash_owners_and_currency]
sort: [ncb_bic, cash_party_bic]
rules: [cash_warnings]
