-- Cancellation instructions with every attribute that a list or record shows.
SELECT
    *,
    owner_if('CSDP') AS csd_participant_bic,
    owner_if('ECSD') AS external_csd_bic
FROM cancellations
