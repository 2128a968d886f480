like: postings
title: Securities postings
description: Debits and credits on the positions of securities accounts.
columns: [posting_columns, securities_side, quantity: {type: quantity}]
required: [balance_type, origin, credit_debit, quantity]
scope: {CSD: csd_bic}
fill: [securities_owners]
sort: [settlement_type, csd_bic, securities_party_bic]
rules:
  - posting_rules
  - {warn: settlement_type IS NULL, because: a quantity without a settlement_type is in no securities summary}
