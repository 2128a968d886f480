-- Hold instructions with every attribute that a list or record shows.
SELECT
    *,
    CASE securities_party_type WHEN 'CSDP' THEN securities_party_bic END AS csd_participant_bic,
    CASE securities_party_type WHEN 'ECSD' THEN securities_party_bic END AS external_csd_bic
FROM holds
