like: maintenance
title: Hold and release instructions
description: Requests to put a settlement instruction on hold, or to release it.
columns:
  - hold_id: {label: Hold id}
  - maintenance_columns
  - hold_type: {codes: hold_type, label: Hold status type}
  - hold: {type: boolean, label: Hold indicator, description: "true holds, false releases"}
  - cosd_rule: {label: CoSD rule}
  - instructing_party: {label: Instructing party}
  - sending_party: {label: Sending party}
  - user_id: {label: User Id}
  - inbound_message_reference: {label: Inbound LCMM message reference}
key: [business_date, hold_id]
required: [maintenance_required, hold_type, hold]
lookup: [hold_id]
