name: sec_fails
title: SEC fails-to-deliver
time_zone: America/New_York

criteria:
  period: {period: true, column: settlement_date, required: true}

measures:
  volume: {count: rows, label: Securities with fails}
  quantity: {sum: quantity, label: Shares not delivered}
