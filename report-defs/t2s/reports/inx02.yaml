like: search
title: Multi-criteria search of a set of settlement instructions
description: Finalised instructions, matched or not, of chosen parties or accounts.
available_to: [CSD]
from: instruction_records
criteria:
  - whose
  - isin: {label: ISIN}
  - settlement_type: {required: false, many: true}
  - currencies: {label: Settlement currency code}
  - movement: {label: Securities movement type code}
  - transaction_type
  - category
  - sub_category
  - approval_status
  - settlement_status
  - cancellation_status
  - entry_date
  - intended_date
  - original_quantity: {needs: [settlement_type]}
  - settled_quantity: {needs: [settlement_type]}
  - cancelled_quantity: {needs: [settlement_type]}
  - original_amount: {needs: [currencies]}
  - settled_amount: {needs: [currencies]}
  - cancelled_amount: {needs: [currencies]}
preselection:
  optional:
    Quantities: [original_quantity, settled_quantity, cancelled_quantity]
    Amounts: [original_amount, settled_amount, cancelled_amount]
notes: [finalised_note, cancelled_part_note, whose_note, range_note]

list:
  title: Multi-criteria search of a set of settlement instructions - list
  count_label: Number of settlement instructions
  columns: [instruction_id, actor_reference, movement_type, payment_type, settlement_dates, instruction_statuses,
            isin, settlement_type, original_quantity, settled_quantity,
            currency, credit_debit, original_amount, matched_amount, settled_amount,
            instruction_categories, account_holders]
  order: [business_date, instruction_id]

details:
  title: Multi-criteria search of a set of settlement instructions - details
  id: instruction_id
  sections:
    - title: Reference information
      columns: [actor_reference]
    - title: Status information
      columns: [instruction_statuses, cosd_hold_status, csd_hold_status, csd_validation_hold_status, party_hold_status]
    - timeline_section
    - title: Categorisation information
      columns: [movement_type, payment_type, instruction_categories]
    - title: Securities information
      columns: [isin, securities_account, settlement_type, original_quantity, settled_quantity, cancelled_quantity]
    - title: Securities party information
      columns: [securities_parties]
    - title: Cash information
      columns: [currency, credit_debit, cash_account, original_amount, transaction_original_amount, matched_amount,
                settled_amount, cancelled_amount]
    - title: Cash party information
      columns: [ncb_bic, cash_party_bic]
    - title: Process information
      columns: [externally_matched, priority]
    - title: Trade information
      columns: [trade_date]
    - approval_section
