//! The postings and limit utilisations that settlement leaves behind.

use super::Today;
use super::sheet::{Cents, Instant, Row};
use super::world::{CashAccount, Holder, Security};
use crate::error::Result;

#[derive(Clone, Copy)]
pub struct Posting {
    pub at: Instant,
    pub origin: &'static str,
    pub balance: &'static str,
    pub credit: bool,
    /// In hundredths. Nothing is posted for 0.
    pub size: i64,
}

pub fn side(credit: bool) -> &'static str {
    if credit { "CRDT" } else { "DBIT" }
}

impl Today<'_, '_> {
    pub(super) fn post_cash(&mut self, account: &CashAccount, posting: Posting) -> Result<()> {
        self.post("cash_postings", posting, |row| {
            row.cash_side(Some(account)).put("amount", Cents(posting.size));
        })
    }

    pub(super) fn post_securities(&mut self, holder: &Holder, security: &Security, posting: Posting) -> Result<()> {
        self.post("securities_postings", posting, |row| {
            row.securities_side(Some((holder, security))).put("quantity", Cents(posting.size));
        })
    }

    fn post(&mut self, table: &'static str, posting: Posting, own: impl FnOnce(&mut Row)) -> Result<()> {
        if posting.size == 0 {
            return Ok(());
        }
        let (id, date) = (self.id("P"), self.day.date);
        self.sheets.row(table, |row| {
            row.put("posting_id", id).put("business_date", date).put("posted_at", posting.at);
            row.put("balance_type", posting.balance).put("origin", posting.origin);
            own(row.put("credit_debit", side(posting.credit)));
        })
    }

    /// Cash that the central bank credits is a debit on the limit.
    pub(super) fn use_limit(&mut self, account: &CashAccount, posting: Posting) -> Result<()> {
        if posting.size == 0 {
            return Ok(());
        }
        let (id, date, primary) = (self.id("LU"), self.day.date, self.chance.percent(85));
        let client_limits = ["AUTO_COLLATERALISATION", "EXTERNAL_GUARANTEE", "UNSECURED_CREDIT"];
        let limit_type = if primary { client_limits[0] } else { self.chance.any(&client_limits) };
        self.sheets.row("limit_utilisations", |row| {
            row.put("utilisation_id", id)
                .put("business_date", date)
                .put("cmb_id", (if primary { "P" } else { "S" }, &account.number))
                .put("cmb_type", if primary { "PRIMARY" } else { "SECONDARY" })
                .put("limit_type", limit_type)
                .put("credit_debit", side(!posting.credit))
                .cash_side(Some(account))
                .put("cb_account", primary.then_some(&account.cb_account))
                .put("amount", Cents(posting.size));
        })
    }
}
