title: Individual restrictions detailed report
description: Every attribute of up to three finalised restrictions, side by side.
available_to: [CSD, NCB]
from: restriction_records
criteria: [reference]
notes: [finalised_note, cancelled_part_note]

details:
  by: reference
  sections:
    - title: Reference information
      columns: [actor_reference, other_references]
    - title: Status information
      columns: [final_status: {label: Restriction overall final status}, settlement_status, cancellation_status]
    - title: Timeline information
      columns: [created_at, entered_at, settlement_dates]
    - title: Categorisation information
      columns: [movement_type, collateral_instruction_type, balance_from, balance_to, processing_type_from,
                processing_type_to]
    - title: Securities information
      columns:
        - isin
        - securities_party_bic: {label: Account owner BIC}
        - securities_account
        - settlement_type
        - original_quantity: {label: Settlement quantity}
        - settled_quantity: {label: Settled settlement quantity}
        - quantity_parts
    - title: Cash information
      columns:
        - currency
        - cash_account: {label: T2S dedicated cash account number}
        - original_amount: {label: Settlement amount}
        - settled_amount: {label: Settled settlement amount}
        - amount_parts
    - title: Process information
      columns: [cosd_blocking, priority, corporate_action_id, collateral_flag, end_of_day_release,
                linked_instructions, reference_classification]
    - title: LCMM information
      columns: [approval_status, lcmm_columns, pool_party_name, pool_columns]
