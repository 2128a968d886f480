title: Memo balances
description: Pending and rejected requests, and lock-ins.
columns:
  - memo_id: {label: Memo id}
  - bo_id
  - dp_id
  - isin
  - settlement_id
  - memo_type
  - setup_date: {type: date}
  - end_date: {type: date, description: "The day on which it was cleared, or the lock-in expires"}
  - quantity: {type: quantity}
  - all_quantity: {type: boolean, description: A destat request for the whole holding}
required: [bo_id, dp_id, isin, memo_type, setup_date]
key: [memo_id]
rules:
  - {refuse: quantity IS NULL AND all_quantity IS NOT TRUE, column: quantity, because: a memo needs a quantity}
scope: {DP: dp_id}
fill:
  - {from: bo_accounts, by: bo_id, columns: [dp_id]}
