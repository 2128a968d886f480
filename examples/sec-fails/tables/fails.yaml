title: Fails to deliver
description: The balance of undelivered shares in each security on each settlement date.
columns:
  settlement_date: {type: date}
  cusip: {label: CUSIP, length: 9}
  symbol: {type: text}
  quantity: {type: integer, negative: false}
  description: {type: text}
  price: {type: decimal, digits: 10, decimals: 4}
key: [settlement_date, cusip]
required: [quantity]
date: settlement_date
scope: public
