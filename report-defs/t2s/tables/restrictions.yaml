like: facts
title: Settlement restrictions
description: Blockings, reservations and earmarkings. Each is on cash or on securities, so it has one side only.
key: [business_date, restriction_id]
required: [settlement_status, cancellation_status, movement_type, transaction_category, transaction_sub_category]
fill: [securities_owners, cash_owners_and_currency]
sort: [movement_type, csd_bic, ncb_bic]
lookup: [restriction_id, actor_reference]
once: {id: restriction_id, where: settlement_status = 'SETT' OR cancellation_status = 'CANC'}
rules: [settlement_rules]

columns:
  - restriction_id: {label: Restriction id}
  - business_date
  - actor_reference: {label: T2S actor restriction reference}
  - entered_at
  - settlement_dates
  - settlement_status
  - cancellation_status
  - approval_status
  - movement_type: {codes: restriction_movement, label: Movement type code}
  - transaction_category
  - transaction_sub_category
  - priority
  - securities_side
  - original_quantity: {label: Original quantity}
  - settled_quantity: {label: Settled quantity}
  - cash_side
  - original_amount: {label: Original amount}
  - settled_amount: {label: Settled amount}

  # No figure depends on the rest: INX03 and INX04 show them.
  - other_references
  - created_at: {type: timestamp, label: Creation date}
  - collateral_instruction_type
  - balance_from: {label: Balance from}
  - balance_to: {label: Balance to}
  - processing_type_from: {codes: processing_type, show: label, label: Restriction processing type from}
  - processing_type_to: {codes: processing_type, show: label, label: Restriction processing type to}
  - cosd_blocking: {type: boolean, label: CoSD blocking}
  - corporate_action_id
  - collateral_flag: {type: boolean}
  - end_of_day_release: {type: boolean, label: End of day restriction release}
  - linked_instructions
  - reference_classification: {label: Restriction reference classification}
  - lcmm_columns
  - pool_party_name: {label: POOL party short name}
  - pool_columns
