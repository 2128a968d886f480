like: cash_instructions
title: T2S DCA - Follow-up by time slot of settlement activity
description: The volume and value of debits and credits in each time slot of the settlement day.
from: instructions_by_slot
behind: [behind_instruction, finalised_at, time_slot, behind_cash, behind_amounts]
notes:
  - instruction_notes
  - time_slot_note
  - In the value table, a partially settled instruction has its settled part in one row and its cancelled part in another.

tables:
  volume:
    like: by_cash_type
    title: T2S DCA - Follow-up by time slot of settlement activity - volume
    rows: [type_keys, status: {column: final_status, codes: final_status_of_whole, label: Settlement status}]
    always: {status: [TOTALLY_SETTLED, PARTIALLY_SETTLED, TOTALLY_CANCELLED]}
    across: [{by: credit_debit, codes: volume_side}, time_slot]
    measures: [volume]
  value:
    like: by_cash_type
    title: T2S DCA - Follow-up by time slot of settlement activity - value
    rows: [type_keys, status: {column: final_status, codes: final_status_of_part, label: Settlement status}]
    always: {status: [TOTALLY_SETTLED, PARTIALLY_SETTLED, TOTALLY_CANCELLED, PARTIALLY_CANCELLED]}
    across: [{by: credit_debit, codes: value_side}, time_slot]
    measures: [value: {sum: settled_amount}]
    spread:
      status:
        TOTALLY_SETTLED: value_totally_settled
        PARTIALLY_SETTLED: value_partially_settled
        TOTALLY_CANCELLED: value_totally_cancelled
        PARTIALLY_CANCELLED: value_partially_cancelled

charts:
  - volume_by_slot_chart
  - {title: Value by time slot, series: {Debit: value.debit_*_value, Credit: value.credit_*_value}}
