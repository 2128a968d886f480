title: Journaling of limit utilisations of primary CMB
description: The volume and value of auto-collateralisation limit utilisations, for each primary credit memorandum balance.
available_to: [NCB]
from: limit_utilisations
where: {cmb_type: PRIMARY, limit_type: AUTO_COLLATERALISATION}
criteria:
  - period
  - currency
  - cash_party: {flag: party, label: Party BIC}
  - cash_account:
      flag: account
      label: T2S CB DCA number
      description: The payment bank's account, or the central bank's account that gives the credit
      match: cash_account IN ($value) OR cb_account IN ($value)
      pick: {agrees: {cash_party: cash_party_bic IN ($value) OR cash_party_bic = ncb_bic}}
behind: [business_date, utilisation_id, cmb_id, cb_account, behind_cash, amount]
notes:
  - Only primary CMBs count, and of their limits only the one for auto-collateralisation.
  - A central bank's own account may be picked together with any of its parties.

tables:
  main:
    rows: [cmb_id]
    across: [{by: credit_debit, codes: utilisation_side, total: true}]
    measures:
      - volume: {label: Volume of utilisations}
      - value: {sum: amount, label: Value used of utilisation}
