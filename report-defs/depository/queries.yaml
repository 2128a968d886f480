# The data lines of the DSS queries.
sets:
  qry0009_record:
    - dss_opening
    - transaction_type: {width: 2, tag: DSSTransactionType}
    - transaction_subtype: {width: 6, tag: DSSTransactionSubtype}
    - transaction_date: {like: dss_date, tag: DSSTransactionDate}
    - transaction_time: {width: 6, tag: DSSTransactionTime}
    - transaction_code: {width: 10, tag: TransactionCode}
    - booking_order: {width: 8, tag: BookingOrder}
    - investor_code: {width: 10, tag: InvestorCode}
    - safekeeping_account: {width: 10, tag: SafekeepingAccount}
    - investor_abbreviation: {width: 15, tag: InvestorAbbreviation}
    - balance_type: {width: 4, tag: BalanceType}
    - isin: {width: 12, tag: SecurityCode}
    - settlement_date: {like: dss_date, tag: SettlementDate}
    - credit_debit: {width: 1, tag: BookingType}
    - quantity: {width: 15, tag: Quantity}
    - recipient_participant_id: {width: 10, tag: RecipientDSSParticipantID}
    - encumbrance_code: {width: 10, align: right, tag: EncumbranceCode}
    - trading_venue: {width: 4, tag: TradingVenueCode}
    - trading_date: {like: dss_date, tag: TradingDate}
    - trading_code: {width: 7, align: right, tag: TradingCode}
    - corporate_action_code: {width: 6, align: right, tag: CorporateActionCode}
    - new_quantity: {width: 15, tag: QuantityOfNewSecurities}
    - new_value: {width: 15, implied: 2, tag: ValueOfNewSecurities}
  qry0010_record:
    - dss_opening
    - investor_code: {width: 10, tag: InvestorCode}
    - safekeeping_account: {width: 10, tag: SafekeepingAccount}
    - investor_abbreviation: {width: 15, tag: InvestorAbbreviation}
    - isin: {width: 12, tag: SecurityCode}
    - balance_type: {width: 4, tag: BalanceType}
    - settlement_date: {like: dss_date, tag: SettlementDate}
    - quantity: {width: 15, tag: Quantity}
