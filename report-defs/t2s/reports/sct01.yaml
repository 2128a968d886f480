like: cash_instructions
title: T2S DCA - Finalised matched instructions cash side
description: How many instructions were debited and credited, and for what matched and settled value.

tables:
  main:
    like: by_cash_type
    across: [{by: credit_debit, total: true}]
    measures: [volume: {label: Volume of settlement instructions}, matched_value, settled_value]
