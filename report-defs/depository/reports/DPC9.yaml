title: Statement of transactions and holdings
description: For each account, the opening balance, transactions and closing balance of each ISIN, and then its holdings.
available_to: [DP]
from: bo_accounts
criteria:
  - period: {period: true, type: date, required: true}
  - bo: {column: bo_id, pick: {from: bo_accounts, name: bo_name}}
  # dpc9_holdings reads these two, and they leave out the accounts that have no such holding.
  - isin: {type: isin, label: ISIN, match: bo_id IN (SELECT bo_id FROM dpc9_holdings)}
  - settlement_id:
      type: text
      description: For a clearing member's account
      match: bo_id IN (SELECT bo_id FROM dpc9_holdings)
  - customer_type
  - bo_category
notes:
  - An account with no transactions and no balance has its first line only.
  - A closing balance that differs from one reported within the period raises a warning.

statement:
  id: account
  heading: "Account {bo_id} {bo_name}"
  columns: [dp_id, customer_type, bo_category]
  order: [bo_id]
  new_page: true
  children:
    security:
      from: dpc9_holdings
      by: [bo_id]
      heading: "{isin} {isin_name}"
      columns: [security_class, liquidation, settlement_id]
      order: [isin, settlement_id]
      children:
        early_memo: {like: dpc9_memos, when: current_balance = 0}
        transaction:
          from: bo_movements
          by: [bo_id, isin, settlement_id]
          when: is_active
          where: transaction_date BETWEEN $period_from AND $period_to
          columns:
            - transaction_date
            - transaction_id: {label: Id}
            - particulars
            - transaction_settlement_id: {label: Settlement id}
            - credit
            - debit
            - balance
          carry: [credit_debit, quantity, counter_settlement_id, delivery_slip]
          order: [transaction_date, transaction_id, credit_debit]
          balance: {column: balance, opening: opening_balance, movement: movement, agrees_with: reported_balance}
        memo: {like: dpc9_memos, when: current_balance <> 0}
    holding:
      title: Holdings
      from: dpc9_holdings
      by: [bo_id]
      where: is_active
      columns:
        [isin, settlement_id, current_balance, free, safekeep, pledged, locked_in, earmarked, lent, avl, borrowed, valuation]
      carry: [isin_name, freeze_flags, liquidation, security_class]
      order: [isin, settlement_id]
      totals: [valuation, unpriced]
      total: "Total of {count():holding}, {unpriced} without a price"

records:
  file: ["08DPC9U.{$bo}{now():DDMMYYYYhhmmss}", "08DPC9U.{snapshot()}"]
  separator: "~"
  bands:
    account:
      - identifier: {text: "01"}
      - dp_id
      - bo_id
      - from_date: {like: dpc9_date, value: $period_from}
      - to_date: {like: dpc9_date, value: $period_to}
    security:
      - identifier: {text: "02"}
      - isin
      - isin_name: {width: 100, cut: true}
      - settlement_id
      - liquidation
      - security_class
    transaction.opening:
      - identifier: {text: "03"}
      - from_date: {like: dpc9_date, value: $period_from}
      - particulars: {text: Opening Balance}
      - dpc9_balance
    transaction:
      - identifier: {text: "04"}
      - transaction_date: {like: dpc9_date}
      - particulars
      - credit_debit
      - quantity: {like: dpc9_quantity}
      - balance: {like: dpc9_quantity}
      - transaction_settlement_id
      - counter_settlement_id
      - transaction_id: {width: 8}
      - delivery_slip
    transaction.closing:
      - identifier: {text: "05"}
      - to_date: {like: dpc9_date, value: $period_to}
      - particulars: {text: Closing Balance}
      - dpc9_balance
    early_memo: [dpc9_memo]
    memo: [dpc9_memo]
    holding:
      - identifier: {text: "07"}
      - isin
      - isin_name: {width: 100, cut: true}
      - current_balance: {like: dpc9_quantity}
      - safekeep: {like: dpc9_quantity}
      - pledged: {like: dpc9_quantity}
      - free: {like: dpc9_quantity}
      - locked_in: {like: dpc9_quantity}
      - earmarked: {like: dpc9_quantity}
      - lent: {like: dpc9_quantity}
      - avl: {like: dpc9_quantity}
      - borrowed: {like: dpc9_quantity}
      - freeze_flags
      - settlement_id
      - liquidation
      - security_class
      - valuation: {like: dpc9_quantity}
  trailer:
    - identifier: {text: "08"}
    - count: {text: "0"}
    - business_date: {value: $period_to, dates: DDMMYYYY}
    - system_time: {value: now(), dates: "DD-MM-YYYY hh:mm:ss"}
