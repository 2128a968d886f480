title: Cash accounts
description: T2S dedicated cash accounts (DCAs), including the central banks' own.
columns: [cash_account, cash_party_bic, ncb_bic, currency]
key: [cash_account]
required: [cash_party_bic, ncb_bic, currency]
scope: {NCB: ncb_bic}
