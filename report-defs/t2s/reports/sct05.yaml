title: T2S DCA - Follow-up by time slot of cash postings
description: The volume and value of cash postings in each time slot, by balance type and origin.
available_to: [NCB]
from: cash_postings_by_slot
criteria: [cash_criteria]
behind: [behind_posting, behind_cash, amount]
notes: [time_slot_note]

tables:
  main:
    like: by_balance_and_slot
    always:
      - {balance_type: [BLOCKING, COSD_BLOCKING, DELIVERABLE, RESERVATION], origin: [INSTRUCTION, RESTRICTION]}
      - {balance_type: DELIVERABLE, origin: LIQUIDITY_TRANSFER}
    measures: [volume, value: {sum: amount}]

charts:
  - volume_by_slot_chart
  - {title: Value by time slot, series: {Debit: debit_*_value, Credit: credit_*_value}}
