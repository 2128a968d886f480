//! Random sequences of loads, corrections, deletes, restores and vacuums.

use std::collections::BTreeMap;

use itertools::Itertools;
use proptest::collection::{btree_map, vec};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Delivery, Entry, Model, agreed_totals, assert_sound, date, open, request, totals};
use crate::engine::Engine;
use crate::warehouse::Keep;

#[derive(Debug, Clone)]
enum Step {
    Load(Delivery),
    Delete { day: u32 },
    Restore { back: u64 },
    Vacuum { keep: u64 },
}

/// Few keys, so that most loads correct or repeat earlier rows.
fn delivery() -> impl Strategy<Value = Delivery> {
    let values =
        (prop_oneof![Just('A'), Just('B')], 8..16_u32, prop_oneof![Just(100_i128), -999..1_000_000_000_000_000_i128]);
    (btree_map((0..3_u32, 0..3_u32), values, 1..5), btree_map(0..3_u32, 8..16_u32, 0..2)).prop_map(
        |(entries, cutoffs)| {
            let entry = |((day, id), (owner, hour, cents))| Entry { day, id, owner, hour, cents };
            Delivery { entries: entries.into_iter().map(entry).collect(), cutoffs: cutoffs.into_iter().collect() }
        },
    )
}

fn step() -> impl Strategy<Value = Step> {
    prop_oneof![
        4 => delivery().prop_map(Step::Load),
        1 => (0..3_u32).prop_map(|day| Step::Delete { day }),
        2 => (0..4_u64).prop_map(|back| Step::Restore { back }),
        1 => (1..4_u64).prop_map(|keep| Step::Vacuum { keep }),
    ]
}

/// Takes a step in the warehouse, and gives the model after it. `kept` holds the model of each readable snapshot.
fn take(step: &Step, engine: &Engine, kept: &mut BTreeMap<u64, Model>) -> Model {
    let (latest, mut model) = kept.last_key_value().map(|(number, model)| (*number, model.clone())).unwrap_or_default();
    match step {
        Step::Load(delivery) => {
            delivery.load(engine).unwrap();
            let after = model.after(delivery);
            assert_eq!(engine.warehouse.latest().unwrap().number(), latest + u64::from(after != model));
            model = after;
        }
        Step::Delete { day } => {
            engine.delete("entries", Some(date(*day)..=date(*day))).unwrap();
            model.entries.retain(|key, _| key.0 != *day);
        }
        Step::Restore { back } => {
            let number = latest.saturating_sub(*back);
            assert_eq!(
                engine.restore(number).map(drop).map_err(|error| error.is_refusal()).err(),
                (!kept.contains_key(&number)).then_some(true)
            );
            model = kept.get(&number).cloned().unwrap_or(model);
        }
        Step::Vacuum { keep } => {
            engine.warehouse.vacuum(Keep::Last(*keep), false).unwrap();
            kept.retain(|number, _| number + keep > latest);
        }
    }
    model
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 12, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn every_kept_snapshot_agrees_with_the_model(start in delivery(), steps in vec(step(), 4..10)) {
        let folder = tempfile::tempdir().unwrap();
        let engine = open(folder.path());
        let mut kept = BTreeMap::new();
        for step in [Step::Load(start)].iter().chain(&steps) {
            let model = take(step, &engine, &mut kept);
            prop_assert_eq!(agreed_totals(&engine), model.totals());
            kept.insert(engine.warehouse.latest().unwrap().number(), model);
        }
        assert_sound(&engine);
        let numbers = (1..=engine.warehouse.latest().unwrap().number()).collect_vec();
        for number in numbers {
            prop_assert_eq!(totals(&engine, &request().as_of(number)).ok(), kept.get(&number).map(Model::totals));
        }
    }
}
