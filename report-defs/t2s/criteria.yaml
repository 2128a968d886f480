criteria:
  period:
    period: true
    column: business_date
    required: true
    description: The business days to cover

  # The cash side
  currency:
    label: Currency
    description: The currency of the cash accounts
    required: true
    pick: {from: cash_accounts, outside_scope: listed}
  currency_or_none:
    like: currency
    flag: currency
    column: currency
    description: The settlement currency. An instruction free of payment counts under any
    match: currency IN ($value) OR currency IS NULL
  cash_party:
    label: Cash party BIC
    description: The owner of the cash account
    column: cash_party_bic
    many: true
    pick: {from: parties, column: party_bic, name: name, where: "party_type IN ('NCB', 'PB')"}
  cash_account:
    description: The dedicated cash account
    many: true
    pick: {from: cash_accounts, name: cash_party_bic, agrees: {cash_party: cash_party_bic, currency: currency}}

  # The securities side
  settlement_type:
    description: Whether quantities are in units or nominal amounts
    required: true
  securities_party:
    description: The owner of the securities account
    column: securities_party_bic
    many: true
    pick: {from: parties, column: party_bic, name: name, where: "party_type IN ('CSD', 'CSDP', 'ECSD')"}
  securities_account:
    description: The securities account
    many: true
    pick: {from: securities_accounts, name: securities_party_bic, agrees: {securities_party: securities_party_bic}}
  isin:
    label: Securities ISIN
    description: The security
    many: true
    pick: {from: securities, name: name, agrees: {settlement_type: settlement_type}}
  movement:
    label: Securities movement type
    description: Deliveries or receipts
    column: movement_type
    many: true

  # Records and searches
  reference:
    description: The reference that the T2S actor gave
    column: actor_reference
    required: true
    at_most: 3
    free_text: true
  currencies: {like: currency, flag: currency, column: currency, required: false, many: true}
  transaction_type: {many: true}
  category: {column: transaction_category, many: true}
  sub_category: {column: transaction_sub_category, many: true}
  approval_status: {many: true}
  settlement_status: {many: true}
  cancellation_status: {many: true}
  execution_status: {many: true}
  referenced_type: {many: true}
  entry_date: {range: true, column: entered_at, label: Entry date, description: The local date of entry into T2S}
  intended_date: {range: true, column: intended_settlement_date}
  original_quantity: {range: true}
  settled_quantity: {range: true}
  cancelled_quantity: {range: true}
  original_amount: {range: true}
  settled_amount: {range: true}
  cancelled_amount: {range: true}

sets:
  cash_holders:
    - cash_party: {flag: party, label: Party BIC}
    - cash_account: {flag: account}
  cash_criteria: [period, currency, cash_holders]

  securities_holders:
    - securities_party: {flag: party, label: Party BIC}
    - securities_account: {flag: account}
  securities_criteria: [period, settlement_type, securities_holders, isin]

  # In a search the cash side may lie with any central bank, so it is not held to the user's scope.
  any_party:
    - securities_party
    - cash_party: {pick: {outside_scope: accepted}}
  whose:
    - any_party
    - securities_account
    - cash_account: {pick: ~}
  whose_criteria: [securities_party, cash_party, securities_account, cash_account]
  whose_rules:
    - at_least_one: whose_criteria
    - never_together: [[securities_party, cash_party], [securities_account, cash_account]]
