-- The bookings, with the eight characters by which a query names a kind of transaction.
SELECT *, transaction_type || transaction_subtype AS transaction_kind
FROM dss_bookings
