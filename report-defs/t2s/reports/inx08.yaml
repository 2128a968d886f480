title: Multi-criteria search of a set of hold and release instructions
description: Instructions that put a settlement instruction on hold or release it.
available_to: [CSD]
from: hold_records
criteria: [any_party, maintenance_approval, hold_type: {many: true}, hold: {many: true}, entry_date]
notes: [range_note]

list:
  title: Multi-criteria search of a set of hold and release instructions - list
  count_label: Number of hold and release instructions
  columns: [hold_id, underlying_reference, entered_at, maintenance_approval, hold_type, hold, isin: {label: ISIN},
            securities_party_bic]
  order: [business_date, hold_id]

details:
  title: Multi-criteria search of a set of hold and release instructions - details
  id: hold_id
  sections:
    - underlying_section
    - execution_status_section
    - execution_timeline_section
    - title: Securities information
      columns: [isin, securities_account, securities_parties]
    - title: Process information
      columns: [hold_type, hold, cosd_rule]
    - title: Communication information
      columns: [instructing_party, sending_party, user_id, inbound_message_reference]
