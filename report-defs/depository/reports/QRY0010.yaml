title: Balances of investors' securities accounts
description: The balances that are not zero. % stands for all.
available_to: [OPERATOR]
from: dss_balances
where: quantity <> 0
criteria:
  - account
  - security
  - balance_type: {all: "%", default: "%"}
  - participant
  - request_id
  - layout

list:
  columns:
    [participant_id, investor_code, safekeeping_account, investor_abbreviation, isin, balance_type, settlement_date,
     quantity]
  order: [participant_id, safekeeping_account, isin, balance_type, settlement_date]

records:
  like: dss_file
  choose:
    layout:
      legacy:
        file: ["qry0010_{$participant}_{$request_id}_{now():YYYYMMDDhhmmss}.lgc",
               "qry0010_all_{$request_id}_{now():YYYYMMDDhhmmss}.lgc"]
        bands: {list: [qry0010_record, filler: {text: "", width: 1}]}
      csv:
        file: ["qry0010_{$participant}_{$request_id}_{now():YYYYMMDDhhmmss}.csv",
               "qry0010_all_{$request_id}_{now():YYYYMMDDhhmmss}.csv"]
        separator: ";"
        tags: true
        bands: {list: [qry0010_record]}
