title: Securities
description: Securities, and whether each settles in units or by nominal amount.
columns: [isin, settlement_type, name]
key: [isin]
required: [settlement_type]
scope: public
