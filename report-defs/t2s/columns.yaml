# The columns that tables and views share. A column of one table alone is defined in that table's file.
types:
  amount: {type: decimal, digits: 16, decimals: 2, negative: false}
  quantity: {type: decimal, digits: 18, decimals: 14, shown_decimals: 0, negative: false}
  rate: {type: decimal, digits: 18, decimals: 14, shown_decimals: 2}
  count: {type: integer, negative: false}
  bic: {type: text, length: 11, complete: {8: XXX}, upper: true, alphanumeric: true}
  isin: {type: text, length: 12, upper: true, alphanumeric: true, check_digit: luhn}
  currency: {type: text, length: 3, upper: true, alphanumeric: true}

columns:
  business_date: {type: date, description: The T2S day on which the row reached its state}
  name: {label: Name}
  posting_id: {label: Posting id}
  underlying_reference: {label: Underlying T2S instruction reference}
  account_servicer_reference: {label: Account servicer reference}
  account_owner_reference: {label: Account owner reference}
  third_party_reference: {label: Third party reference}

  # The securities side
  csd_bic: {type: bic, label: CSD BIC}
  securities_party_bic: {type: bic, label: Securities party BIC, description: The owner of the securities account}
  securities_party_type: {codes: securities_party_type}
  securities_account: {label: Securities account number}
  isin: {type: isin, label: ISIN code}
  settlement_type: {codes: settlement_type}
  original_quantity: {type: quantity, label: Original settlement quantity}
  settled_quantity: {type: quantity, label: Settled settlement quantity}

  # The cash side
  ncb_bic: {type: bic, label: NCB BIC}
  cash_party_bic: {type: bic, label: Payment bank BIC, description: The owner of the cash account}
  cash_account: {label: T2S DCA number}
  currency: {type: currency, label: Currency code}
  credit_debit: {codes: side, label: Credit/debit code}
  original_amount: {type: amount, label: Original settlement amount}
  settled_amount: {type: amount, label: Settled settlement amount}
  amount: {type: amount}

  # Statuses
  match_status: {codes: match_status}
  settlement_status: {codes: settlement_status}
  cancellation_status: {codes: cancellation_status}
  approval_status: {codes: approval_status, label: LCMM approval status}
  execution_status: {codes: execution_status}

  # Dates and times
  entered_at: {type: timestamp, label: Entry date time}
  posted_at: {type: timestamp, label: Posting date time}
  time_slot: {codes: time_slot, description: "Where given, it stands, whatever the timestamp says"}
  intended_settlement_date: {type: date}
  actual_settlement_date: {type: date}
  cancellation_date: {type: date}
  execution_date: {type: date}

  # Categories
  transaction_type: {codes: transaction_type, label: Transaction type code}
  transaction_category: {codes: transaction_category, label: Settlement transaction category}
  transaction_sub_category: {codes: transaction_sub_category, label: Settlement transaction sub-category}
  collateral_instruction_type: {codes: collateral_instruction_type}
  balance_type: {codes: balance_type, show: label}
  origin: {codes: posting_origin, show: label}
  referenced_type: {codes: referenced_type, label: Referenced instruction type}

  # Processing
  priority: {codes: priority}
  partial_indicator: {codes: partial_indicator, label: Partial settlement indicator}
  externally_matched: {type: boolean}
  corporate_action_id: {label: Corporate action event identification}
  linked_instructions: {type: count, label: Linked instructions counter}

  # Life cycle management and matching (LCMM)
  sending_party_name: {label: LCMM sending party short name}
  instructing_party_name: {label: LCMM instructing party short name}
  final_settlement_date: {type: date, label: LCMM execution/final settlement date}
  user_login: {label: LCMM user login name}
  inbound_message_id: {label: LCMM inbound LCMM message Id}
  inbound_message_reference: {label: LCMM inbound LCMM message ref}
  validation_started_at: {type: timestamp, label: LCMM validation starting timestamp}
  validation_ended_at: {type: timestamp, label: LCMM validation ending timestamp}
  entry_business_date: {type: date, label: LCMM entry business date}
  pool_instructions: {type: count, label: POOL instruction counter}
  pool_settlement_date: {type: date, label: POOL settlement date}
  pool_id: {label: POOL identification}

  # Worked out by the views
  final_status: {codes: final_status, show: label}
  csd_participant_bic: {type: bic, label: CSD participant BIC}
  external_csd_bic: {type: bic, label: External CSD BIC}
  cancelled_quantity: {type: quantity, label: Cancelled settlement quantity}
  totally_settled_quantity: {type: quantity, label: Totally settled settlement quantity}
  partially_settled_quantity: {type: quantity, label: Partially settled settlement quantity}
  partially_cancelled_quantity: {type: quantity, label: Partially cancelled settlement quantity}
  totally_cancelled_quantity: {type: quantity, label: Totally cancelled settlement quantity}
  cancelled_amount: {type: amount, label: Cancelled settlement amount}
  totally_settled_amount: {type: amount, label: Totally settled settlement amount}
  partially_settled_amount: {type: amount, label: Partially settled settlement amount}
  partially_cancelled_amount: {type: amount, label: Partially cancelled settlement amount}
  totally_cancelled_amount: {type: amount, label: Totally cancelled settlement amount}
  restriction_origin: {codes: restriction_origin, show: label, label: Origin}
  restriction_type: {codes: restriction_type, show: label}
  restriction_function: {codes: restriction_function, show: label, label: Function}
  transfer_outcome: {codes: transfer_outcome, show: label, label: Outcome}
  standing: {codes: {values: [UNMATCHED, UNSETTLED, SETTLED]}}
  is_due: {type: boolean}

sets:
  securities_side: [csd_bic, securities_party_bic, securities_party_type, securities_account, isin, settlement_type]
  cash_side: [ncb_bic, cash_party_bic, cash_account, currency]
  other_references: [account_servicer_reference, account_owner_reference, third_party_reference]
  settlement_dates: [intended_settlement_date, actual_settlement_date, cancellation_date]
  lcmm_columns: [sending_party_name, instructing_party_name, final_settlement_date, user_login, inbound_message_id,
                 inbound_message_reference, validation_started_at, validation_ended_at, entry_business_date]
  pool_columns: [pool_instructions, pool_settlement_date, pool_id]
