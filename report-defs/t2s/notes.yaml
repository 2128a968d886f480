# Rulings that a reader of the figures must know. `describe` shows those of each report.
sets:
  finalised_note: >-
    Only what is finalised is shown. SETT is totally settled, PSET with CANC is partially settled, and USET with CANC
    is totally cancelled. Anything else is pending.
  matched_note: >-
    Only matched instructions count, each on the business day on which it was finalised.
  cancelled_part_note: >-
    The cancelled part is the original quantity less the settled one, and the matched amount (the original where there
    is none) less the settled one.
  instruction_notes: [finalised_note, matched_note, cancelled_part_note]
  time_slot_note: >-
    A row's own time_slot stands. Otherwise its timestamp is held against its business day in settlement_days. For a
    day that is not there, the local time decides: NTS1 from 18:45, NTS2 from 22:20, RT1 from 00:00, RT2 from 16:00,
    RT3 from 16:30 and RT4 from 18:00. A boundary belongs to the slot that it starts.
  free_of_payment_note: >-
    An instruction without a currency (FOP) counts under any currency, with a value of 0. So the volumes of runs for
    different currencies cannot be added up.
  restriction_tree_note: >-
    Only restrictions that settled in whole or in part count. A sub-category outside the tree goes under Other.
  transfer_side_note: >-
    A transfer belongs to its T2S side: the credited one if inbound, the debited one if outbound, and either if
    internal, where it counts once. The scope, the party and the account must all match one such side.
  whose_note: >-
    Where a securities and a cash criterion are given, a row must match both.
  range_note: >-
    A range needs both ends and includes them. An empty value is in no range.
