title: Transaction list
description: The bookings of a period in investors' securities accounts. % stands for all.
available_to: [OPERATOR]
from: dss_transactions
criteria:
  - period: {period: true, column: transaction_date, required: true}
  - transaction_kind:
      flag: transaction-type
      label: Transaction type
      description: The two characters of a type, or all eight with its subtype
      prefix: true
      all: "%"
      default: "%"
  - account
  - security
  - participant
  - request_id
  - layout

list:
  columns:
    [transaction_code, participant_id, transaction_type, transaction_subtype, transaction_date, transaction_time,
     booking_order, investor_code, safekeeping_account, investor_abbreviation, balance_type, isin, settlement_date,
     credit_debit, quantity, recipient_participant_id, encumbrance_code, trading_venue, trading_date, trading_code,
     corporate_action_code, new_quantity, new_value]
  order: [transaction_date, transaction_time, transaction_code, booking_order]

records:
  like: dss_file
  choose:
    layout:
      legacy:
        file: ["qry0009_{$participant}_{$request_id}_{now():YYYYMMDDhhmmss}.lgc",
               "qry0009_all_{$request_id}_{now():YYYYMMDDhhmmss}.lgc"]
        bands: {list: [qry0009_record, filler: {text: "", width: 1}]}
      csv:
        file: ["qry0009_{$participant}_{$request_id}_{now():YYYYMMDDhhmmss}.csv",
               "qry0009_all_{$request_id}_{now():YYYYMMDDhhmmss}.csv"]
        separator: ";"
        tags: true
        bands: {list: [qry0009_record]}
