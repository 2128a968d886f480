title: Settlement master
description: Loaded from full and incremental CD07 files. A later row replaces the one with its key.
columns:
  - clearing_house_id: {max_length: 8}
  - clearing_house_name: {max_length: 100}
  - exchange_id: {max_length: 2}
  - exchange_name: {max_length: 100}
  - market_type: {max_length: 2}
  - settlement_id
  - period_start: {type: date}
  - earmark_at: {type: timestamp, label: Earmark}
  - pay_in_at: {type: timestamp, label: Pay-in}
  - period_end: {type: date}
  - pay_out_date: {type: date, label: Pay-out date}
  - deadline_date: {type: date, label: NSDL deadline date}
  - deadline_time: {max_length: 4, label: NSDL deadline time}
  - auction_count: {max_length: 2, label: Auction settlements}
  - auction_settlement_id: {max_length: 13}
  - updated_at
  - source_line
required: [period_start, updated_at]
key: [clearing_house_id, market_type, settlement_id]
scope: public
