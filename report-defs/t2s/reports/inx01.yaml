title: Individual settlement detailed report
description: Every attribute of up to three finalised instructions, side by side.
available_to: [CSD]
from: instruction_records
criteria: [reference]
notes: [finalised_note, cancelled_part_note]

details:
  by: reference
  sections:
    - title: Reference information
      columns: [actor_reference, other_references, common_reference, repo_reference]
    - title: Status information
      columns:
        - final_status: {label: Instruction overall final status}
        - instruction_statuses
        - cosd_hold_status
        - csd_hold_status
        - party_hold_status
        - csd_validation_hold_status
    - timeline_section
    - title: Categorisation information
      columns: [movement_type, payment_type, instruction_categories, collateral_instruction_type, collateral_type]
    - title: Securities information
      columns: [isin, securities_party_bic: {label: Account owner BIC}, securities_account,
                delivering_securities_account, receiving_securities_account, sub_balance_type, settlement_type,
                original_quantity, settled_quantity, quantity_parts]
    - title: Securities party information
      columns: [delivering_depository_bic, delivering_party_bic, delivering_processing_reference,
                delivering_client_bic, delivering_client_id, delivering_client_issuer, delivering_client_schema,
                receiving_depository_bic, receiving_party_bic, receiving_processing_reference,
                receiving_client_bic, receiving_client_id, receiving_client_issuer, receiving_client_schema]
    - title: Cash information
      columns: [currency, credit_debit, debtor_party_bic, creditor_party_bic,
                cash_account: {label: T2S dedicated cash account number}, debtor_cash_account, creditor_cash_account,
                original_amount, transaction_original_amount, matched_amount: {label: Matched amount},
                settled_amount, amount_parts]
    - title: Process information
      columns: [cancellation_requested, externally_matched, cosd_flag, partial_indicator, priority,
                modification_allowed, corporate_action_id, opt_out, external_csd_flag, counterpart_instruction,
                linked_instructions]
    - title: Trade information
      columns: [trade_date, ordered_amount, ordered_currency, days_accrued, cum_ex_indicator,
                deal_price_type, deal_price_yielded, deal_price_rate, deal_price_amount, deal_price_currency,
                fx_unit_currency, fx_quoted_currency, fx_rate, fx_resulting_amount, fx_resulting_currency,
                place_of_trade_mic, place_of_trade_description,
                market_type, market_type_id, market_type_schema, market_type_issuer, market_side]
    - title: LCMM information
      columns: [approval_status, lcmm_columns, pool_columns]
