like: cash_instructions
title: T2S DCA - Comparison of settlement activity between two time periods
description: The volume and value of debits and credits in two periods, and the change from the first to the second.
criteria:
  - period1: {like: period, label: Period 1, description: The business days to compare against}
  - period2: {like: period, label: Period 2, description: The business days to compare with period 1}
  - currency
  - cash_holders
notes:
  - instruction_notes
  - The periods may overlap. A day in both counts in both.
  - A change in percent is of period 1, rounded half away from zero, and is empty where period 1 is 0.

tables:
  period1:
    like: by_cash_type
    title: Period 1
    period: period1
    across: [credit_debit]
    measures: [volumes, values]
  period2: {like: period1, title: Period 2, period: period2}
  change: {title: Change from period 1 to period 2, change: [period1, period2]}
  change_percent: {title: Change in percent of period 1, change: [period1, period2], percent: true}

charts:
  - title: Volume totally settled
    series: {Period 1: period1.*_volume_totally_settled, Period 2: period2.*_volume_totally_settled}
  - title: Value totally settled
    series: {Period 1: period1.*_value_totally_settled, Period 2: period2.*_value_totally_settled}
