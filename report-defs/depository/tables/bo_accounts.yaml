title: Beneficial owners' accounts
columns:
  - bo_id
  - dp_id
  - bo_name: {label: Name}
  - customer_type: {upper: true}
  - bo_category: {upper: true, label: BO category}
  - clearing_member: {type: boolean, description: Its holdings are kept apart for each settlement}
required: [dp_id]
key: [bo_id]
scope: {DP: dp_id}
