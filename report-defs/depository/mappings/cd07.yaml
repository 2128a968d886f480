description: A full or incremental CD07 file.
files: ["*CD07*"]
header: false
separator: ","
dates: YYYYMMDD
records:
  tags:
    starts: [RptHdr, <RptHdr>]
  header:
    starts: ["01,", "1,"]
    fields: [filler1, filler2, filler3, filler4, prepared_date, prepared_time, count]
table: settlement_master
fields:
  - filler1
  - filler2
  - clearing_house_id
  - clearing_house_name
  - exchange_id
  - exchange_name
  - market_type
  - settlement_id
  - period_start
  - earmark_at
  - pay_in_at
  - period_end
  - pay_out_date
  - deadline_date
  - deadline_time
  - auction_count
  - auction_settlement_id
  - source_line: {copy: file.line}
  - day: {copy: header.prepared_date}
  - time: {copy: header.prepared_time}
  - updated_at:
      sql: CAST(regexp_replace(day || time, '^(....)(..)(..)(..)(..)(..)$', '\1-\2-\3 \4:\5:\6') AS TIMESTAMP WITH TIME ZONE)
controls:
  - {count: settlement_master, equals: header.count}
