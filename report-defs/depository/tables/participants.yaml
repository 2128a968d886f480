title: Participants
description: Those who may be named with --as.
columns:
  - participant_id
  - participant_type: {codes: participant_type}
  - participant_name: {label: Name}
required: [participant_type]
key: [participant_id]
scope: {DP: participant_id, OPERATOR: participant_id}
