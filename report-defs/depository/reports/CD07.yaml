title: Settlement master
description: The whole master, or with --since what has changed. As records it is a CD07 file again.
from: settlement_master
criteria:
  - since
  - prepared_at

list:
  columns: [settlement_master_fields, updated_at]
  order: [updated_at, source_line, clearing_house_id, market_type, settlement_id]

records:
  like: master_file
  file: ["CD07_new.{$prepared_at:YYYYMMDDhhmmss}.csv", "CD07_new.{now():YYYYMMDDhhmmss}.csv"]
  header:
    - record_type: {text: "01", tag: RptHdr}
    - dp_id: {text: "", tag: CntrlSciesDpstryPtcpt}
    - master_header
  bands:
    list:
      - master_detail
      - clearing_house_id: {tag: ClrSysId}
      - clearing_house_name: {tag: ClrSysNm}
      - exchange_id: {tag: Xchg}
      - exchange_name: {tag: XchgNm}
      - market_type: {tag: MktTpAndId}
      - settlement_id: {tag: SctiesSttlmTxId}
      - period_start: {tag: SttlmPrdFr, dates: YYYYMMDD}
      - earmark_at: {tag: EarmrkDt, dates: YYYYMMDDhhmmss}
      - pay_in_at: {tag: SttlmDt, dates: YYYYMMDDhhmmss}
      - period_end: {tag: SttlmPrdTo, dates: YYYYMMDD}
      - pay_out_date: {tag: PyoutDt, dates: YYYYMMDD}
      - deadline_date: {tag: NSLDDdlnDt, dates: YYYYMMDD}
      - deadline_time: {tag: NSLDDdlnTm}
      - auction_count: {tag: AuctnSttmIdRcrdCnt}
      - auction_settlement_id: {tag: AuctnSttmId}
