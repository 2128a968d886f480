title: Securities account - Follow-up by time slot of settled collateralisation instructions
description: The volume and settled value of collateral, reverse collateral and relocation instructions in each time slot.
available_to: [CSD]
from: settled_collateral
criteria: [period, currency_or_none, securities_holders, isin]
behind: [behind_instruction, finalised_at, time_slot, behind_securities, currency, settled_amount]
notes:
  - finalised_note
  - matched_note
  - time_slot_note
  - free_of_payment_note
  - Only instructions that settled in whole or in part count. The value is the settled amount.

tables:
  main:
    title: Securities account - Follow-up by time slot of collateralisation instructions
    rows: [category_key, sub_category_key]
    always: &listed {transaction_category: [COLA, RCOL, CORE], transaction_sub_category: [REPO, PLED, SPLE]}
    order: *listed
    subtotals: [transaction_category]
    subtotal_labels: {transaction_category: "Total {}"}
    across: [{by: time_slot, total: true}]
    measures: [volume, value: {sum: settled_amount}]

charts:
  - {title: Volume by time slot, series: {Instructions: "*_volume"}}
  - {title: Value by time slot, series: {Settled value: "*_value"}}
