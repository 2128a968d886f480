-- Collateral, reverse collateral and relocation instructions that settled in whole or in part.
SELECT *
FROM instructions_by_slot
WHERE transaction_category IN ('COLA', 'RCOL', 'CORE') AND final_status <> 'TOTALLY_CANCELLED'
