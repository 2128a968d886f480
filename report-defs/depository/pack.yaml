title: Securities depository
description: >-
  Statements, master files and queries for the participants of a depository, in the layouts of CDSL (India) and of
  the Hellenic CSD's Dematerialised Securities System (DSS).
time_zone: Asia/Kolkata

access:
  from: participants
  party: participant_id
  role: participant_type
  name: participant_name
  roles: {DP: depository participant, OPERATOR: DSS operator}

reports: [DPC9, CD03, CD07, QRY0009, QRY0010]

demo:
  - [DPC9, --period, 2026-03]
  - [QRY0010, --account, "%", --isin, "%", --balance-type, "%"]

codes:
  participant_type: {values: {DP: Depository participant, OPERATOR: DSS operator}}
  credit_debit: {values: {C: Credit, D: Debit}}
  security_class:
    values: {EQ: Equity, PREF: Preference shares, GSEC: Government securities, MF: Mutual funds, OTHR: Others}
  liquidation: {values: {0: "No", 1: Under liquidation or winding up, 2: Referred to BIFR}}
  memo_type:
    values:
      DEMAT_PENDING: Demat Pending
      DEMAT_REJECTED: Demat Rejected
      REMAT_PENDING: Remat Pending
      REMAT_REJECTED: Remat Rejected
      RESTAT_PENDING: Restat Pending
      RESTAT_REJECTED: Restat Rejected
      LOCKIN: Lockin
      DESTAT_PENDING: Destat Pending
  layout: {values: {legacy: Fixed width, csv: Separated by semicolons}}

types:
  isin: {type: text, length: 12, upper: true, alphanumeric: true, check_digit: luhn}
  quantity: {type: decimal, digits: 13, decimals: 3, negative: false}
  units: {type: decimal, digits: 15, decimals: 0, negative: false}

columns:
  isin: {type: isin, label: ISIN}
  participant_id: {max_length: 10, label: Participant}
  dp_id: {max_length: 5, alphanumeric: true, label: DP id}
  bo_id: {length: 16, alphanumeric: true, label: BO id, description: The beneficial owner's account}
  settlement_id: {max_length: 13, label: Settlement id}
  credit_debit: {codes: credit_debit, label: Credit/debit}
  updated_at: {type: timestamp, label: Updated, description: When the file that brought this row was prepared}
  source_line: {type: integer, description: "The row's line in that file, which keeps the order for writing back"}
  isin_name: {label: ISIN name}
  security_class: {codes: security_class, label: Security type, show: label}
  liquidation: {codes: liquidation, show: label}
  memo_type: {codes: memo_type, label: Description, show: label}
  investor_code: {max_length: 10}
  safekeeping_account: {max_length: 10, label: Securities account}
  investor_abbreviation: {max_length: 15, label: Investor}
  balance_type: {max_length: 4, upper: true}
  settlement_date: {type: date}

criteria:
  # The master files.
  since:
    type: timestamp
    match: updated_at >= $value
    label: Changed since
    description: Makes the file incremental
  prepared_at: {type: timestamp, description: "The preparation time in the file's header and name; default: now"}

  # The DSS queries.
  participant: {column: participant_id, all: "%", pick: {from: participants, name: participant_name}}
  account: {column: safekeeping_account, all: "%", default: "%"}
  security: {column: isin, flag: isin, all: "%", default: "%"}
  request_id: {type: text, max_length: 15, default: 1, description: Goes into the file's name}
  layout: {type: text, codes: layout, default: legacy, description: Of the record file}

templates:
  dpc9_quantity: {width: 17, decimals: 3}
  dpc9_date: {dates: DD-MM-YYYY}
  dpc9_memos:
    from: dpc9_memos
    by: [bo_id, isin, settlement_id]
    columns: [memo_type: {label: Memo balance}, memo_date: {label: Since or until}, quantity]
    carry: [memo_flag]
    order: [memo_date, memo_id]
  master_file: {separator: ",", quote: true, tags: true}
  dss_date: {width: 8, dates: DDMMYYYY}
  dss_file: {encoding: iso-8859-7, line_end: crlf}

sets:
  dpc9_balance:
    - quantity1: {text: ""}
    - quantity2: {text: ""}
    - balance: {like: dpc9_quantity}
  dpc9_memo:
    - identifier: {text: "06"}
    - memo_date: {like: dpc9_date}
    - memo_flag
    - memo_type: {label: true}
    - quantity: {like: dpc9_quantity}
  master_header:
    - extent: {value: $since, given: I, empty: F, tag: FullORIncrmtlFlg}
    - since: {value: $since, dates: YYYYMMDDhhmmss, tag: IncrmtlDtTm}
    - prepared_date: {value: [$prepared_at, now()], dates: YYYYMMDD, tag: CreDtTm}
    - prepared_time: {value: [$prepared_at, now()], dates: hhmmss, tag: CreTm}
    - count: {value: count(), width: 7, tag: TtlNbOfRcrds}
  master_detail:
    - record_type: {text: "02", tag: RptHdr}
    - line_number: {value: line(), width: 7, tag: LineNb}
  dss_opening:
    - participant_id: {width: 10, tag: ParticipantId}
    - serial_number: {value: line(), width: 10, tag: SN}
