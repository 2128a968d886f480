like: INX06
title: Multi-criteria search of a set of amendment instructions
description: Amendment instructions of chosen parties or accounts.
from: amendment_records
criteria: [maintenance_criteria, partial_indicator: {many: true}, priority: {many: true}]

list:
  title: Multi-criteria search of a set of amendment instructions - list
  count_label: Number of amendment instructions
  columns: [amendment_id, underlying_reference, entered_at, maintenance_approval, maintenance_figures,
            partial_indicator, priority, securities_party_bic, account_holders]
  order: [business_date, amendment_id]

details:
  title: Multi-criteria search of a set of amendment instructions - details
  id: amendment_id
  sections:
    - underlying_section
    - execution_status_section
    - execution_timeline_section
    - {title: Categorisation information, columns: [referenced_type]}
    - underlying_sides_sections
    - {title: Process information, columns: [priority, partial_indicator]}
