title: Detailed securities restrictions
description: The volume and quantity of settled restrictions on securities, by origin, type and function.
available_to: [CSD]
from: settled_restrictions
where: {movement_type: SCTY}
criteria: [securities_criteria]
behind: [behind_restriction, behind_securities, original_quantity, settled_quantity]
notes: [finalised_note, restriction_tree_note]

tables:
  main:
    like: by_restriction_tree
    always:
      - restriction_rows
      - {origin: BUSINESS, restriction_type: EARMARKING, function: INCREASE, transaction_sub_category: EPIS}
      - {origin: BUSINESS, restriction_type: EARMARKING, function: DECREASE, transaction_sub_category: EPDE}
      - {origin: TECHNICAL, restriction_type: COLLATERALISATION, function: INCREASE, transaction_sub_category: SPLE}
      - origin: TECHNICAL
        restriction_type: REVERSE_COLLATERALISATION
        function: DECREASE
        transaction_sub_category: SPLE
    subtotal_labels: {origin: "Total {} securities restrictions"}
    measures: [volume: {label: Volume of restrictions}, original_quantity, settled_quantity]
