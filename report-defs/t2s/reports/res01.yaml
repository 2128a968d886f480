title: Detailed cash restrictions
description: The volume and value of settled restrictions on cash, by origin, type and function.
available_to: [NCB]
from: settled_restrictions
where: {movement_type: CASH}
criteria: [cash_criteria]
behind: [behind_restriction, cash_party_bic, cash_account, currency, original_amount, settled_amount]
notes: [finalised_note, restriction_tree_note]

tables:
  main:
    like: by_restriction_tree
    always:
      - restriction_rows
      - {origin: TECHNICAL, restriction_type: COSD_BLOCKING, function: INCREASE, transaction_sub_category: COBR}
      - {origin: TECHNICAL, restriction_type: END_OF_DAY, function: DECREASE, transaction_sub_category: [EDRR, RERV]}
    subtotal_labels: {origin: "Total {} cash restrictions"}
    measures: [volume: {label: Volume of restrictions}, original_value, settled_value]
