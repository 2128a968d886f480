like: securities_instructions
title: Securities account - Detailed finalised matched instructions
description: The volume and quantity of deliveries and receipts, split by how much of each instruction settled.
criteria: [securities_criteria, movement]

tables:
  volume:
    title: Securities account - Detailed finalised instructions - volume
    rows: [type_keys]
    across: [{by: movement_type, total: true}]
    measures: [volumes, volume: {label: Total}]
  quantity:
    title: Securities account - Detailed finalised instructions - quantity
    rows: [type_keys]
    columns:
      - across: [movement_type]
        measures: [original_quantity, quantities]
      - under: {id: total, label: Total}
        measures: [original_quantity, settled_quantity: {label: Quantity settled (totally + partially)}]
