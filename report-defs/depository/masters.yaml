# The fields of the master files. Each panel of a wide list repeats the first.
sets:
  isin_master_fields:
    [isin, national_code, numeric_code, short_name, isin_description, issuer_id, issuer_name, security_type,
     security_type_description, security_sub_type, security_status, status_description, booking_basis, issue_date,
     issuer_address_1, issuer_address_2, issuer_address_3, issuer_city, issuer_state, issuer_country,
     issuer_zip_code, issuer_phone_1, issuer_phone_2, issuer_fax, issuer_email, contact_name, contact_designation,
     contact_address_1, contact_address_2, contact_address_3, contact_city, contact_state, contact_country,
     contact_zip_code, contact_phone_1, contact_phone_2, contact_fax, contact_email, rta_id, rta_name,
     sebi_registered_from, sebi_registered_to, rta_address_1, rta_address_2, rta_address_3, rta_city, rta_state,
     rta_country, rta_zip_code, rta_phone_1, rta_phone_2, rta_fax, rta_email, share_name, second_name, last_name,
     isin_address_1, isin_address_2, isin_address_3, isin_city, isin_state, isin_country, isin_zip_code,
     isin_phone_1, isin_phone_2, isin_fax, isin_email, market_type, market_type_description, maturity_date,
     conversion_date, decimals_allowed, decimals_description, hold_demat, hold_remat, market_lot, cfi_code,
     face_value, paid_up_value, redemption_price, redemption_date, close_price, close_date, close_price_decimals,
     distinct_range_exists, suspension_flag, suspension_description, money_due_date, liquidation_status, remarks,
     convert_amount]
  settlement_master_fields:
    [settlement_id, clearing_house_id, clearing_house_name, exchange_id, exchange_name, market_type, period_start,
     earmark_at, pay_in_at, period_end, pay_out_date, deadline_date, deadline_time, auction_count,
     auction_settlement_id]
