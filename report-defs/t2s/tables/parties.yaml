title: Parties
description: CSDs and central banks, and the parties under each. One BIC can be a participant of two CSDs.
columns:
  - parent_bic: {type: bic, label: Parent BIC}
  - party_bic: {type: bic, label: Party BIC}
  - party_type: {codes: party_type}
  - name
key: [parent_bic, party_bic]
required: [party_type]
# Each sees itself and its own parties, but not the other places where one of those BICs takes part.
scope:
  CSD: (party_bic = $party AND party_type = 'CSD') OR (parent_bic = $party AND party_type IN ('CSDP', 'ECSD'))
  NCB: (party_bic = $party AND party_type = 'NCB') OR (parent_bic = $party AND party_type = 'PB')
