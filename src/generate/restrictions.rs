//! Restrictions, each of which moves cash or securities between two balances of one account.

use super::Today;
use super::attributes::{Message, collateral_instruction_type};
use super::chance::Chance;
use super::days::Slot;
use super::postings::Posting;
use super::sheet::{Cents, Row};
use super::trade::{PRIORITIES, State};
use crate::error::Result;

/// A type of balance, and the code of a balance of that type.
type Balance = [&'static str; 2];

const FREE: Balance = ["DELIVERABLE", "AWAS"];
const BLOCKED: Balance = ["BLOCKING", "BLOK"];
const RESERVED: Balance = ["RESERVATION", "RSV1"];
const COSD: Balance = ["COSD_BLOCKING", "COSP"];
const EARMARKED: Balance = ["EARMARKING", "EAR1"];
const COLLATERAL: Balance = ["EARMARKING_AUTOCOLL", "EEUR"];

struct Kind {
    category: &'static str,
    sub_category: &'static str,
    from: Balance,
    to: Balance,
    /// How many in a hundred are on cash.
    on_cash: u32,
}

const fn kind(
    weight: u32,
    [category, sub_category]: [&'static str; 2],
    from: Balance,
    to: Balance,
    on_cash: u32,
) -> (u32, Kind) {
    (weight, Kind { category, sub_category, from, to, on_cash })
}

static KINDS: [(u32, Kind); 18] = [
    kind(10, ["RSMG", "BPSU"], FREE, BLOCKED, 40),
    kind(6, ["RSMG", "BPIN"], FREE, BLOCKED, 40),
    kind(10, ["RSMG", "BPDE"], BLOCKED, FREE, 40),
    kind(8, ["RSMG", "RPSU"], FREE, RESERVED, 50),
    kind(4, ["RSMG", "RPIN"], FREE, RESERVED, 50),
    kind(6, ["RSMG", "RPDE"], RESERVED, FREE, 50),
    kind(10, ["RSMG", "EPIS"], FREE, EARMARKED, 0),
    kind(8, ["RSMG", "EPDE"], EARMARKED, FREE, 0),
    kind(4, ["COLA", "SPLE"], FREE, COLLATERAL, 0),
    kind(4, ["RCOL", "SPLE"], COLLATERAL, FREE, 0),
    kind(5, ["RSMG", "COBS"], FREE, COSD, 40),
    kind(2, ["RSMG", "COBR"], FREE, COSD, 100),
    kind(3, ["RSMG", "COCP"], COSD, FREE, 40),
    kind(3, ["RSMG", "CORU"], COSD, FREE, 40),
    kind(3, ["RSMG", "EDRR"], BLOCKED, FREE, 100),
    kind(2, ["RSMG", "RERV"], RESERVED, FREE, 100),
    kind(4, ["RESU", "CORT"], COSD, FREE, 40),
    kind(8, ["RESU", "RESU"], RESERVED, FREE, 40),
];

impl Kind {
    fn is_end_of_day(&self) -> bool {
        matches!(self.sub_category, "CORU" | "EDRR" | "RERV")
    }

    fn attributes(&self, row: &mut Row) {
        let collateral = collateral_instruction_type(self.category);
        row.put("collateral_instruction_type", collateral)
            .put("balance_from", self.from[1])
            .put("balance_to", self.to[1])
            .put("processing_type_from", self.from[0])
            .put("processing_type_to", self.to[0])
            .put("cosd_blocking", self.to == COSD)
            .put("collateral_flag", collateral.is_some())
            .put("end_of_day_release", self.is_end_of_day())
            .put("reference_classification", if self.category == "RESU" { "USE" } else { "MANAGEMENT" });
    }
}

impl Today<'_, '_> {
    pub(super) fn restriction(&mut self) -> Result<()> {
        let (id, world, day) = (self.id("SR"), self.world, self.day);
        let chance = &mut *self.chance;
        let (kind, holder, security) =
            (chance.weighted(&KINDS), chance.skewed(&world.holders), chance.skewed(&world.securities));
        let (on_cash, state, entered) = (chance.percent(kind.on_cash), State::first(chance), day.entry_time(chance));
        let cash = holder.krone.as_ref().filter(|_| security.in_kroner).unwrap_or(&holder.euro);
        let size = if on_cash { chance.round(5, 7) } else { security.lot(chance) };
        let at = if kind.is_end_of_day() { day.within(Slot::Rt4, chance) } else { day.any_time(chance) };
        let (priority, further) = (*chance.weighted(&PRIORITIES), &mut Chance::new(chance.seed()));
        self.sheets.row("restrictions", |row| {
            row.put("restriction_id", id).put("business_date", day.date).put("actor_reference", id.with("REF"));
            row.put("entered_at", entered).state(state, day, day);
            row.put("movement_type", if on_cash { "CASH" } else { "SCTY" }).put("priority", priority);
            row.put("transaction_category", kind.category).put("transaction_sub_category", kind.sub_category);
            row.securities_side((!on_cash).then_some((holder, security))).cash_side(on_cash.then_some(cash));
            for (measure, applies) in [("quantity", !on_cash), ("amount", on_cash)] {
                row.put_as("original_", measure, applies.then_some(Cents(size)));
                row.put_as("settled_", measure, applies.then_some(Cents(state.settled(size))));
            }
            if row.in_full {
                let (in_pool, for_event) = (further.percent(5), further.percent(20) && kind.to == BLOCKED);
                kind.attributes(row);
                row.put("created_at", entered).put("corporate_action_id", for_event.then_some(id.with("CA")));
                row.put("pool_party_name", in_pool.then_some(&holder.owner_name));
                Message { id, holder, entered, intended: day, state, in_pool }.write(row, day, further);
            }
        })?;
        [(kind.from, false), (kind.to, true)].into_iter().try_for_each(|([balance, _], credit)| {
            let posting = Posting { at, origin: "RESTRICTION", balance, credit, size: state.settled(size) };
            if on_cash { self.post_cash(cash, posting) } else { self.post_securities(holder, security, posting) }
        })
    }
}
