title: Liquidity transfers
description: The volume of inbound, outbound and internal transfers by outcome, and their instructed and settled value.
available_to: [NCB]
from: finalised_transfers
criteria: [cash_criteria]
behind: [business_date, transfer_id, instructor_reference, transfer_type, transaction_category,
         transaction_sub_category, underlying_type, transfer_outcome, debited_account, credited_account, currency,
         transfer_amount, settled_amount]
notes:
  - transfer_side_note
  - A transfer that was rejected or revoked counts as that, whatever its settlement status, and is in both values.
  - Any other transfer that is still unsettled does not count.

tables:
  inbound:
    like: total
    title: Inbound liquidity transfers
    where: {transfer_type: IBLT}
    always: [transfer_rows]
  outbound: {like: total, title: Outbound liquidity transfers, where: {transfer_type: OTLT}}
  internal: {like: inbound, title: Internal liquidity transfers, where: {transfer_type: INLT}}
  total:
    title: Total
    rows: [category_key, sub_category_key, underlying_type: {show: label}]
    always:
      - transfer_rows
      - {transaction_category: STND, transaction_sub_category: STND, underlying_type: SLTO}
      - {transaction_category: TCAT, transaction_sub_category: MPOR, underlying_type: SLTO}
    columns:
      - under: {id: volume, label: Volume of liquidity transfers}
        measures:
          - totally_settled: {count: rows, where: {transfer_outcome: TOTALLY_SETTLED}}
          - partially_settled: {count: rows, where: {transfer_outcome: PARTIALLY_SETTLED}}
          - totally_cancelled: {count: rows, where: {transfer_outcome: TOTALLY_CANCELLED}}
          - rejected: {count: rows, where: {transfer_outcome: REJECTED}}
          - revoked: {count: rows, where: {transfer_outcome: REVOKED}}
      - measures:
          - transfer_value: {sum: transfer_amount, label: Value of transfers}
          - settled_value: {label: Value actually transferred}
