//! Liquidity transfers into T2S, out of it and within it.

use super::Today;
use super::days::{SECOND, Slot};
use super::postings::Posting;
use super::sheet::{Cents, Instant};
use crate::error::Result;

/// Transfer type, category, sub-category and underlying type.
const KINDS: [(u32, [&str; 4]); 13] = [
    (20, ["IBLT", "LQTR", "LQTR", "ILTO"]),
    (14, ["IBLT", "LQTR", "LQTR", "SLTO"]),
    (4, ["IBLT", "LQTR", "LQTR", "PLTO"]),
    (12, ["OTLT", "LQTR", "LQTR", "ILTO"]),
    (12, ["OTLT", "LQTR", "EDLT", "ILTO"]),
    (7, ["OTLT", "LQTR", "LTAC", "SLTO"]),
    (3, ["OTLT", "LQTR", "LTAC", "PLTO"]),
    (3, ["OTLT", "TCAT", "CARL", "SLTO"]),
    (2, ["OTLT", "TCAT", "MPOR", "SLTO"]),
    (14, ["INLT", "LQTR", "LQTR", "ILTO"]),
    (3, ["INLT", "LQTR", "LQTR", "PLTO"]),
    (4, ["INLT", "TCAT", "ALOP", "ILTO"]),
    (2, ["INLT", "TCAT", "MPOR", "ILTO"]),
];

/// Approval status, settlement status, and the percentage that settles.
const OUTCOMES: [(u32, (&str, &str, i64)); 6] = [
    (86, ("APPR", "SETT", 100)),
    (4, ("APPR", "PSET", 60)),
    (4, ("APPR", "CANC", 0)),
    (2, ("REJE", "USET", 0)),
    (2, ("RVKD", "USET", 0)),
    (2, ("AWAP", "USET", 0)),
];

impl Today<'_, '_> {
    pub(super) fn transfer(&mut self) -> Result<()> {
        let (id, holders, day) = (self.id("LT"), &self.world.holders, self.day);
        let chance = &mut *self.chance;
        let [transfer_type, category, sub_category, underlying_type] = *chance.weighted(&KINDS);
        let (approval, settlement, percent) = *chance.weighted(&OUTCOMES);
        let (holder, internal) = (chance.skewed(holders), transfer_type == "INLT");
        let own = holder.krone.as_ref().filter(|_| !internal && chance.percent(15)).unwrap_or(&holder.euro);
        let other = loop {
            let other = if internal { &chance.skewed(holders).euro } else { break own };
            if other.number != own.number {
                break other;
            }
        };
        // Each side, and whether it is in T2S. The other side is the same bank's account in the RTGS system.
        let sides = [("debited_", own, transfer_type != "IBLT"), ("credited_", other, transfer_type != "OTLT")];
        let at = if sub_category == "EDLT" { day.within(Slot::Rt3, chance) } else { day.any_time(chance) };
        let (entered, cents) = (Instant(at.0 - chance.between(SECOND, 30 * SECOND)), chance.round(6, 8));
        let settled = cents * percent / 100;
        self.sheets.row("liquidity_transfers", |row| {
            row.put("transfer_id", id).put("business_date", day.date).put("instructor_reference", id.with("REF"));
            row.put("referred_reference", (category == "TCAT").then_some(id.with("LNK")));
            row.put("entered_at", entered).put("settled_at", (settlement != "USET").then_some(at));
            row.put("approval_status", approval).put("settlement_status", settlement);
            row.put("transfer_type", transfer_type).put("underlying_type", underlying_type);
            row.put("transaction_category", category).put("transaction_sub_category", sub_category);
            row.put("currency", own.currency)
                .put("transfer_amount", Cents(cents))
                .put("settled_amount", Cents(settled));
            for (side, account, in_t2s) in sides {
                row.put_as(side, "account", (if in_t2s { "" } else { "RTGS-" }, &account.number));
                row.put_as(side, "party_bic", &account.owner).put_as(side, "ncb_bic", account.ncb);
            }
            if row.in_full {
                let outside = if settled > 0 { "RCON" } else { "RNXE" };
                row.put("rtgs_status", if internal { "RNAP" } else { outside }).put("value_date", day.date);
                row.put("partial_allowed", underlying_type != "ILTO" || settlement == "PSET");
            }
        })?;
        for (side, account, _) in sides.into_iter().filter(|(.., in_t2s)| *in_t2s) {
            let credit = side == "credited_";
            self.post_cash(
                account,
                Posting { at, origin: "LIQUIDITY_TRANSFER", balance: "DELIVERABLE", credit, size: settled },
            )?;
        }
        Ok(())
    }
}
