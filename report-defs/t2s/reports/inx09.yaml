title: Multi-criteria search of a set of liquidity transfers
description: Liquidity transfers, settled or not, in the order of their settlement.
available_to: [NCB]
from: transfer_records
criteria:
  - cash_party
  - debited_account: {many: true}
  - credited_account: {many: true}
  - transfer_type: {many: true}
  - underlying_type: {many: true}
  - category
  - sub_category
  - currencies: {label: Currency code}
  - approval_status
  - settlement_status
  - settlement_date: {period: true, column: business_date, description: The business days to cover}
  - transfer_amount: {range: true, needs: [currencies]}
  - settled_amount: {needs: [currencies]}
notes:
  - transfer_side_note
  - The NCB BIC is that of the debited side, or of the credited side if the transfer is inbound.
  - range_note

list:
  title: Multi-criteria search of a set of liquidity transfers - list
  count_label: Number of liquidity transfers
  columns: [transfer_id, instructor_reference, referred_reference, entered_at, settled_at,
            approval_status, settlement_status, currency, transfer_amount, settled_amount,
            transfer_type, underlying_type, transaction_category, transaction_sub_category,
            debited_party_bic, debited_account, credited_party_bic, credited_account]
  order: [settled_at, transfer_id]

details:
  title: Multi-criteria search of a set of liquidity transfers - details
  id: transfer_id
  sections:
    - title: Reference information
      columns: [instructor_reference, referred_reference]
    - title: Status information
      columns: [approval_status, settlement_status, rtgs_status]
    - title: Timeline information
      columns: [entered_at, settled_at]
    - title: Categorisation information
      columns: [transfer_type, underlying_type, transaction_category, transaction_sub_category]
    - title: Cash information
      columns: [currency, transfer_amount, settled_amount, value_date]
    - title: Cash parties
      columns: [debited_account, debited_party_bic, credited_account, credited_party_bic, ncb_bic]
    - title: Process information
      columns: [partial_allowed]
