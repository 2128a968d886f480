like: maintenance
title: Cancellation instructions
description: Requests to cancel a settlement instruction or restriction.
columns:
  - cancellation_id: {label: Cancellation id}
  - maintenance_columns
  - referenced_type
  - original_quantity
  - original_amount
  - match_status
  - cancellation_type: {codes: cancellation_type, label: Cancellation instruction type}
  - reason_code: {label: Reason code reference}
  - externally_matched
key: [business_date, cancellation_id]
required: [maintenance_required, referenced_type]
lookup: [cancellation_id]
