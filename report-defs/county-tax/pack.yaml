title: County property tax
description: The deferred tax roll and its cash journal, the assessor's change log, the roll download and tax bills.
time_zone: America/Denver

reports: [DFB011, DFB021, DFQ503, PVB050, TAXROLL, TAXBILL, TAXERR]

demo:
  - [DFB011, --tax-year, 2025, --name, STONE, --sort, ownership-name]
  - [TAXBILL, --location, 101]

codes:
  yes_no: {values: {Y: "Yes", N: "No"}}
  transaction_kind: {values: {PAID: Paid, CANCELLED: Cancelled, REVERSED: Reversed, ERROR: Entered in error}}
  journal_part: {values: {P: Payments, C: "Cancellations, reversals and errors", B: Both}}
  journal_sort: {values: {P: Parcel, B: Batch}}
  roll_sort:
    values:
      parcel: Parcel
      name: Name
      ownership-parcel: "Ownership code, then parcel"
      ownership-name: "Ownership code, then name"
      bank: "Bank code, then parcel"
      flbc: "FLBC, then parcel"
  log_type:
    open: true
    values:
      MISC: "Name, address or deed"
      LEGAL: Legal description
      RETIRE: Retired parcel
      NEW: New parcel
      PHY: Physical description
      SALEEN: Sale entry
  general_code:
    open: true
    values:
      NC: Name change
      GU: General update
      MA: Miscellaneous
      SL: Sale
      PR: Parent retired
      NS: New split or combination

types:
  money: {type: decimal, digits: 11, decimals: 2, negative: false}
  dollars: {type: decimal, digits: 11, decimals: 0, negative: false}
  mills: {type: decimal, digits: 3, decimals: 3, negative: false}
  signed_money: {type: decimal, digits: 7, decimals: 2}

columns:
  parcel: {upper: true}
  tax_year: {type: integer, thousands: false, label: Year}
  owner_name: {label: Name}
  acres: {type: decimal, digits: 7, decimals: 3, negative: false}
  kind: {codes: transaction_kind, show: label}
  source_file: {description: The file that brought this row}
  source_line: {type: integer, description: Its line in that file}
  plat: {length: 3}
  block: {length: 2}
  lot: {length: 2}
  property_code: {upper: true, label: Code}
  county_rate: {type: mills}
  school_rate: {type: mills}
  city_rate: {type: mills}

criteria:
  parcels: {column: parcel, flag: parcel, range: true}
  code_area: {many: true}

sets:
  property_fields:
    - owner_name
    - owner_address: {label: Address}
    - owner_city: {label: City}
    - owner_state: {label: State}
    - owner_zip: {label: Zip code}
    - property_code
    - property_value: {type: decimal, digits: 9, decimals: 0, label: Value}
    - appraisal_date: {type: date, label: Appraised}
    - past_due_county: {type: signed_money}
    - past_due_school: {type: signed_money}
    - past_due_city: {type: signed_money}
