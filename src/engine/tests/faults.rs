//! Something happens at each storage call of a load, one call after another.

use std::any::Any;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use bytes::Bytes;
use tempfile::TempDir;

use super::{Delivery, Entry, Model, agreed_totals, assert_sound, open, request, totals};
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::warehouse::{Folder, Keep, Listed, Mount, Storage, Warehouse};

#[derive(Debug, Clone, Copy)]
enum Event {
    /// The call fails and does nothing, as on a full disk. Later calls work.
    Refusal,
    /// The call takes effect, but it and all later ones fail, as when the process or the network dies.
    Death,
    /// Another process does this before the call.
    Interruption(fn(&Engine)),
}

#[derive(Debug)]
struct Eventful {
    folder: Folder,
    event: Event,
    at: usize,
    calls: AtomicUsize,
}

impl Eventful {
    fn call<T>(&self, call: impl FnOnce(&Folder) -> Result<T>) -> Result<T> {
        let injected = || Err(Error::failed("injected"));
        match (self.event, self.calls.fetch_add(1, Ordering::SeqCst).cmp(&self.at)) {
            (Event::Refusal, std::cmp::Ordering::Equal) | (Event::Death, std::cmp::Ordering::Greater) => injected(),
            (Event::Death, std::cmp::Ordering::Equal) => call(&self.folder).and(injected()),
            (Event::Interruption(other), std::cmp::Ordering::Equal) => {
                std::thread::scope(|scope| scope.spawn(|| other(&open(Path::new(self.location())))).join().unwrap());
                call(&self.folder)
            }
            _ => call(&self.folder),
        }
    }
}

impl Storage for Eventful {
    fn location(&self) -> &str {
        self.folder.location()
    }

    fn is_local(&self) -> bool {
        true
    }

    fn mount(&self) -> Result<Mount> {
        self.folder.mount()
    }

    fn read(&self, path: &str) -> Result<Option<Bytes>> {
        self.call(|folder| folder.read(path))
    }

    fn read_range(&self, path: &str, range: std::ops::Range<u64>) -> Result<Bytes> {
        self.call(|folder| folder.read_range(path, range))
    }

    fn create(&self, path: &str, content: Bytes) -> Result<bool> {
        self.call(|folder| folder.create(path, content))
    }

    fn replace(&self, path: &str, content: Bytes) -> Result<()> {
        self.call(|folder| folder.replace(path, content))
    }

    fn delete(&self, path: &str) -> Result<()> {
        self.call(|folder| folder.delete(path))
    }

    fn list(&self, path: &str) -> Result<Vec<Listed>> {
        self.call(|folder| folder.list(path))
    }

    fn hold(&self, path: &str) -> Result<Box<dyn Any + Send + Sync>> {
        self.call(|folder| folder.hold(path))
    }

    fn is_held(&self, path: &str) -> Result<Option<bool>> {
        self.call(|folder| folder.is_held(path))
    }
}

fn entry(day: u32, id: u32, owner: char, cents: i128) -> Entry {
    Entry { day, id, owner, hour: 10, cents }
}

fn first() -> Delivery {
    Delivery { entries: vec![entry(1, 1, 'A', 100), entry(1, 2, 'B', 2000)], cutoffs: Vec::new() }
}

/// Corrects a row, adds a day in another month, and moves a cut-off.
fn second() -> Delivery {
    Delivery { entries: vec![entry(1, 2, 'B', 30000), entry(2, 3, 'A', 400_000)], cutoffs: vec![(1, 9)] }
}

/// Touches the same day and the same file as the second.
fn rival() -> Delivery {
    Delivery { entries: vec![entry(1, 1, 'C', 5_000_000)], cutoffs: Vec::new() }
}

fn files(root: &Path) -> Vec<String> {
    let folder = Folder::new(root).unwrap();
    ["snapshots", "index", "data", "in-progress"]
        .iter()
        .flat_map(|part| folder.list(part).unwrap())
        .map(|file| file.path)
        .collect()
}

/// Loads the second delivery once for each storage call that it makes, and has `check` look at what is left.
fn at_every_call(event: Event, check: impl Fn(Result<()>, &Engine, &Path)) {
    let original = TempDir::new().unwrap();
    first().load(&open(original.path())).unwrap();
    for at in 0.. {
        let copy = TempDir::new().unwrap();
        let folder = Folder::new(copy.path()).unwrap();
        for path in files(original.path()).iter().map(String::as_str).chain(["latest"]) {
            folder.replace(path, std::fs::read(original.path().join(path)).unwrap().into()).unwrap();
        }
        let storage = Arc::new(Eventful { folder, event, at, calls: 0.into() });
        let mut engine = open(copy.path());
        engine.warehouse = Warehouse::new(Arc::clone(&storage) as _);
        let loaded = second().load(&engine);
        if storage.calls.load(Ordering::SeqCst) <= at {
            assert!(loaded.is_ok() && at > 15, "{at} calls, {loaded:?}");
            return;
        }
        println!("{event:?} at call {at}");
        check(loaded, &open(copy.path()), copy.path());
    }
}

fn is_old_or_new_and_needs_no_repair(loaded: Result<()>, engine: &Engine, root: &Path) {
    let old = Model::default().after(&first());
    let new = old.after(&second());
    let found = agreed_totals(engine);
    assert!(found == new.totals() || (loaded.is_err() && found == old.totals()), "{found:?} after {loaded:?}");
    second().load(engine).unwrap();
    assert_eq!(totals(engine, &request()).unwrap(), new.totals());

    engine.warehouse.vacuum(Keep::All, false).unwrap();
    assert_sound(engine);
    let manifests = engine.warehouse.latest().unwrap().number();
    assert_eq!(files(root).len() as u64, engine.warehouse.verify(1).unwrap().files + manifests, "{:#?}", files(root));
}

#[test]
fn a_failed_call_leaves_the_old_snapshot_or_the_new() {
    at_every_call(Event::Refusal, is_old_or_new_and_needs_no_repair);
}

#[test]
fn a_death_leaves_the_old_snapshot_or_the_new() {
    at_every_call(Event::Death, is_old_or_new_and_needs_no_repair);
}

#[test]
fn a_rival_load_and_a_vacuum_lose_no_update() {
    let interruption: fn(&Engine) = |other| {
        rival().load(other).unwrap();
        other.warehouse.vacuum(Keep::Last(1), false).unwrap();
    };
    at_every_call(Event::Interruption(interruption), |loaded, engine, _| {
        loaded.unwrap();
        assert_eq!(agreed_totals(engine), Model::default().after(&first()).after(&second()).after(&rival()).totals());
        assert_sound(engine);
    });
}
