title: DSS bookings
description: Each credit or debit that a transaction made in an investor's securities account.
columns:
  - participant_id
  - transaction_type: {length: 2}
  - transaction_subtype: {length: 6}
  - transaction_date: {type: date, label: Date}
  - transaction_time: {length: 6, label: Time, description: "HHMMSS, in the depository's own time"}
  - transaction_code: {max_length: 10}
  - booking_order: {type: integer, thousands: false}
  - investor_code
  - safekeeping_account
  - investor_abbreviation
  - balance_type
  - isin
  - settlement_date
  - credit_debit
  - quantity: {type: units}
  - recipient_participant_id: {max_length: 10, label: Recipient participant}
  - encumbrance_code: {max_length: 10}
  - trading_venue: {max_length: 4}
  - trading_date: {type: date}
  - trading_code: {max_length: 7}
  - corporate_action_code: {max_length: 6}
  - new_quantity: {type: units, label: Quantity of new securities}
  - new_value: {type: decimal, digits: 13, decimals: 2, negative: false, label: Value of new securities}
required: [participant_id, transaction_type, transaction_subtype, safekeeping_account, isin, credit_debit, quantity]
key: [transaction_date, transaction_code, booking_order]
date: transaction_date
sparse: true
scope: {OPERATOR: participant_id}
