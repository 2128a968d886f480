# What the tables of facts have in common: their owners, their row rules, and what a load fills in.
templates:
  facts:
    date: business_date
    scope: {CSD: csd_bic, NCB: ncb_bic}
    fill: [securities_owners, cash_owners]

  postings:
    date: business_date
    key: [business_date, posting_id]

  # Cancellations, amendments and holds. A day may well have none.
  maintenance:
    like: facts
    sparse: true

sets:
  securities_owners:
    - {from: securities_accounts, by: securities_account, columns: [securities_party_bic, csd_bic]}
    - {from: securities, by: isin, columns: [settlement_type]}
  cash_owners:
    - {from: cash_accounts, by: cash_account, columns: [cash_party_bic, ncb_bic]}
  cash_owners_and_currency:
    - {from: cash_accounts, by: cash_account, columns: [cash_party_bic, ncb_bic, currency]}

  settlement_rules:
    - refuse: settlement_status = 'SETT' AND cancellation_status = 'CANC'
      column: cancellation_status
      because: what is fully settled (SETT) cannot also be cancelled (CANC)
    - refuse: settled_quantity > original_quantity
      column: settled_quantity
      because: the settled quantity is above the original quantity
    - warn: currency IS NULL AND (original_amount > 0 OR settled_amount > 0)
      because: an amount without a currency is in no report's values
    - warn: settlement_type IS NULL AND original_quantity > 0
      because: a quantity without a settlement_type is in no securities summary
    - warn: >-
        settlement_status <> 'USET' AND (original_quantity > 0 AND settled_quantity IS NULL
        OR original_amount > 0 AND settled_amount IS NULL)
      because: what settled has no settled quantity or amount, which reports take for 0
    - warn: >-
        settlement_status = 'USET' AND (settled_quantity > 0 OR settled_amount > 0)
        OR settlement_status = 'SETT' AND settled_quantity < original_quantity
      because: the settled part contradicts the settlement status, so the parts will not add up to the whole

  posting_rules:
    - refuse: posted_at IS NULL AND time_slot IS NULL
      column: posted_at
      because: a posting needs posted_at or time_slot
  cash_warnings:
    - {warn: currency IS NULL, because: an amount without a currency is in no report's values}

  posting_columns: [posting_id, business_date, posted_at, time_slot, balance_type, origin, credit_debit]
  maintenance_columns:
    - business_date
    - underlying_reference
    - entered_at
    - execution_date
    - approval_status
    - execution_status
    - cancellation_status: {codes: denial_status}
    - securities_side
    - cash_side
  maintenance_required: [underlying_reference, entered_at, execution_status]
