title: DSS balances
description: The present balances of investors' securities accounts. Loading a balance as 0 closes it.
columns:
  - participant_id
  - investor_code
  - safekeeping_account
  - investor_abbreviation
  - isin
  - balance_type
  - settlement_date
  - quantity: {type: units}
required: [quantity]
key: [participant_id, safekeeping_account, isin, balance_type, settlement_date]
scope: {OPERATOR: participant_id}
