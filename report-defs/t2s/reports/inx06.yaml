like: search
title: Multi-criteria search of a set of business cancellations
description: Cancellation instructions of chosen parties or accounts.
available_to: [CSD, NCB]
from: cancellation_records
criteria: [maintenance_criteria]
notes: [whose_note, range_note]

list:
  title: Multi-criteria search of a set of business cancellations - list
  count_label: Number of business cancellations
  columns: [cancellation_id, underlying_reference, entered_at, approval_status, maintenance_figures, account_holders]
  order: [business_date, cancellation_id]

details:
  title: Multi-criteria search of a set of business cancellations - details
  id: cancellation_id
  sections:
    - underlying_section
    - {title: Status information, columns: [execution_status, match_status, cancellation_status]}
    - execution_timeline_section
    - {title: Categorisation information, columns: [cancellation_type, referenced_type]}
    - underlying_sides_sections
    - {title: Process information, columns: [reason_code, externally_matched]}
    - approval_section
