title: Credits and debits of beneficial owners' accounts
columns:
  - transaction_date: {type: date, label: Date}
  - transaction_id: {type: integer, thousands: false, label: Transaction id}
  - bo_id
  - dp_id
  - isin
  - particulars: {max_length: 60}
  - credit_debit
  - quantity: {type: quantity}
  - settlement_id
  - counter_settlement_id: {max_length: 13}
  - delivery_slip: {max_length: 16, label: Delivery instruction slip}
required: [dp_id, isin, quantity]
key: [transaction_date, transaction_id, bo_id, credit_debit]
date: transaction_date
scope: {DP: dp_id}
fill:
  - {from: bo_accounts, by: bo_id, columns: [dp_id]}
