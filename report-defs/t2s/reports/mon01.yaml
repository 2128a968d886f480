title: Monitoring of instructions by securities account
description: How many instructions are unmatched, unsettled and settled on a date, pending ones included.
available_to: [CSD]
from: instruction_standings
criteria:
  - date:
      column: business_date
      match: business_date <= $value
      label: Date
      description: The business day at whose end the instructions are counted
      required: true
  - securities_holders
  - isin
behind: [business_date, instruction_id, actor_reference, intended_settlement_date, instruction_statuses,
         approval_status, behind_securities, movement_type, original_quantity, settled_quantity]
notes:
  - Each instruction counts once, by its latest row up to the date. Restrictions do not count.
  - Today holds what is intended to settle on the date or before it. Total adds the rest.
  - Unsettled holds what is matched and pending, even if part of it settled, and what awaits approval.
  - What was cancelled, rejected or revoked is unsettled on that day, under both Today and Total, and then leaves.
  - Settled holds what settled in full on the date.
  - It reads the whole history up to the date, and takes each instruction as it was last loaded.

tables:
  main:
    rows: [securities_account]
    columns:
      - under: {id: unmatched, label: Unmatched}
        measures:
          - today: {count: rows, where: {standing: UNMATCHED, is_due: true}}
          - total: {count: rows, where: {standing: UNMATCHED}}
      - under: {id: unsettled, label: Unsettled}
        measures:
          - today: {count: rows, where: {standing: UNSETTLED, is_due: true}}
          - total: {count: rows, where: {standing: UNSETTLED}}
      - under: {id: settled, label: Settled}
        measures:
          - today: {count: rows, where: {standing: SETTLED}}
