title: Changes that wait to be downloaded to ProVal
columns:
  - transaction_key: {type: integer, thousands: false, label: Tran key}
  - cama_area: {label: CAMA area}
  - parcel
  - changed_at: {type: timestamp}
  - change_type: {codes: log_type, label: Type}
  - effective_date: {type: date}
  - general_code: {codes: general_code}
  - split_code: {label: Split code}
  - program_description: {label: Program description}
  - previous_parcel: {upper: true}
  - user_id: {label: User}
  - program: {label: Program}
required: [parcel, changed_at, change_type]
key: [transaction_key]
