# Daily totals that each load stores, so that a summary need not read the facts. In each family the finest rollup
# costs a pass over the day's facts, and the coarser ones are worked out from it.
# A party has few cash accounts in a currency, so a rollup by account serves it too. It has many securities accounts.
sets:
  per_bank: [ncb_bic, currency]
  per_cash_party: [per_bank, cash_party_bic]
  per_cash_account: [per_cash_party, cash_account]
  per_csd: [csd_bic, settlement_type]
  per_securities_party: [per_csd, securities_party_bic]

  cash_keys: [transaction_type, transaction_sub_category, credit_debit, final_status]
  securities_keys: [transaction_type, transaction_category, transaction_sub_category, movement_type, currency,
                    final_status]
  collateral_keys: [currency, transaction_category, transaction_sub_category, time_slot]
  posting_keys: [balance_type, origin, credit_debit, time_slot]
  utilisation_keys: [cmb_id, cmb_type, limit_type, credit_debit]
  restriction_keys: [movement_type, restriction_origin, restriction_type, restriction_function,
                     transaction_sub_category]
  transfer_keys: [transfer_type, transaction_category, transaction_sub_category, underlying_type, transfer_outcome,
                  currency, debited_ncb_bic, credited_ncb_bic]

rollups:
  # SCT01, SCT02, SCT04
  cash_by_bank:
    from: matched_instructions
    by: [per_bank, cash_keys]
    sums: [matched_amount, settled_amount, cancelled_amount]
  cash_by_account: {like: cash_by_bank, by: [per_cash_account, cash_keys]}

  # SCT03
  cash_slots_by_bank:
    from: instructions_by_slot
    by: [per_bank, cash_keys, time_slot]
    sums: [settled_amount, cancelled_amount]
  cash_slots_by_account: {like: cash_slots_by_bank, by: [per_cash_account, cash_keys, time_slot]}

  # SCT05
  cash_postings_by_bank: {from: cash_postings_by_slot, by: [per_bank, posting_keys], sums: [amount]}
  cash_postings_by_account: {like: cash_postings_by_bank, by: [per_cash_account, posting_keys]}

  # SST01, SST02, RAL01
  securities_by_csd:
    from: matched_instructions
    by: [per_csd, securities_keys]
    sums: [original_quantity, settled_quantity, cancelled_quantity, matched_amount, settled_amount]
  securities_by_party: {like: securities_by_csd, by: [per_securities_party, securities_keys]}

  # SST03
  securities_postings_by_csd: {from: securities_postings_by_slot, by: [per_csd, posting_keys], sums: [quantity]}
  securities_postings_by_party: {like: securities_postings_by_csd, by: [per_securities_party, posting_keys]}

  # CMB01. A CMB has one owner and one account, so a coarser rollup would be no smaller.
  utilisations_by_account:
    from: limit_utilisations
    by: [per_cash_account, cb_account, utilisation_keys]
    sums: [amount]

  # COL01
  collateral_by_csd: {from: settled_collateral, by: [csd_bic, collateral_keys], sums: [settled_amount]}
  collateral_by_party: {like: collateral_by_csd, by: [csd_bic, securities_party_bic, collateral_keys]}

  # RES01, RES02. A restriction has one side, so one rollup serves both.
  restrictions_by_owner:
    from: settled_restrictions
    by: [per_bank, per_csd, restriction_keys]
    sums: [original_amount, settled_amount, original_quantity, settled_quantity]
  restrictions_by_party: {like: restrictions_by_owner, by: [per_cash_party, per_securities_party, restriction_keys]}

  # INX05
  transfers_by_bank: {from: finalised_transfers, by: [transfer_keys], sums: [transfer_amount, settled_amount]}
  transfers_by_party: {like: transfers_by_bank, by: [transfer_keys, debited_party_bic, credited_party_bic]}
