title: Liquidity transfers
description: Cash moved into T2S, out of it, or between two of its accounts.
columns:
  - transfer_id: {label: Transfer id}
  - business_date
  - instructor_reference: {label: Liquidity transfer instructor reference}
  - referred_reference: {label: Referred reference}
  - entered_at: {label: Entry timestamp}
  - settled_at: {type: timestamp, label: Settlement timestamp}
  - approval_status: {codes: transfer_approval_status, label: Approval status}
  - settlement_status: {codes: transfer_settlement_status}
  - transfer_type: {codes: transfer_type}
  - underlying_type: {codes: underlying_type, label: Underlying transfer type}
  - transaction_category
  - transaction_sub_category
  - currency
  - transfer_amount: {type: amount}
  - settled_amount: {label: Settled amount}
  - debited_account: {label: Debited account number}
  - debited_party_bic: {type: bic, label: Debited party BIC}
  - debited_ncb_bic: {type: bic, label: Debited NCB BIC}
  - credited_account: {label: Credited account number}
  - credited_party_bic: {type: bic, label: Credited party BIC}
  - credited_ncb_bic: {type: bic, label: Credited NCB BIC}
  - rtgs_status: {codes: rtgs_status, label: RTGS status}
  - value_date: {type: date}
  - partial_allowed: {type: boolean, label: Partial settlement flag}
key: [business_date, transfer_id]
required: [approval_status, settlement_status, transfer_type, underlying_type, transaction_category,
           transaction_sub_category, currency, transfer_amount, settled_amount]
date: business_date
lookup: [transfer_id]
once: {id: transfer_id, where: "settlement_status <> 'USET' OR approval_status IN ('REJE', 'RVKD')"}

# A transfer belongs to its T2S side: the credited one if inbound, the debited one if outbound, either if internal.
scope: {NCB: ncb_bic}
sides:
  - when: transfer_type <> 'IBLT'
    columns: {ncb_bic: debited_ncb_bic, cash_party_bic: debited_party_bic, cash_account: debited_account}
  - when: transfer_type <> 'OTLT'
    columns: {ncb_bic: credited_ncb_bic, cash_party_bic: credited_party_bic, cash_account: credited_account}
fill:
  - from: cash_accounts
    by: {debited_account: cash_account}
    columns: {debited_party_bic: cash_party_bic, debited_ncb_bic: ncb_bic}
  - from: cash_accounts
    by: {credited_account: cash_account}
    columns: {credited_party_bic: cash_party_bic, credited_ncb_bic: ncb_bic}
