title: Payments, cancellations, reversals and errors
description: One transaction can cover several parcels and years. Amounts have no sign; the kind gives it.
columns:
  - post_date: {type: date, label: Date}
  - batch: {type: integer, thousands: false}
  - transaction_number: {type: integer, thousands: false, label: Transaction}
  - parcel
  - tax_year
  - kind
  - payor: {label: Payor}
  - remarks: {label: Remarks}
  - pay_code: {upper: true}
  - protest: {codes: yes_no, description: Paid under protest}
  - tax: {type: money}
  - penalty: {type: money, description: The late charge}
  - interest: {type: money}
  - cost: {type: money}
required: [tax]
key: [post_date, batch, transaction_number, parcel, tax_year, kind]
date: post_date
sparse: true
