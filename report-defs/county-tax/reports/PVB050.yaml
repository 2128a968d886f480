title: ProVal changes audit
description: The parcels whose changes will be downloaded to ProVal, and those that cannot be.
from: proval_changes
criteria:
  - thru: {type: date, required: true, match: transaction_date <= $value, label: Transactions through}
  - property_type: {column: parcel, prefix: true, many: true, label: Property type, description: "How its parcel numbers start, such as RP"}

statement:
  id: change
  columns:
    [transaction_key, cama_area, parcel, transaction_date, transaction_time: {label: Time}, change_type, effective_date,
     general_code, split_code, program_description, previous_parcel, user_id, program]
  order: [transaction_key]
  totals: [errors]
  total: "Line count: {count()}; error count: {errors}"
  children:
    error:
      by: [transaction_key]
      when: errors > 0
      note: "***** Invalid parcel number: {parcel} no longer exists, so this change will not be downloaded"
      order: [transaction_key]
