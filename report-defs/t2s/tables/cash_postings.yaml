like: postings
title: Cash postings
description: Debits and credits on the balances of cash accounts.
columns: [posting_columns, cash_side, amount]
required: [balance_type, origin, credit_debit, amount]
scope: {NCB: ncb_bic}
fill: [cash_owners_and_currency]
sort: [currency, ncb_bic, cash_party_bic]
rules: [posting_rules, cash_warnings]
