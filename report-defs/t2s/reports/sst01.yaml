like: securities_instructions
title: Securities account - Finalised matched instructions
description: The volume, quantities and values of deliveries, of receipts, and of both together.
criteria: [period, currency_or_none, settlement_type, securities_holders, isin, movement]
behind: [behind_instruction, behind_securities, behind_quantities, currency, behind_amounts]
notes: [instruction_notes, free_of_payment_note]

tables:
  deli: {like: total, title: DELI, where: {movement_type: DELI}}
  rece: {like: total, title: RECE, where: {movement_type: RECE}}
  total:
    title: Total
    rows: [type_keys]
    measures:
      - volume: {label: Volume of settlement instructions}
      - original_quantity
      - settled_quantity
      - matched_value
      - settled_value
