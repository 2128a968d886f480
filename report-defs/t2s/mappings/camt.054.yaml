like: camt.053
description: The booked entries of an ISO 20022 debit or credit notification, in any version.
namespace: "*:camt.054.*"
path: BkToCstmrDbtCdtNtfctn/Ntfctn/Ntry
