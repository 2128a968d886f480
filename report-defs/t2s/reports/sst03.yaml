title: Securities account - Follow-up by time slot of securities postings
description: The volume and quantity of securities postings in each time slot, by balance type and origin.
available_to: [CSD]
from: securities_postings_by_slot
criteria: [securities_criteria]
behind: [behind_posting, behind_securities, credit_debit, quantity]
notes: [time_slot_note]

tables:
  main:
    like: by_balance_and_slot
    always:
      balance_type: [BLOCKING, COSD_BLOCKING, DELIVERABLE, EARMARKING, EARMARKING_AUTOCOLL, RESERVATION]
      origin: [INSTRUCTION, RESTRICTION]
    measures: [volume, quantity: {sum: quantity}]

charts:
  - volume_by_slot_chart
  - {title: Quantity by time slot, series: {Debit: debit_*_quantity, Credit: credit_*_quantity}}
