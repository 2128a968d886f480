-- The instructions that summaries count: finalised and matched. One without a currency has no value.
SELECT
    business_date, instruction_id, actor_reference, finalised_at, time_slot,
    final_status_of(settlement_status) AS final_status,
    transaction_type, transaction_category, transaction_sub_category,
    csd_bic, securities_party_bic, securities_account, isin, settlement_type, movement_type,
    original_quantity, settled_quantity,
    cancelled_part(original_quantity, settled_quantity) AS cancelled_quantity,
    ncb_bic, cash_party_bic, cash_account, currency, credit_debit,
    CASE WHEN currency IS NOT NULL THEN matched_amount END AS matched_amount,
    CASE WHEN currency IS NOT NULL THEN settled_amount END AS settled_amount,
    CASE WHEN currency IS NOT NULL THEN cancelled_part(matched_amount, settled_amount) END AS cancelled_amount
FROM instructions
WHERE is_finalised() AND match_status = 'MACH'
