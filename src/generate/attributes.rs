//! The attributes that only records show. No figure depends on them.

use super::chance::Chance;
use super::days::{Day, SECOND};
use super::sheet::{Cell, Cents, Id, Instant, Row};
use super::trade::{Leg, State, Trade};
use super::world::Holder;

pub fn is_externally_matched(trade: &Trade) -> bool {
    trade.state.matched && trade.kind.category != "STND"
}

pub fn partial_indicator(trade: &Trade) -> &'static str {
    let in_parts = (1..100).contains(&trade.state.settled_percent);
    ["PART", "PARQ", "PARC", "NPAR"][(trade.seed % if in_parts { 3 } else { 4 }) as usize]
}

pub fn hold_type(trade: &Trade) -> &'static str {
    ["PTYH", "PTYH", "CSDH", "CVAL", "CDEL"][(trade.seed % 5) as usize]
}

pub fn login(bic: &str) -> impl Cell {
    ("a2a-", &bic[..4])
}

pub fn collateral_instruction_type(category: &str) -> Option<&'static str> {
    match category {
        "COLA" => Some("CRDT"),
        "RCOL" => Some("RMBT"),
        _ => None,
    }
}

/// What instructions and restrictions record of the message that brought them.
pub struct Message<'a> {
    pub id: Id,
    pub holder: &'a Holder,
    pub entered: Instant,
    pub intended: &'a Day,
    pub state: State,
    pub in_pool: bool,
}

impl Message<'_> {
    pub fn write(&self, row: &mut Row, today: &Day, chance: &mut Chance) {
        let Self { id, holder, entered, intended, state, in_pool } = *self;
        let sender = *chance.weighted(&[(80, "OWN"), (15, "SVC"), (5, "TPY")]);
        let reference = |prefix| (sender == prefix).then_some(id.with(prefix));
        let validated = entered.0 + chance.between(0, SECOND);
        row.put("account_servicer_reference", reference("SVC"))
            .put("account_owner_reference", reference("OWN"))
            .put("third_party_reference", reference("TPY"))
            .put("linked_instructions", i64::from(in_pool))
            .put("sending_party_name", &holder.owner_name)
            .put("instructing_party_name", &holder.owner_name)
            .put("final_settlement_date", (state.settled_percent == 100).then_some(today.date))
            .put("user_login", login(&holder.owner))
            .put("inbound_message_id", id.with(""))
            .put("inbound_message_reference", id.with("MSG"))
            .put("validation_started_at", Instant(validated))
            .put("validation_ended_at", Instant(validated + chance.between(0, SECOND)))
            .put("entry_business_date", intended.before[0])
            .put("pool_instructions", in_pool.then_some(2))
            .put("pool_settlement_date", in_pool.then_some(intended.date))
            .put("pool_id", in_pool.then_some(id.with("POOL")));
    }
}

pub fn of_instruction(row: &mut Row, trade: &Trade, leg: &Leg, today: &Day) {
    let Trade { kind, state, intended, legs: [first, second], .. } = trade;
    let chance = &mut Chance::new(trade.seed);
    let is_first = leg.delivers == first.delivers;
    let held_by = (trade.on_hold && is_first && state.settled_percent < 100).then(|| hold_type(trade));
    for (column, hold_type) in [("cosd", "CDEL"), ("csd", "CSDH"), ("party", "PTYH"), ("csd_validation", "CVAL")] {
        row.put_as(column, "_hold_status", if held_by == Some(hold_type) { "ON_HOLD" } else { "RELEASED" });
    }
    let collateral = collateral_instruction_type(kind.category);
    row.put("common_reference", is_externally_matched(trade).then_some(first.id.with("COM")))
        .put("repo_reference", (kind.iso_code == "REPU").then_some(first.id.with("REPO")))
        .put("collateral_instruction_type", collateral)
        .put("collateral_type", collateral.map(|_| "NCBC"))
        .put("sub_balance_type", "AWAS")
        .put("transaction_original_amount", leg.cash.map(|_| Cents(trade.cents)))
        .put("cancellation_requested", state.cancelled)
        .put("externally_matched", is_externally_matched(trade))
        .put("cosd_flag", kind.category == "COTF" || held_by == Some("CDEL"))
        .put("partial_indicator", partial_indicator(trade))
        .put("modification_allowed", kind.category == "STND")
        .put("corporate_action_id", (kind.transaction_type == "PFOD").then_some(first.id.with("CA")))
        .put("opt_out", chance.percent(3))
        .put("external_csd_flag", trade.legs.iter().any(|leg| leg.holder.owner_type == "ECSD"))
        .put("counterpart_instruction", state.matched.then_some(if is_first { second.id } else { first.id }));
    parties(row, trade, chance);
    deal(row, trade, leg, chance);
    let in_pool = chance.percent(3);
    Message { id: leg.id, holder: leg.holder, entered: leg.entered, intended, state: *state, in_pool }
        .write(row, today, chance);
}

fn parties(row: &mut Row, trade: &Trade, chance: &mut Chance) {
    let leg_that = |delivers: bool| &trade.legs[usize::from(trade.legs[0].delivers != delivers)];
    for (side, leg) in [("delivering_", leg_that(true)), ("receiving_", leg_that(false))] {
        let client = chance.percent(15).then(|| chance.between(10_000, 100_000));
        row.put_as(side, "securities_account", &leg.holder.account)
            .put_as(side, "depository_bic", leg.holder.csd)
            .put_as(side, "party_bic", &leg.holder.owner)
            .put_as(side, "processing_reference", client.map(|_| leg.id.with("PRC")))
            .put_as(side, "client_bic", client.map(|_| "CLNTLUX0XXX"))
            .put_as(side, "client_id", client)
            .put_as(side, "client_issuer", client.map(|_| &leg.holder.owner))
            .put_as(side, "client_schema", client.map(|_| "CLIENT"));
    }
    let deliverer_is_paid = trade.credits(leg_that(true));
    for (side, leg) in [("debtor_", leg_that(!deliverer_is_paid)), ("creditor_", leg_that(deliverer_is_paid))] {
        row.put_as(side, "party_bic", leg.cash.map(|cash| &cash.owner));
        row.put_as(side, "cash_account", leg.cash.map(|cash| &cash.number));
    }
}

fn deal(row: &mut Row, trade: &Trade, leg: &Leg, chance: &mut Chance) {
    let security = trade.security;
    let traded = leg.cash.filter(|_| trade.kind.iso_code == "TRAD");
    let (bond, share) = (traded.filter(|_| security.is_bond), traded.filter(|_| !security.is_bond));
    let price_type = match security.price {
        ..10_000 => "DISC",
        10_000 => "PARV",
        _ => "PREM",
    };
    let ordered_in_dollars = chance.percent(5);
    let converted = traded.filter(|cash| ordered_in_dollars && cash.currency == "EUR");
    let (days_accrued, on_exchange) = (chance.between(0, 365), chance.percent(80));
    let (exchange, platform) = (traded.filter(|_| on_exchange), traded.filter(|_| !on_exchange));
    row.put("ordered_amount", converted.map(|_| Cents(trade.cents * 5 / 4)))
        .put("ordered_currency", converted.map(|_| "USD"))
        .put("days_accrued", bond.map(|_| days_accrued))
        .put("cum_ex_indicator", bond.map(|_| if days_accrued < 360 { "CUM" } else { "EX" }))
        .put("deal_price_type", bond.map(|_| price_type))
        .put("deal_price_yielded", bond.map(|_| false))
        .put("deal_price_rate", bond.map(|_| Cents(security.price)))
        .put("deal_price_amount", share.map(|_| Cents(security.price)))
        .put("deal_price_currency", share.map(|cash| cash.currency))
        .put("fx_unit_currency", converted.map(|_| "USD"))
        .put("fx_quoted_currency", converted.map(|cash| cash.currency))
        .put("fx_rate", converted.map(|_| "0.8"))
        .put("fx_resulting_amount", converted.map(|_| Cents(trade.cents)))
        .put("fx_resulting_currency", converted.map(|cash| cash.currency))
        .put("place_of_trade_mic", exchange.map(|_| "XXXX"))
        .put("place_of_trade_description", platform.map(|_| "Bilateral"))
        .put("market_type", exchange.map(|_| "EXCH"))
        .put("market_type_id", platform.map(|_| "BILA"))
        .put("market_type_schema", platform.map(|_| "VENUE"))
        .put("market_type_issuer", platform.map(|_| leg.holder.csd))
        .put("market_side", traded.map(|_| if on_exchange { "MAKT" } else { "CLNT" }));
}
