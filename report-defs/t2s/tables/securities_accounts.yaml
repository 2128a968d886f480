title: Securities accounts
description: Securities accounts, each with its owner and its CSD.
columns: [securities_account, securities_party_bic, csd_bic]
key: [securities_account]
required: [securities_party_bic, csd_bic]
scope: {CSD: csd_bic}
