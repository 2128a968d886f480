-- Each transaction as a signed movement of a holding. Only a clearing member's holdings are split by settlement.
SELECT
    t.bo_id, t.isin,
    CASE WHEN a.clearing_member THEN NULLIF(t.settlement_id, '0') END AS settlement_id,
    t.transaction_date, t.transaction_id, t.particulars, t.credit_debit, t.quantity,
    CASE WHEN t.credit_debit = 'C' THEN t.quantity END AS credit,
    CASE WHEN t.credit_debit = 'D' THEN t.quantity END AS debit,
    CASE WHEN t.credit_debit = 'C' THEN t.quantity ELSE -t.quantity END AS movement,
    t.settlement_id AS transaction_settlement_id, t.counter_settlement_id, t.delivery_slip
FROM bo_transactions t
LEFT JOIN bo_accounts a ON a.bo_id = t.bo_id
