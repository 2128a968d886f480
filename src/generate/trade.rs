//! A trade: its two legs, and the states that it passes through.

use super::Today;
use super::chance::Chance;
use super::days::Day;
use super::sheet::{Id, Instant, Row};
use super::world::{CashAccount, Holder, Security};

pub struct Kind {
    pub transaction_type: &'static str,
    pub category: &'static str,
    pub sub_category: &'static str,
    pub iso_code: &'static str,
}

const fn kind(weight: u32, [transaction_type, category, sub_category, iso_code]: [&'static str; 4]) -> (u32, Kind) {
    (weight, Kind { transaction_type, category, sub_category, iso_code })
}

/// Out of 1,000: 690 DVP, 270 FOP, 30 PFOD and 10 DWP.
static KINDS: [(u32, Kind); 20] = [
    kind(550, ["DVP", "STND", "STND", "TRAD"]),
    kind(120, ["FOP", "STND", "STND", "TRAD"]),
    kind(60, ["DVP", "STND", "STND", "REPU"]),
    kind(50, ["FOP", "STND", "STND", "OWNI"]),
    kind(40, ["FOP", "REAL", "REAL", "REAL"]),
    kind(28, ["DVP", "COLA", "REPO", "AUTO"]),
    kind(26, ["DVP", "RCOL", "REPO", "AUTO"]),
    kind(22, ["FOP", "STND", "STND", "SECL"]),
    kind(18, ["PFOD", "STND", "CATR", "CORP"]),
    kind(12, ["PFOD", "STND", "STND", "CLAI"]),
    kind(12, ["DVP", "STND", "CATR", "REDM"]),
    kind(12, ["FOP", "COLA", "PLED", "COLI"]),
    kind(10, ["FOP", "RCOL", "PLED", "COLO"]),
    kind(8, ["FOP", "COTF", "COBS", "TRAD"]),
    kind(8, ["DVP", "REAL", "STND", "REAL"]),
    kind(7, ["DWP", "STND", "STND", "NETT"]),
    kind(6, ["DVP", "CORE", "REPO", "AUTO"]),
    kind(5, ["FOP", "COLA", "SPLE", "COLI"]),
    kind(3, ["FOP", "CORE", "PLED", "CNCB"]),
    kind(3, ["DWP", "STND", "CATR", "NETT"]),
];

pub const PRIORITIES: [(u32, &str); 4] = [(85, "0004"), (11, "0003"), (3, "0002"), (1, "0001")];

/// How far an instruction or restriction has come.
#[derive(Clone, Copy)]
pub struct State {
    pub matched: bool,
    pub settled_percent: i64,
    pub cancelled: bool,
}

const fn state(weight: u32, matched: bool, settled_percent: i64, cancelled: bool) -> (u32, State) {
    (weight, State { matched, settled_percent, cancelled })
}

/// Where a trade stands after its first day. With those that settle later, about 94% settle in full.
const FIRST_STATES: [(u32, State); 8] = [
    state(892, true, 100, false),
    state(30, true, 0, false),
    state(25, true, 0, true),
    state(15, false, 0, false),
    state(12, true, 40, true),
    state(10, false, 0, true),
    state(8, true, 75, true),
    state(8, true, 50, false),
];

impl State {
    pub fn first(chance: &mut Chance) -> Self {
        *chance.weighted(&FIRST_STATES)
    }

    /// The end of something that was pending.
    pub fn last(self, chance: &mut Chance) -> Self {
        let settled = Self { matched: true, settled_percent: 100, cancelled: false };
        if chance.percent(80) { settled } else { Self { cancelled: true, ..self } }
    }

    pub fn is_final(self) -> bool {
        self.cancelled || self.settled_percent == 100
    }

    /// An unmatched instruction has no counterpart.
    pub fn legs(self) -> usize {
        1 + usize::from(self.matched)
    }

    pub fn settled(self, whole: i64) -> i64 {
        whole * self.settled_percent / 100
    }
}

impl Row<'_> {
    pub fn state(&mut self, state: State, intended: &Day, today: &Day) -> &mut Self {
        let settlement_status = match state.settled_percent {
            0 => "USET",
            100 => "SETT",
            _ => "PSET",
        };
        self.put("intended_settlement_date", intended.date)
            .put("actual_settlement_date", (state.settled_percent > 0).then_some(today.date))
            .put("cancellation_date", state.cancelled.then_some(today.date))
            .put("settlement_status", settlement_status)
            .put("cancellation_status", if state.cancelled { "CANC" } else { "NCAN" })
            .put("approval_status", "APPR")
    }
}

pub struct Leg<'w> {
    pub id: Id,
    pub delivers: bool,
    pub holder: &'w Holder,
    pub cash: Option<&'w CashAccount>,
    pub entered: Instant,
    /// Two legs match even where their amounts differ a little.
    pub instructed_cents: i64,
}

impl Leg<'_> {
    pub fn reference(&self) -> Id {
        self.id.with("REF")
    }
}

pub struct Trade<'w> {
    pub kind: &'static Kind,
    pub intended: &'w Day,
    pub security: &'w Security,
    /// In hundredths.
    pub quantity: i64,
    pub cents: i64,
    pub priority: &'static str,
    pub legs: [Leg<'w>; 2],
    pub state: State,
    /// It waits because its first party holds it.
    pub on_hold: bool,
    /// Its further attributes are drawn from this, so that asking for them changes no other column.
    pub seed: u64,
}

impl<'w> Trade<'w> {
    pub fn new(today: &mut Today<'w, '_>) -> Self {
        let (world, day, ids) = (today.world, today.day, [today.id("SI"), today.id("SI")]);
        let chance = &mut *today.chance;
        let (kind, security) = (chance.weighted(&KINDS), chance.skewed(&world.securities));
        let first = chance.skewed(&world.holders);
        let second = loop {
            let other = chance.skewed(&world.holders);
            if other.owner != first.owner {
                break other;
            }
        };
        let in_kroner = security.in_kroner && first.krone.is_some() && second.krone.is_some();
        let (lot, moves_securities) = (security.lot(chance), kind.transaction_type != "PFOD");
        let cents = security.cents_for(lot) / if moves_securities { 1 } else { 25 };
        let tolerance = if chance.percent(5) { chance.between(1, 200) } else { 0 };
        let (first_delivers, state, priority) =
            (chance.percent(50), State::first(chance), *chance.weighted(&PRIORITIES));
        let mut leg = |id, holder: &'w Holder, delivers| {
            let cash = holder.krone.as_ref().filter(|_| in_kroner).unwrap_or(&holder.euro);
            let instructed_cents = if delivers { cents } else { cents + tolerance };
            let cash = (kind.transaction_type != "FOP").then_some(cash);
            Leg { id, delivers, holder, cash, entered: day.entry_time(chance), instructed_cents }
        };
        Self {
            legs: [leg(ids[0], first, first_delivers), leg(ids[1], second, !first_delivers)],
            quantity: if moves_securities { lot } else { 0 },
            priority,
            on_hold: state.settled_percent == 0 && !state.is_final() && chance.percent(60),
            seed: chance.seed(),
            intended: day,
            kind,
            security,
            cents,
            state,
        }
    }

    /// The delivering party is paid, unless it delivers with payment.
    pub fn credits(&self, leg: &Leg) -> bool {
        leg.delivers != (self.kind.transaction_type == "DWP")
    }
}
