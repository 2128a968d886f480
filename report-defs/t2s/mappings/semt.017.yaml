description: The postings of an ISO 20022 securities transaction posting report, in any version.
format: xml
namespace: "*:semt.017.*"
table: securities_postings
# Under the report itself, or under one of its sub-accounts.
path: FinInstrmDtls/Tx
# A complete report repeats the postings of the day's partial ones.
later_wins: true

fields:
  basis: [../../StmtGnlDtls/StmtBsis/Cd, ../../../StmtGnlDtls/StmtBsis/Cd]
  is_reversal: {from: TxDtls/RvslInd, type: boolean}
  securities_account: ../../SfkpgAcct/Id
  isin: [../FinInstrmId/ISIN, ../FinInstrmId/Id/ISIN]
  credit_debit: {from: TxDtls/SctiesMvmntTp, codes: {RECE: CRDT, DELI: DBIT}}
  units: TxDtls/PstngQty/Qty/Unit
  quantity: [TxDtls/PstngQty/Qty/Unit, TxDtls/PstngQty/Qty/FaceAmt, TxDtls/PstngQty/OrgnlAndCurFace/FaceAmt]
  settlement_type: {sql: CASE WHEN units IS NULL THEN 'NOMI' ELSE 'UNIT' END}

  posted_at: TxDtls/FctvSttlmDt/DtTm
  settlement_date: TxDtls/FctvSttlmDt/Dt
  business_date: {sql: "coalesce(CAST(left(settlement_date, 10) AS DATE), CAST(posted_at AS DATE))"}
  # `--set time_slot=` is for the postings that have no time of their own.
  time_slot: {sql: CASE WHEN posted_at IS NULL THEN time_slot END}

  # The time belongs to the id, since an instruction that settles in parts is posted once for each.
  reference: [MktInfrstrctrTxId, AcctSvcrTxId, AcctOwnrTxId]
  posting_id:
    sql: concat_ws('/', securities_account, isin, reference, credit_debit, to_char(posted_at, '%H%M%S%.f'))

  origin: {value: INSTRUCTION}
  balance_type: {value: DELIVERABLE}

rules:
  - {refuse: securities_account IS NULL, because: the report names no SfkpgAcct}
  - refuse: reference IS NULL OR reference = 'NONREF'
    because: the posting has no reference, by which it could be counted once
  - refuse: basis <> 'SETT'
    because: the report is not on a settlement-date basis, so its postings may not be booked yet
  - refuse: is_reversal
    because: the posting is a reversal, and the message does not say which way the position moved
