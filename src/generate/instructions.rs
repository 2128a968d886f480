//! A day's settlement instructions, with the postings, holds, amendments and cancellations that go with them.

use super::days::{SECOND, Slot};
use super::postings::{Posting, side};
use super::sheet::{Cents, Instant, Row};
use super::trade::{Leg, PRIORITIES, Trade};
use super::{Today, attributes};
use crate::error::Result;

impl<'w> Today<'w, '_> {
    /// Writes exactly `rows` instructions: the ends of some pending trades, then new ones.
    pub(super) fn instructions(&mut self, mut rows: u64, pending: &mut Vec<Trade<'w>>) -> Result<()> {
        for mut trade in std::mem::take(pending) {
            if rows < 2 || self.chance.percent(50) {
                pending.push(trade);
                continue;
            }
            let settled_before = trade.state.settled_percent;
            trade.state = trade.state.last(self.chance);
            rows -= self.trade(&trade, settled_before)?;
        }
        while rows > 0 {
            let mut trade = Trade::new(self);
            if rows == 1 {
                (trade.state.matched, trade.state.settled_percent) = (false, 0);
            }
            rows -= self.trade(&trade, 0)?;
            if !trade.state.is_final() {
                pending.push(trade);
            }
        }
        Ok(())
    }

    /// Returns the number of instruction rows.
    fn trade(&mut self, trade: &Trade, percent_before: i64) -> Result<u64> {
        let (state, day) = (trade.state, self.day);
        let repaid_at_end_of_day = trade.kind.category == "RCOL" && self.chance.percent(40);
        let at = if repaid_at_end_of_day { day.within(Slot::Rt3, self.chance) } else { day.any_time(self.chance) };
        let newly_settled = |whole: i64| state.settled(whole) - whole * percent_before / 100;
        for leg in &trade.legs[..state.legs()] {
            self.sheets.row("instructions", |row| {
                row.put("instruction_id", leg.id).put("business_date", day.date);
                core_columns(row.state(state, trade.intended, day), trade, leg, at);
                if row.in_full {
                    attributes::of_instruction(row, trade, leg, day);
                }
            })?;
            let posting = |credit, size| Posting { at, origin: "INSTRUCTION", balance: "DELIVERABLE", credit, size };
            self.post_securities(leg.holder, trade.security, posting(!leg.delivers, newly_settled(trade.quantity)))?;
            if let Some(cash) = leg.cash {
                let posting = posting(trade.credits(leg), newly_settled(trade.cents));
                self.post_cash(cash, posting)?;
                // Collateral draws on the limit of the party that is paid, and its reversal repays.
                if trade.kind.iso_code == "AUTO" && posting.credit != (trade.kind.category == "RCOL") {
                    self.use_limit(cash, posting)?;
                }
            }
            if state.cancelled {
                self.cancellation(trade, leg, at)?;
            } else if self.chance.percent(if state.is_final() { 1 } else { 30 }) {
                self.amendment(trade, leg, at)?;
            }
        }
        if trade.on_hold && !state.cancelled {
            self.hold(trade, at)?;
        }
        Ok(state.legs() as u64)
    }

    /// Writes the columns that cancellations, amendments and holds share, and then `own`.
    fn maintenance(
        &mut self,
        [table, id_column, prefix]: [&'static str; 3],
        (trade, leg): (&Trade, &Leg),
        (at, executed): (Instant, bool),
        own: impl FnOnce(&mut Row),
    ) -> Result<()> {
        let (id, date) = (self.id(prefix), self.day.date);
        let entered = Instant(at.0 - self.chance.between(SECOND, 60 * SECOND));
        let approval = if executed { "APPR" } else { self.chance.any(&["APPR", "AWAP", "REJT", "RVKD"]) };
        self.sheets.row(table, |row| {
            row.put(id_column, id).put("business_date", date).put("underlying_reference", leg.reference());
            row.put("entered_at", entered).put("approval_status", approval);
            row.put("execution_status", if executed { "EXCD" } else { "NEXD" });
            row.securities_side(Some((leg.holder, trade.security))).cash_side(leg.cash);
            own(row);
            if row.in_full {
                row.put("execution_date", executed.then_some(date));
                row.put("cancellation_status", if !executed && approval == "APPR" { "DEND" } else { "NDEN" });
            }
        })
    }

    fn cancellation(&mut self, trade: &Trade, leg: &Leg, at: Instant) -> Result<()> {
        let by_party = self.chance.percent(85);
        self.maintenance(["cancellations", "cancellation_id", "CX"], (trade, leg), (at, true), |row| {
            underlying_size(row, trade, leg);
            if row.in_full {
                row.put("match_status", match_status(trade));
                row.put("cancellation_type", if by_party { "PTYC" } else { "CSDC" });
                row.put("reason_code", if by_party { "CANI" } else { "CANS" });
                row.put("externally_matched", attributes::is_externally_matched(trade));
            }
        })
    }

    fn amendment(&mut self, trade: &Trade, leg: &Leg, at: Instant) -> Result<()> {
        let executed = self.chance.percent(75);
        let priority = if executed { trade.priority } else { self.chance.weighted(&PRIORITIES) };
        self.maintenance(["amendments", "amendment_id", "AM"], (trade, leg), (at, executed), |row| {
            underlying_size(row, trade, leg);
            row.put("priority", priority).put("partial_indicator", attributes::partial_indicator(trade));
        })
    }

    /// The hold while the trade waits, and the release on the day that it settles.
    fn hold(&mut self, trade: &Trade, at: Instant) -> Result<()> {
        let leg = &trade.legs[0];
        let hold_type = attributes::hold_type(trade);
        let instructing = if hold_type == "PTYH" { leg.holder.owner.as_str() } else { leg.holder.csd };
        let message = self.id("MSG");
        self.maintenance(["holds", "hold_id", "HR"], (trade, leg), (at, true), |row| {
            row.put("hold_type", hold_type).put("hold", !trade.state.is_final());
            if row.in_full {
                row.put("cosd_rule", (hold_type == "CDEL").then_some("COSD-RULE-1"));
                row.put("instructing_party", instructing).put("sending_party", instructing);
                row.put("user_id", attributes::login(instructing)).put("inbound_message_reference", message);
            }
        })
    }
}

fn match_status(trade: &Trade) -> &'static str {
    if trade.state.matched { "MACH" } else { "NMAT" }
}

fn underlying_size(row: &mut Row, trade: &Trade, leg: &Leg) {
    row.put("referenced_type", "STIN").put("original_quantity", Cents(trade.quantity));
    row.put("original_amount", leg.cash.map(|_| Cents(leg.instructed_cents)));
}

fn core_columns(row: &mut Row, trade: &Trade, leg: &Leg, at: Instant) {
    let Trade { kind, state, .. } = *trade;
    let amount = |cents| leg.cash.map(|_| Cents(cents));
    row.put("actor_reference", leg.reference())
        .put("entered_at", leg.entered)
        .put("finalised_at", state.is_final().then_some(at))
        .put("trade_date", trade.intended.before[1])
        .put("match_status", match_status(trade))
        .put("movement_type", if leg.delivers { "DELI" } else { "RECE" })
        .put("payment_type", if leg.cash.is_some() { "APMT" } else { "FREE" })
        .put("transaction_type", kind.transaction_type)
        .put("transaction_category", kind.category)
        .put("transaction_sub_category", kind.sub_category)
        .put("iso_transaction_code", kind.iso_code)
        .put("priority", trade.priority)
        .securities_side(Some((leg.holder, trade.security)))
        .put("original_quantity", Cents(trade.quantity))
        .put("settled_quantity", Cents(state.settled(trade.quantity)))
        .cash_side(leg.cash)
        .put("credit_debit", leg.cash.map(|_| side(trade.credits(leg))))
        .put("original_amount", amount(leg.instructed_cents))
        .put("matched_amount", amount(trade.cents).filter(|_| state.matched))
        .put("settled_amount", amount(state.settled(trade.cents)));
}
