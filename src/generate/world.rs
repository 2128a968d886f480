//! The parties, accounts and securities. A larger world holds all of a smaller one, whatever the seed.

use std::collections::BTreeMap;

use super::chance::Chance;
use super::sheet::{Row, Sheets};
use crate::error::Result;

const OPERATOR: &str = "OPERDEF0XXX";

/// A country's CSD and central bank.
struct Market {
    country: &'static str,
    csd: &'static str,
    ncb: &'static str,
    name: &'static str,
}

const MARKETS: [Market; 5] = [
    Market { country: "DE", csd: "CSDADEFFXXX", ncb: "NCBADEFFXXX", name: "A" },
    Market { country: "FR", csd: "CSDBFRPPXXX", ncb: "NCBBFRPPXXX", name: "B" },
    Market { country: "IT", csd: "CSDCITMMXXX", ncb: "NCBCITRRXXX", name: "C" },
    Market { country: "DK", csd: "CSDDDKKKXXX", ncb: "NCBDDKKKXXX", name: "D" },
    Market { country: "ES", csd: "CSDEESMMXXX", ncb: "NCBEESMMXXX", name: "E" },
];
const KRONE_MARKET: &Market = &MARKETS[3];

/// Banks and securities take their homes from this round, so the first markets are the largest.
fn home(number: usize) -> &'static Market {
    &MARKETS[[0, 1, 2, 3, 0, 1, 4, 0, 2, 1][number % 10]]
}

const WORDS: [&str; 12] =
    ["Alder", "Birch", "Cedar", "Elm", "Fir", "Hazel", "Larch", "Maple", "Oak", "Rowan", "Willow", "Yew"];
const PLACES: [&str; 7] = ["bridge", "field", "gate", "haven", "mere", "stead", "wick"];

fn invented_name(number: usize, kind: &str) -> String {
    let round = number / (WORDS.len() * PLACES.len());
    let series = if round == 0 { String::new() } else { format!(" {}", round + 1) };
    format!("{}{} {kind}{series}", WORDS[number % WORDS.len()], PLACES[number % PLACES.len()])
}

fn letters(number: usize) -> String {
    [676, 26, 1].map(|place| char::from(b'A' + (number / place % 26) as u8)).iter().collect()
}

pub struct CashAccount {
    pub number: String,
    pub owner: String,
    pub ncb: &'static str,
    pub currency: &'static str,
    /// The central bank's own account in this currency.
    pub cb_account: String,
}

impl CashAccount {
    fn new(owner: &str, market: &Market, currency: &'static str, serial: usize) -> Self {
        let number = |bic: &str, serial| format!("C{}{currency}{}{serial:02}", market.country, &bic[..4]);
        let (ncb, cb_account) = (market.ncb, number(market.ncb, 0));
        Self { number: number(owner, serial), owner: owner.into(), ncb, currency, cb_account }
    }
}

/// A securities account, with the cash accounts that pay for it.
pub struct Holder {
    pub account: String,
    pub owner: String,
    pub owner_name: String,
    pub owner_type: &'static str,
    pub csd: &'static str,
    pub euro: CashAccount,
    pub krone: Option<CashAccount>,
}

pub struct Security {
    pub isin: String,
    pub name: String,
    pub is_bond: bool,
    pub in_kroner: bool,
    /// Cents for one unit, or for 100 of nominal amount.
    pub price: i64,
}

impl Security {
    fn new(number: usize) -> Self {
        let (market, is_bond) = (home(number), number % 3 == 1);
        let stem = format!("{}T2S{:06}", market.country, number + 1);
        let mut chance = Chance::new(number as u64);
        Self {
            isin: format!("{stem}{}", check_digit(&stem)),
            name: invented_name(number, if is_bond { "bond" } else { "shares" }),
            is_bond,
            in_kroner: market.ncb == KRONE_MARKET.ncb,
            price: if is_bond { chance.between(9_000, 11_000) } else { chance.between(300, 20_000) },
        }
    }

    pub fn settlement_type(&self) -> &'static str {
        if self.is_bond { "NOMI" } else { "UNIT" }
    }

    /// A usual lot, in hundredths.
    pub fn lot(&self, chance: &mut Chance) -> i64 {
        let fraction = if !self.is_bond && chance.percent(2) { chance.between(1, 100) } else { 0 };
        fraction + if self.is_bond { chance.round(5, 7) } else { chance.round(2, 5) }
    }

    pub fn cents_for(&self, hundredths: i64) -> i64 {
        hundredths * self.price / if self.is_bond { 10_000 } else { 100 }
    }
}

fn check_digit(stem: &str) -> u32 {
    let digits: String = stem.chars().filter_map(|c| c.to_digit(36)).map(|value| value.to_string()).collect();
    let weighted = digits.bytes().rev().zip([2, 1].into_iter().cycle()).map(|(digit, by)| u32::from(digit - b'0') * by);
    (10 - weighted.map(|product| product / 10 + product % 10).sum::<u32>() % 10) % 10
}

/// Each list starts with its busiest members.
pub struct World {
    pub holders: Vec<Holder>,
    pub securities: Vec<Security>,
}

impl World {
    pub fn new(instructions_a_day: u64) -> Self {
        let scale = instructions_a_day.isqrt().min(2_000) as usize;
        let mut holders: Vec<Holder> = (0..(scale * 3 / 2).max(12)).flat_map(bank_accounts).collect();
        holders.extend(MARKETS.iter().flat_map(depository_accounts));
        Self { holders, securities: (0..(scale * scale / 16).max(30)).map(Security::new).collect() }
    }

    pub fn write(&self, sheets: &mut Sheets) -> Result<()> {
        let mut parties = BTreeMap::new();
        let mut cash_accounts = BTreeMap::new();
        for market in &MARKETS {
            parties.insert((OPERATOR, market.csd), ("CSD", format!("Depository {}", market.name)));
            parties.insert((OPERATOR, market.ncb), ("NCB", format!("Central Bank {}", market.name)));
        }
        for holder in &self.holders {
            if holder.owner != holder.csd {
                parties.insert((holder.csd, &holder.owner), (holder.owner_type, holder.owner_name.clone()));
            }
            for cash in holder.krone.iter().chain([&holder.euro]) {
                parties.insert((cash.ncb, &cash.owner), ("PB", holder.owner_name.clone()));
                cash_accounts.insert(&cash.number, (cash.owner.as_str(), cash));
                cash_accounts.insert(&cash.cb_account, (cash.ncb, cash));
            }
            sheets.row("securities_accounts", |row| {
                row.put("securities_account", &holder.account);
                row.put("securities_party_bic", &holder.owner).put("csd_bic", holder.csd);
            })?;
        }
        for ((parent, party), (kind, name)) in parties {
            sheets.row("parties", |row| {
                row.put("parent_bic", parent).put("party_bic", party).put("party_type", kind).put("name", name);
            })?;
        }
        for (number, (owner, cash)) in cash_accounts {
            sheets.row("cash_accounts", |row| {
                row.put("cash_account", number).put("cash_party_bic", owner);
                row.put("ncb_bic", cash.ncb).put("currency", cash.currency);
            })?;
        }
        self.securities.iter().try_for_each(|security| {
            sheets.row("securities", |row| {
                row.put("isin", &security.isin).put("settlement_type", security.settlement_type());
                row.put("name", &security.name);
            })
        })
    }
}

/// A BIC with 0 in its eighth place is a test BIC, so none of these is a real bank's.
fn bank_accounts(number: usize) -> impl Iterator<Item = Holder> {
    let market = home(number);
    let bic = format!("B{}{}X0XXX", letters(number), market.country);
    let deals_in_kroner = market.ncb == KRONE_MARKET.ncb || number.is_multiple_of(2);
    (0..if number.is_multiple_of(4) { 3 } else { 2 }).map(move |serial| {
        // A third account is held abroad.
        let depository = if serial == 2 { home(number + 1) } else { market };
        Holder {
            account: format!("{}{:05}{:02}", depository.country, number + 1, serial + 1),
            owner: bic.clone(),
            owner_name: invented_name(number, "Bank"),
            owner_type: "CSDP",
            csd: depository.csd,
            euro: CashAccount::new(&bic, market, "EUR", serial / 2 + 1),
            krone: deals_in_kroner.then(|| CashAccount::new(&bic, KRONE_MARKET, "DKK", 1)),
        }
    })
}

/// A CSD's own account, and that of the external CSD linked to it.
fn depository_accounts(market: &'static Market) -> [Holder; 2] {
    let holder = |serial: u8, owner: String, owner_type, kind: &str| Holder {
        account: format!("{}00000{serial:02}", market.country),
        owner_name: format!("{kind} {}", market.name),
        owner_type,
        csd: market.csd,
        euro: CashAccount::new(&owner, market, "EUR", 1),
        krone: None,
        owner,
    };
    let external = format!("ECS{}GBX0XXX", market.name);
    [holder(1, market.csd.into(), "CSD", "Depository"), holder(2, external, "ECSD", "External Depository")]
}

impl Row<'_> {
    pub fn securities_side(&mut self, side: Option<(&Holder, &Security)>) -> &mut Self {
        let (holder, security) = side.unzip();
        self.put("csd_bic", holder.map(|holder| holder.csd))
            .put("securities_party_bic", holder.map(|holder| &holder.owner))
            .put("securities_party_type", holder.map(|holder| holder.owner_type))
            .put("securities_account", holder.map(|holder| &holder.account))
            .put("isin", security.map(|security| &security.isin))
            .put("settlement_type", security.map(Security::settlement_type))
    }

    pub fn cash_side(&mut self, cash: Option<&CashAccount>) -> &mut Self {
        self.put("ncb_bic", cash.map(|cash| cash.ncb))
            .put("cash_party_bic", cash.map(|cash| &cash.owner))
            .put("cash_account", cash.map(|cash| &cash.number))
            .put("currency", cash.map(|cash| cash.currency))
    }
}
