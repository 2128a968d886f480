title: Settlement days
description: When each time slot of a business day really began. It may be loaded before or after the day's facts.
columns:
  - business_date: {description: The T2S day}
  - nts2_start: {type: timestamp, label: Start of the last NTS cycle}
  - rt1_start: {type: timestamp, label: Start of RT1}
  - rt2_start: {type: timestamp, label: Start of RT2, description: The intraday DVP cut-off}
  - rt3_start: {type: timestamp, label: Start of RT3, description: The end-of-day intraday credit reimbursement}
  - rt4_start: {type: timestamp, label: Start of RT4, description: The intraday FOP cut-off}
key: [business_date]
required: [nts2_start, rt1_start, rt2_start, rt3_start, rt4_start]
date: business_date
sparse: true
scope: public
rules:
  - refuse: nts2_start > rt1_start OR rt1_start > rt2_start OR rt2_start > rt3_start OR rt3_start > rt4_start
    because: a time slot cannot start before the one that it follows
