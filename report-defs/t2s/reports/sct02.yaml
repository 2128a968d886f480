like: cash_instructions
title: T2S DCA - Detailed matched settlement instructions
description: The volume and value of debits and credits, split by how much of each instruction settled.

tables:
  volume:
    like: by_cash_type
    title: T2S DCA - Detailed finalised settlement instructions - volume
    across: [{by: credit_debit, total: true}]
    measures: [volumes, volume: {label: Total}]
  value:
    like: by_cash_type
    title: T2S DCA - Detailed finalised settlement instructions - value
    columns:
      - across: [credit_debit]
        measures: [matched_value, values]
      - under: {id: total, label: Total}
        measures: [matched_value, settled_value: {label: Settled value (totally settled + partially settled)}]
