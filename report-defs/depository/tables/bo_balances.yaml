title: End-of-day balances of beneficial owners' accounts
description: As the depository reports them, on any days. A statement opens from the latest one before its period.
columns:
  - balance_date: {type: date}
  - bo_id
  - dp_id
  - isin
  - settlement_id: {description: "0 unless the account is a clearing member's"}
  - current_balance: {type: quantity}
  - safekeep: {type: quantity, label: Safe keep}
  - pledged: {type: quantity}
  - locked_in: {type: quantity}
  - earmarked: {type: quantity}
  - lent: {type: quantity, label: Lend}
  - avl: {type: quantity, label: AVL}
  - borrowed: {type: quantity, label: Borrow}
  - freeze_flags: {max_length: 3, description: "ISIN freeze, BO-ISIN freeze and suspension, a character each"}
required: [dp_id, current_balance]
key: [balance_date, bo_id, isin, settlement_id]
date: balance_date
sparse: true
scope: {DP: dp_id}
fill:
  - {from: bo_accounts, by: bo_id, columns: [dp_id]}
