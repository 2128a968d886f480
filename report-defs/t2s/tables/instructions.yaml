like: facts
title: Settlement instructions
description: One row for each leg of a trade, on each business day on which its state changed.
key: [business_date, instruction_id]
required: [match_status, settlement_status, cancellation_status, transaction_type, transaction_category,
           transaction_sub_category]
sort: [match_status, settlement_status, cancellation_status, currency, transaction_category, settlement_type, csd_bic,
       ncb_bic, transaction_type, transaction_sub_category, credit_debit, movement_type]
lookup: [instruction_id, actor_reference]
once: {id: instruction_id, where: settlement_status = 'SETT' OR cancellation_status = 'CANC'}

rules:
  - settlement_rules
  - refuse: currency IS NOT NULL AND credit_debit IS NULL
    column: credit_debit
    because: an instruction with a currency needs credit_debit
  - refuse: currency IS NOT NULL AND original_amount IS NULL
    column: original_amount
    because: an instruction with a currency needs original_amount
  - refuse: currency IS NOT NULL AND settled_amount IS NULL
    column: settled_amount
    because: an instruction with a currency needs settled_amount, which is 0 if nothing settled
  - refuse: currency IS NOT NULL AND match_status = 'MACH' AND matched_amount IS NULL
    column: matched_amount
    because: a matched instruction with a currency needs matched_amount
  - refuse: securities_account IS NOT NULL AND movement_type IS NULL
    column: movement_type
    because: an instruction with a securities account needs movement_type
  - refuse: (settlement_status = 'SETT' OR cancellation_status = 'CANC') AND finalised_at IS NULL AND time_slot IS NULL
    column: finalised_at
    because: a finalised instruction needs finalised_at or time_slot
  - warn: settled_amount > matched_amount OR settlement_status = 'SETT' AND settled_amount < matched_amount
    because: the settled amount contradicts the matched amount, so the parts will not add up to the whole

columns:
  - instruction_id: {label: Instruction id}
  - business_date
  - actor_reference: {label: T2S actor instruction reference}
  - entered_at
  - finalised_at: {type: timestamp, label: Finalisation date time}
  - time_slot
  - trade_date: {type: date}
  - settlement_dates
  - match_status
  - settlement_status
  - cancellation_status
  - approval_status
  - movement_type: {codes: securities_movement, label: Securities movement type code}
  - payment_type: {codes: payment_type, label: Payment type code}
  - transaction_type
  - transaction_category
  - transaction_sub_category
  - iso_transaction_code: {codes: iso_transaction_code, label: ISO transaction code}
  - priority
  - securities_side
  - original_quantity
  - settled_quantity
  - cash_side
  - credit_debit
  - original_amount
  - matched_amount: {type: amount, label: Matched settlement amount}
  - settled_amount

  # No figure depends on the rest: INX01 and INX02 show them.
  - other_references
  - common_reference: {label: Common reference}
  - repo_reference: {label: Repo reference}
  - cosd_hold_status: {codes: hold_status, show: label, label: CoSD hold status}
  - csd_hold_status: {codes: hold_status, show: label, label: CSD hold status}
  - party_hold_status: {codes: hold_status, show: label}
  - csd_validation_hold_status: {codes: hold_status, show: label, label: CSD validation hold status}
  - collateral_instruction_type
  - collateral_type: {label: Collateral type}
  - delivering_securities_account: {label: T2S delivering party securities account number}
  - receiving_securities_account: {label: T2S receiving party securities account number}
  - sub_balance_type: {label: Securities sub balance type}

  - delivering_depository_bic: {type: bic, label: Delivering depository BIC}
  - delivering_party_bic: {type: bic, label: T2S delivering party BIC}
  - delivering_processing_reference: {label: Delivering settlement party processing reference}
  - delivering_client_bic: {type: bic, label: Client of delivering CSD participant BIC}
  - delivering_client_id: {label: Client of delivering CSD participant Id}
  - delivering_client_issuer: {label: Client of delivering CSD participant issuer}
  - delivering_client_schema: {label: Client of delivering CSD participant schema name}
  - receiving_depository_bic: {type: bic, label: Receiving depository BIC}
  - receiving_party_bic: {type: bic, label: T2S receiving party BIC}
  - receiving_processing_reference: {label: Receiving settlement party processing reference}
  - receiving_client_bic: {type: bic, label: Client of receiving CSD participant BIC}
  - receiving_client_id: {label: Client of receiving CSD participant Id}
  - receiving_client_issuer: {label: Client of receiving CSD participant issuer}
  - receiving_client_schema: {label: Client of receiving CSD participant schema name}

  - debtor_party_bic: {type: bic, label: Debtor party BIC}
  - creditor_party_bic: {type: bic, label: Creditor party BIC}
  - debtor_cash_account: {label: Debtor T2S dedicated cash account number}
  - creditor_cash_account: {label: Creditor T2S dedicated cash account number}
  - transaction_original_amount: {type: amount}

  - cancellation_requested: {type: boolean}
  - externally_matched
  - cosd_flag: {type: boolean, label: CoSD flag}
  - partial_indicator
  - modification_allowed: {type: boolean, label: Allowed modification flag}
  - corporate_action_id
  - opt_out: {type: boolean, label: Opt-out settlement transaction condition indicator}
  - external_csd_flag: {type: boolean, label: External CSD flag}
  - counterpart_instruction: {label: Original/counterpart instruction}
  - linked_instructions: {label: Link instruction counter}

  - ordered_amount: {type: amount, label: Original ordered amount}
  - ordered_currency: {type: currency, label: Original ordered currency}
  - days_accrued: {type: integer, label: Number of days accrued}
  - cum_ex_indicator: {codes: cum_ex, label: CUM/EX indicator}
  - deal_price_type: {codes: deal_price_type, label: Deal price value type}
  - deal_price_yielded: {type: boolean}
  - deal_price_rate: {type: rate, label: Deal price value rate}
  - deal_price_amount: {type: rate, label: Deal price value amount}
  - deal_price_currency: {type: currency, label: Deal price value currency}
  - fx_unit_currency: {type: currency, label: Foreign exchange unit currency}
  - fx_quoted_currency: {type: currency, label: Foreign exchange quoted currency}
  - fx_rate: {type: rate, label: Foreign exchange exchange rate}
  - fx_resulting_amount: {type: amount, label: Foreign exchange resulting amount}
  - fx_resulting_currency: {type: currency, label: Foreign exchange resulting amount currency}
  - place_of_trade_mic: {label: Place of trade MIC identifier}
  - place_of_trade_description: {label: Place of trade description}
  - market_type: {label: Market type code}
  - market_type_id: {label: Market type proprietary Id}
  - market_type_schema: {label: Market type schema name}
  - market_type_issuer: {label: Market type issuer name}
  - market_side: {codes: market_side, label: Market client side code}

  - lcmm_columns
  - pool_columns
