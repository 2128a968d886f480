-- The log, with the changes marked whose parcel no longer exists. A retirement is downloaded even so.
SELECT
    l.*,
    CAST(l.changed_at AS DATE) AS transaction_date,
    to_char(l.changed_at, '%H:%M:%S') AS transaction_time,
    CASE WHEN m.parcel IS NULL AND l.change_type <> 'RETIRE' THEN 1 ELSE 0 END AS errors
FROM proval_log l
LEFT JOIN parcel_master m ON m.parcel = l.parcel
