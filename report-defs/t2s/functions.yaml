# The rules that several views apply.
functions:
  is_finalised:
    sql: settlement_status = 'SETT' OR cancellation_status = 'CANC'

  final_status_of:
    of: [status]
    sql: |
      CASE status
          WHEN 'SETT' THEN 'TOTALLY_SETTLED'
          WHEN 'PSET' THEN 'PARTIALLY_SETTLED'
          ELSE 'TOTALLY_CANCELLED'
      END

  # Empty for what settled in full.
  cancelled_part:
    of: [whole, settled]
    sql: CASE WHEN settlement_status <> 'SETT' THEN whole - COALESCE(settled, 0.0) END

  # The owner of the securities account, if it is a party of this type.
  owner_if:
    of: [wanted]
    sql: CASE securities_party_type WHEN wanted THEN securities_party_bic END

  # The view must join settlement_days. Where that has no row the starts are empty, and the local time decides.
  slot_of:
    of: [own_slot, instant]
    sql: |
      CASE
          WHEN own_slot IS NOT NULL THEN own_slot
          WHEN instant < nts2_start THEN 'NTS1'
          WHEN instant < rt1_start THEN 'NTS2'
          WHEN instant < rt2_start THEN 'RT1'
          WHEN instant < rt3_start THEN 'RT2'
          WHEN instant < rt4_start THEN 'RT3'
          WHEN instant >= rt4_start THEN 'RT4'
          WHEN CAST(instant AS TIME) < TIME '16:00:00' THEN 'RT1'
          WHEN CAST(instant AS TIME) < TIME '16:30:00' THEN 'RT2'
          WHEN CAST(instant AS TIME) < TIME '18:00:00' THEN 'RT3'
          WHEN CAST(instant AS TIME) < TIME '18:45:00' THEN 'RT4'
          WHEN CAST(instant AS TIME) < TIME '22:20:00' THEN 'NTS1'
          ELSE 'NTS2'
      END
