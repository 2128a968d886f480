like: SST02
title: Detailed realignment and other technical instructions
description: The volume and quantity of realignments (REAL) and conditional technical FOP instructions (COTF).
where: {transaction_category: [REAL, COTF]}
criteria: [securities_criteria]
notes:
  - instruction_notes
  - The original quantity includes that of totally cancelled instructions.

tables:
  volume:
    title: Detailed realignment and other technical instructions - volume
    rows: [transaction_type, category_key, sub_category_key]
  quantity:
    title: Detailed realignment and other technical instructions - quantity
    rows: [transaction_type, category_key, sub_category_key]
