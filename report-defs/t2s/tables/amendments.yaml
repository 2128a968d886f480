like: maintenance
title: Amendment instructions
description: Requests to change the priority or the partial settlement indicator of an instruction or restriction.
columns:
  - amendment_id: {label: Amendment id}
  - maintenance_columns
  - referenced_type
  - original_quantity
  - original_amount
  - priority
  - partial_indicator
key: [business_date, amendment_id]
required: [maintenance_required, referenced_type]
lookup: [amendment_id]
