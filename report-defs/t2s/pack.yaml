title: T2S data warehouse
description: >-
  Settlement activity in TARGET2-Securities, for central banks and central securities depositories (CSDs).
time_zone: Europe/Berlin

# 1 May closes the euro only, so it is a business day.
calendar:
  weekend: [Sat, Sun]
  closed: [01-01, easter-2, easter+1, 12-25, 12-26]

access:
  from: parties
  party: party_bic
  role: party_type
  name: name
  roles: {CSD: CSD, NCB: central bank}

reports: [SCT01, SCT02, SCT03, SCT04, SCT05, SST01, SST02, SST03, CMB01, COL01, RAL01, RES01, RES02,
          INX01, INX02, INX03, INX04, INX05, INX06, INX07, INX08, INX09, MON01]

demo:
  - [SCT04, --period1, 2026-W12, --period2, 2026-W13, --currency, EUR, --as, NCBADEFFXXX]
