like: search
title: Multi-criteria search of a set of settlement restrictions
description: Finalised restrictions of chosen parties or accounts.
available_to: [CSD, NCB]
from: restriction_records
criteria: [whose, settlement_status, cancellation_status, entry_date, intended_date,
           original_quantity, settled_quantity, cancelled_quantity: {label: Cancelled quantity},
           original_amount, settled_amount, cancelled_amount: {label: Cancelled amount}]
rules:
  - whose_rules
  - match_either: whose_criteria
preselection:
  optional:
    Quantities: [original_quantity, settled_quantity, cancelled_quantity]
    Amounts: [original_amount, settled_amount, cancelled_amount]
notes:
  - finalised_note
  - cancelled_part_note
  - range_note

list:
  title: Multi-criteria search of a set of settlement restrictions - list
  count_label: Number of settlement restrictions
  columns: [restriction_id, actor_reference, intended_settlement_date, actual_settlement_date,
            settlement_status, cancellation_status, isin, original_quantity, settled_quantity,
            currency, original_amount, settled_amount,
            transaction_type: {codes: restriction_transaction_type}, account_holders]
  order: [business_date, restriction_id]

details:
  title: Multi-criteria search of a set of settlement restrictions - details
  id: restriction_id
  sections:
    - title: Reference information
      columns: [actor_reference]
    - title: Status information
      columns: [settlement_status, cancellation_status]
    - timeline_section
    - title: Categorisation information
      columns: [movement_type: {label: Movement type}, processing_type_from, processing_type_to,
                transaction_type: {codes: restriction_transaction_type}]
    - title: Securities information
      columns: [isin, securities_account, settlement_type, original_quantity, settled_quantity,
                cancelled_quantity: {label: Cancelled quantity}, securities_parties]
    - title: Cash information
      columns: [currency, cash_account, original_amount, settled_amount, cancelled_amount: {label: Cancelled amount},
                ncb_bic, cash_party_bic]
    - title: Process information
      columns: [cosd_blocking, priority, end_of_day_release]
    - approval_section
