# The parts that several reports are built from.
sets:
  # Row keys
  category_key: [transaction_category: {label: Transaction category}]
  sub_category_key: [transaction_sub_category: {label: Transaction sub-category}]
  type_keys: [transaction_type, sub_category_key]
  cash_transaction_types: [DVP, DWP, PFOD]
  cash_sub_categories: [CATR, STND]

  # The rows that INX05 shows even when they are empty
  transfer_rows:
    - {transaction_category: LQTR, transaction_sub_category: EDLT, underlying_type: ILTO}
    - {transaction_category: LQTR, transaction_sub_category: LQTR, underlying_type: [SLTO, PLTO, ILTO]}
    - {transaction_category: LQTR, transaction_sub_category: LTAC, underlying_type: [SLTO, PLTO]}
    - {transaction_category: TCAT, transaction_sub_category: [ALOP, MPOR], underlying_type: ILTO}
    - {transaction_category: TCAT, transaction_sub_category: CARL, underlying_type: SLTO}

  # The rows that RES01 and RES02 share. The view restriction_tree puts each restriction in its row.
  restriction_rows:
    - {origin: BUSINESS, restriction_type: BLOCKING, function: INCREASE, transaction_sub_category: [BPIN, BPSU]}
    - {origin: BUSINESS, restriction_type: BLOCKING, function: DECREASE, transaction_sub_category: BPDE}
    - {origin: BUSINESS, restriction_type: RESERVATION, function: INCREASE, transaction_sub_category: [RPIN, RPSU]}
    - {origin: BUSINESS, restriction_type: RESERVATION, function: DECREASE, transaction_sub_category: RPDE}
    - {origin: TECHNICAL, restriction_type: COSD_BLOCKING, function: INCREASE, transaction_sub_category: COBS}
    - {origin: TECHNICAL, restriction_type: COSD_BLOCKING, function: DECREASE, transaction_sub_category: COCP}
    - {origin: TECHNICAL, restriction_type: END_OF_DAY, function: DECREASE, transaction_sub_category: CORU}
    - {origin: USAGE, restriction_type: USE, function: USE, transaction_sub_category: [CORT, RESU]}

  # The columns of the rows behind a figure
  behind_instruction: [business_date, instruction_id, actor_reference, transaction_type, transaction_category,
                       transaction_sub_category, final_status]
  behind_cash: [cash_party_bic, cash_account, currency, credit_debit]
  behind_securities: [securities_party_bic, securities_account, isin]
  behind_amounts: [matched_amount, settled_amount, cancelled_amount]
  behind_quantities: [movement_type, original_quantity, settled_quantity, cancelled_quantity]
  behind_posting: [business_date, posting_id, posted_at, time_slot, balance_type, origin]
  behind_restriction: [business_date, restriction_id, actor_reference, transaction_category,
                       transaction_sub_category, final_status]

  # Attributes of lists and records
  instruction_statuses: [match_status, settlement_status, cancellation_status]
  instruction_categories: [transaction_type, transaction_category, transaction_sub_category, iso_transaction_code]
  quantity_parts: [totally_settled_quantity, partially_settled_quantity, partially_cancelled_quantity,
                   totally_cancelled_quantity]
  amount_parts: [totally_settled_amount, partially_settled_amount, partially_cancelled_amount,
                 totally_cancelled_amount]
  securities_parties: [csd_bic, csd_participant_bic, external_csd_bic]
  account_holders: [csd_bic, csd_participant_bic, securities_account, ncb_bic, cash_party_bic, cash_account]
  maintenance_criteria: [whose, referenced_type, approval_status: {label: Approval status}, execution_status,
                         entry_date, original_quantity, original_amount]
  maintenance_figures: [execution_status, original_quantity, original_amount, referenced_type]
  maintenance_approval: [approval_status: {label: Approval status}]

  # Charts
  volume_by_slot_chart:
    - {title: Volume by time slot, series: {Debit: debit_*_volume, Credit: credit_*_volume}}

  # Sections of records
  timeline_section:
    - {title: Timeline information, columns: [entered_at, settlement_dates]}
  approval_section:
    - {title: LCMM information, columns: [approval_status]}
  underlying_section:
    - {title: Reference information, columns: [underlying_reference]}
  execution_status_section:
    - {title: Status information, columns: [execution_status, maintenance_approval, cancellation_status]}
  execution_timeline_section:
    - {title: Timeline information, columns: [entered_at, execution_date]}
  underlying_sides_sections:
    - title: Securities information
      columns: [isin, securities_account, settlement_type: {label: Securities settlement type}, original_quantity,
                securities_parties]
    - title: Cash information
      columns: [currency, cash_account, original_amount, ncb_bic, cash_party_bic]

templates:
  # Reports
  cash_instructions:
    available_to: [NCB]
    from: matched_instructions
    criteria: [cash_criteria]
    behind: [behind_instruction, behind_cash, behind_amounts]
    notes: [instruction_notes]
  securities_instructions:
    available_to: [CSD]
    from: matched_instructions
    behind: [behind_instruction, behind_securities, behind_quantities]
    notes: [instruction_notes]
  search:
    preselection:
      one_of:
        Party BIC: [securities_party, cash_party]
        Account number: [securities_account, cash_account]
      optional: {Quantities: original_quantity, Amounts: original_amount}
    rules: [whose_rules]

  # Tables
  by_cash_type:
    rows: [type_keys]
    always: {transaction_type: cash_transaction_types, transaction_sub_category: cash_sub_categories}
  by_balance_and_slot:
    rows: [balance_type, origin]
    subtotals: [balance_type]
    subtotal_labels: {balance_type: "Total {}"}
    across: [{by: credit_debit, total: true}, time_slot]
  by_restriction_tree:
    rows:
      - origin: {column: restriction_origin}
      - restriction_type
      - function: {column: restriction_function}
      - sub_category_key
    subtotals: [origin, function]
    subtotal_labels: {function: "Total {}"}
