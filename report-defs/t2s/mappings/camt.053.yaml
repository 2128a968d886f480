description: The booked entries of an ISO 20022 statement of account, in any version.
format: xml
namespace: "*:camt.053.*"
table: cash_postings
path: BkToCstmrStmt/Stmt/Ntry
# A statement repeats the entries that notifications have announced.
later_wins: true
where: status IS NULL OR upper(status) = 'BOOK'

fields:
  status: [Sts, Sts/Cd, Sts/Prtry]
  cash_account: [../Acct/Id/IBAN, ../Acct/Id/Othr/Id, ../Acct/Id/PrtryAcct/Id, ../Acct/Id/BBAN]
  amount: Amt
  currency: Amt/@Ccy
  credit_debit: CdtDbtInd

  # The account and the direction belong to the id: both sides of a transfer may share a reference, and so may
  # an entry and its reversal.
  reference:
    from: [AcctSvcrRef, NtryRef, NtryDtls/TxDtls/Refs/AcctSvcrRef, NtryDtls/TxDtls/Refs/MktInfrstrctrTxId]
    repeated: first
  posting_id: {sql: "concat_ws('/', cash_account, reference, credit_debit)"}

  posted_at: BookgDt/DtTm
  booking_date: BookgDt/Dt
  business_date: {sql: "coalesce(CAST(left(booking_date, 10) AS DATE), CAST(posted_at AS DATE))"}
  # `--set time_slot=` is for the entries that have no time of their own.
  time_slot: {sql: CASE WHEN posted_at IS NULL THEN time_slot END}

  domain: BkTxCd/Domn/Cd
  family: BkTxCd/Domn/Fmly/Cd
  proprietary_code: BkTxCd/Prtry/Cd
  security: {from: NtryDtls/TxDtls/FinInstrmId/ISIN, repeated: first}
  origin:
    sql: >
      CASE WHEN domain = 'SECU' AND family = 'BLOC' THEN 'RESTRICTION'
           WHEN domain = 'SECU' OR proprietary_code = 'SETT' OR security IS NOT NULL THEN 'INSTRUCTION'
           ELSE 'LIQUIDITY_TRANSFER' END
  balance_type: {value: DELIVERABLE}

rules:
  - {refuse: status IS NULL, because: the entry has no Sts to say whether it is booked}
  - {refuse: cash_account IS NULL, because: the entry's Acct has no Id}
  - {refuse: currency IS NULL, because: the entry's Amt has no Ccy}
  - refuse: reference IS NULL
    because: the entry has no AcctSvcrRef or NtryRef, by which it could be counted once
