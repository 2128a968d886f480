title: Fails to deliver by settlement date
from: fails
criteria: [period, symbol: {many: true}]
tables:
  main:
    rows: [settlement_date]
    measures: [volume, quantity]
