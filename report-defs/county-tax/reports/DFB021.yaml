title: Deferred daily cash journal
description: Payments, reversals, errors and cancellations, each kind by itself, with the net cash to balance deposits by.
from: deferred_journal
criteria:
  - period: {period: true, column: post_date, required: true}
  - include:
      type: text
      codes: journal_part
      show: label
      default: B
      match: $value = 'B' OR (kind = 'PAID') = ($value = 'P')
      description: "P for payments, C for cancellations, reversals and errors, B for both"
  - sort: {type: text, codes: journal_sort, show: label, default: P, label: Sorted by, description: "P by parcel, B by batch"}
  - batch: {at_most: 30}
  - parcels
  - code_area

statement:
  id: entry
  columns:
    [parcel, tax_year, bill_number, code_area, owner_name, transaction_number, batch, post_date, payor, remarks,
     protest, tax, penalty, interest, cost, total]
  totals: [tax, penalty, interest, cost, total]
  # Cash and cancellations do not add up to anything.
  total: false
  groups:
    effect: {footer: "{effect} ({count():item})"}
    kind: {by: [kind_order], header: "{kind}", footer: "{kind}: total ({count():item})"}
  choose:
    sort:
      P:
        groups:
          parcel: {footer: "Parcel {parcel}"}
        order: [tax_year, post_date, batch, transaction_number]
      B:
        groups:
          batch: {footer: "Batch {batch} ({count():item})"}
          transaction: {by: [transaction_number], footer: "Transaction {transaction_number}"}
        order: [parcel, tax_year, post_date]
