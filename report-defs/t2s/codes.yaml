# Code lists. A closed list refuses other codes at load. An open one takes them, as T2S adds to it.
codes:
  # Parties and securities
  party_type:
    values:
      CSD: Central securities depository
      CSDP: CSD participant
      ECSD: External CSD
      NCB: Central bank
      PB: Payment bank
  securities_party_type: {like: party_type, values: {NCB: ~, PB: ~}}
  settlement_type: {values: {UNIT: Units, NOMI: Nominal}}

  # Statuses
  match_status: {values: {MACH: Matched, NMAT: Unmatched}}
  settlement_status: {values: {USET: Unsettled, PSET: Partially settled, SETT: Fully settled}}
  cancellation_status: {values: {NCAN: Not cancelled, CANC: Cancelled}}
  denial_status: {values: {DEND: Denied, NDEN: Not denied}}
  approval_status: {values: {APPR: Approved, AWAP: Awaiting approval, REJT: Rejected, RVKD: Revoked}}
  execution_status: {values: {EXCD: Executed, NEXD: Not executed}}
  hold_status: {values: {RELEASED: Released, ON_HOLD: On hold}}
  final_status:
    order: listed
    values:
      TOTALLY_SETTLED: Totally settled
      PARTIALLY_SETTLED: Partially settled
      TOTALLY_CANCELLED: Totally cancelled
  final_status_of_whole: {like: final_status, values: {PARTIALLY_SETTLED: Partially settled / partially cancelled}}
  final_status_of_part: {like: final_status, values: {PARTIALLY_CANCELLED: Partially cancelled}}

  # Column groups
  side:
    order: listed
    values:
      DBIT: {id: debit, label: Debit}
      CRDT: {id: credit, label: Credit}
  volume_side:
    like: side
    values: {DBIT: {label: Volume of instructions - debit}, CRDT: {label: Volume of instructions - credit}}
  value_side:
    like: side
    values: {DBIT: {label: Value of instructions - debit}, CRDT: {label: Value of instructions - credit}}
  utilisation_side:
    values:
      CRDT: {id: credit, label: "Auto-collateralisation limit utilisation: Credit"}
      DBIT: {id: debit, label: "Auto-collateralisation limit utilisation: Debit"}
  securities_movement: {values: [DELI, RECE]}
  time_slot:
    order: listed
    values:
      NTS1: 1st NTS cycle
      NTS2: Last NTS cycle
      RT1: RT1 before intraday DVP cut-off
      RT2: RT2 before EOD intraday credit reimbursement
      RT3: RT3 before EOD intraday FOP cut-off
      RT4: RT4 after intraday FOP cut-off

  # Kinds of instruction
  payment_type: {values: {APMT: Against payment, FREE: Free of payment}}
  transaction_type:
    values:
      DVP: Delivery versus payment
      DWP: Delivery with payment
      FOP: Free of payment
      PFOD: Payment free of delivery
  transaction_category:
    open: true
    values:
      COLA: Collateral
      CORE: Collateral relocation
      COTF: Conditional technical FOP
      LQTR: Liquidity transfer
      RCOL: Reverse collateral
      REAL: Realignment
      RESU: Restriction use
      RSMG: Restriction management
      STND: Standard
      TCAT: Technical cash transfer
  transaction_sub_category:
    open: true
    values: [ALOP, BPDE, BPIN, BPSU, CARL, CATR, COBR, COBS, COCP, CORT, CORU, EDLT, EDRR, EPDE, EPIS, LQTR, LTAC,
             MPOR, PLED, REAL, REPO, RERV, RESU, RPDE, RPIN, RPSU, SPLE, STND]
  iso_transaction_code:
    open: true
    values: [AUTO, BSBK, CLAI, CNCB, COLI, COLO, CONV, CORP, FCTA, INSP, ISSU, MKDW, MKUP, NETT, NSYN, OWNE, OWNI,
             PAIR, PLAC, PORT, REAL, REDI, REDM, RELE, REPU, RODE, RPTO, RVPO, SBBK, SBRE, SECB, SECL, SLRE, SUBS,
             SYND, TBAC, TRAD, TRPO, TRVO, TURN]
  priority: {open: true, values: {0001: Reserved, 0002: Top, 0003: High, 0004: Normal}}
  partial_indicator:
    values:
      NPAR: Partial not allowed
      PARC: Partial allowed above a cash threshold
      PARQ: Partial allowed above a quantity threshold
      PART: Partial allowed
  collateral_instruction_type: {open: true, values: {CRDT: Credit, RMBT: Reimbursement}}
  cum_ex: {open: true, values: {CUM: Cum coupon, EX: Ex coupon}}
  deal_price_type: {open: true, values: {DISC: Discount, PARV: Par or face amount, PREM: Premium}}
  market_side: {open: true, values: {CLNT: Client side, MAKT: Market side}}

  # Postings and limits
  balance_type:
    open: true
    values:
      BLOCKING: Blocking
      COSD_BLOCKING: COSD blocking
      DELIVERABLE: Deliverable
      EARMARKING: Earmarking
      EARMARKING_AUTOCOLL: Earmarking for auto-collateralisation
      RESERVATION: Reservation
  posting_origin:
    order: listed
    values:
      INSTRUCTION: Settlement instructions
      RESTRICTION: Settlement restrictions
      LIQUIDITY_TRANSFER: Liquidity transfers
  cmb_type: {values: {PRIMARY: Primary, SECONDARY: Secondary}}
  limit_type:
    values:
      AUTO_COLLATERALISATION: Auto-collateralisation
      EXTERNAL_GUARANTEE: External guarantee
      UNSECURED_CREDIT: Unsecured credit

  # Restrictions
  restriction_movement: {values: {CASH: Restriction on cash, SCTY: Restriction on securities}}
  restriction_transaction_type: {values: {SRCA: Restriction on cash, SRSE: Restriction on securities}}
  processing_type:
    like: balance_type
    values:
      COLLATERALISED: Collateralised
      CSD_VALIDATION_HOLD: CSD validation hold
      REJECTION: Rejection
  restriction_origin:
    order: listed
    values: {BUSINESS: Business, TECHNICAL: Technical, USAGE: Usage, OTHER: Other}
  restriction_type:
    order: listed
    values:
      BLOCKING: Blocking
      EARMARKING: Earmarking
      RESERVATION: Reservation
      COLLATERALISATION: Collateralisation (COLA)
      COSD_BLOCKING: COSD blocking
      END_OF_DAY: End of day
      REVERSE_COLLATERALISATION: Reverse collateralisation (RCOL)
      USE: Use
      OTHER: Other
  restriction_function:
    order: listed
    values: {INCREASE: Setup / increase, DECREASE: Decrease, USE: Use, OTHER: Other}

  # Liquidity transfers
  transfer_approval_status: {values: {APPR: Approved, AWAP: Awaiting approval, REJE: Rejected, RVKD: Revoked}}
  transfer_settlement_status: {like: settlement_status, values: {CANC: Cancelled}}
  transfer_outcome: {like: final_status, values: {REJECTED: Rejected, REVOKED: Revoked}}
  transfer_type: {values: {IBLT: Inbound, OTLT: Outbound, INLT: Internal}}
  underlying_type: {order: listed, values: {SLTO: Standing, PLTO: Predefined, ILTO: Immediate}}
  rtgs_status:
    open: true
    values: {RCON: RTGS confirmation, RNAP: Not applicable, RNXE: Not executed, RREJ: RTGS rejection}

  # Cancellations, amendments and holds
  referenced_type: {values: {STIN: Settlement instruction, STRN: Settlement restriction}}
  cancellation_type: {open: true, values: {PTYC: Party cancellation, CSDC: CSD cancellation, COSD: CoSD cancellation}}
  hold_type: {values: {PTYH: Party hold, CSDH: CSD hold, CVAL: CSD validation hold, CDEL: CoSD hold}}
