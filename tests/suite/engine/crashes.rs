//! Real processes that are killed, run out of disk, or race.

use std::process::Stdio;
use std::time::{Duration, Instant};

use super::{HEADER, Ledger, files_under, with};

/// One entry of `amount` on each of ten days.
fn ten_days(id: u32, amount: u32) -> String {
    (10..20).fold(HEADER.into(), |text, day| format!("{text}2026-04-{day},{id}-{day},A,9,{amount}\n"))
}

#[test]
fn a_killed_load_leaves_the_old_snapshot_or_the_new() {
    let ledger = Ledger::new();
    let (mut held, mut cut_short) = ((3, 321), 0);
    let stored =
        || files_under(&ledger.path("warehouse/data")).len() + files_under(&ledger.path("warehouse/index")).len();
    // A load writes 30 data files and then its index, so these kills fall all along it.
    for (id, files_written) in (0..).zip([0, 1, 8, 15, 29, 31]) {
        ledger.write("entries.csv", ten_days(id, 1));
        let (before, start) = (stored(), Instant::now());
        let mut load = ledger.command(with("load entries.csv")).stderr(Stdio::null()).spawn().unwrap();
        while stored() < before + files_written && load.try_wait().unwrap().is_none() && start.elapsed().as_secs() < 120
        {
            std::thread::sleep(Duration::from_millis(1));
        }
        load.kill().unwrap();
        load.wait().unwrap();
        let new = (held.0 + 10, held.1 + 10);
        let found = ledger.total("");
        let committed = found == format!("{} {}.00", new.0, new.1);
        held = if committed { new } else { held };
        cut_short += u32::from(!committed && stored() > before);
        assert_eq!([found, ledger.total("--no-rollups")], [(); 2].map(|()| format!("{} {}.00", held.0, held.1)));
    }
    assert!(cut_short > 0, "no kill fell within a load");
    ledger.write("entries.csv", ten_days(99, 1)).ok(with("load entries.csv"));
    assert_eq!(ledger.total(""), format!("{} {}.00", held.0 + 10, held.1 + 10));
    ledger.ok(with("vacuum"));
    assert!(ledger.ok(with("verify")).starts_with(&format!("Checked {} files", stored())));
}

#[cfg(unix)]
#[test]
fn a_load_that_cannot_write_changes_nothing() {
    let ledger = Ledger::new();
    ledger.write("entries.csv", ten_days(1, 1));
    let before = files_under(&ledger.path("warehouse"));
    // With the signal ignored, a write past the size limit fails as it does on a full disk.
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", r#"trap '' XFSZ; ulimit -f 2; exec "$@""#, "sh", env!("CARGO_BIN_EXE_tallyhouse")]);
    let output = shell
        .args(with("load entries.csv"))
        .current_dir(ledger.path(""))
        .env_remove("TALLYHOUSE_WAREHOUSE")
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(1));
    crate::support::assert_says(&String::from_utf8_lossy(&output.stderr), &["File too large"]);
    assert_eq!(files_under(&ledger.path("warehouse")), before);
}

#[test]
fn racing_loads_all_land_while_a_reader_sees_whole_ones() {
    let ledger = Ledger::new();
    let start = |id: u32| {
        let name = format!("entries_{id}.csv");
        ledger
            .write(&name, ten_days(id, 1000 * 10_u32.pow(id)))
            .command(with(["load", &name]))
            .stderr(Stdio::null())
            .spawn()
            .unwrap()
    };
    let mut loads: Vec<_> = (0..4).map(start).collect();
    // Each load adds ten entries and its own digit to the total.
    let whole: Vec<String> = (0..16_u32)
        .map(|done| format!("{} {}.00", 3 + 10 * done.count_ones(), format!("{done:b}0321").trim_start_matches('0')))
        .collect();
    while loads.iter_mut().any(|load| load.try_wait().unwrap().is_none()) {
        let seen = ledger.total("");
        assert!(whole.contains(&seen), "{seen}");
    }
    assert!(loads.iter_mut().all(|load| load.wait().unwrap().success()));
    assert_eq!([ledger.total(""), ledger.total("--no-rollups")], ["43 11110321.00"; 2]);
    assert_eq!(ledger.snapshots(), 5);
    ledger.ok(with("verify"));
}
