table: fails
files: cnsfails*
separator: "|"
quotes: false
dates: YYYYMMDD
decimal: point

fields:
  quantity: QUANTITY (FAILS)
  price: {from: PRICE, missing: "."}

records:
  count_trailer: {pattern: "Trailer record count {rows}"}
  total_trailer: {pattern: "Trailer total quantity of shares {shares}"}

controls:
  - {count: fails, equals: count_trailer.rows}
  - {sum: quantity, equals: total_trailer.shares}
