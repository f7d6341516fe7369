//! Seeded random tables. `L2ASP_PROGRAMS` and `L2ASP_SEED` say how many, and the first seed.

use fastrand::Rng;

use super::*;

const PIECES: [&str; 48] = [
    "\"",
    "\"\"",
    ",",
    ";",
    "\t",
    "|",
    "\n",
    "\r\n",
    "\r",
    " ",
    "\u{a0}",
    "\u{feff}",
    "A",
    "B",
    "a",
    "é",
    "İ",
    "e\u{301}",
    "0",
    "1",
    "12",
    "000",
    "2026",
    "99999999999",
    ".",
    "-",
    "/",
    ":",
    "e",
    "Mar",
    "'",
    "=",
    "#N/A",
    "f(",
    ")",
    "{",
    "}",
    "[",
    "]",
    "\\",
    "\\u",
    "null",
    "\"A\":",
    "<",
    ">",
    "&",
    "sep=",
    "−",
];

fn for_each_seed(check: impl Fn(&mut Rng)) {
    let setting = |name, default: u64| std::env::var(name).map_or(default, |text| text.parse().unwrap());
    let first = setting("L2ASP_SEED", 0);
    for seed in first..first + setting("L2ASP_PROGRAMS", 300) {
        let run = std::panic::AssertUnwindSafe(|| check(&mut Rng::with_seed(seed)));
        assert!(std::panic::catch_unwind(run).is_ok(), "with L2ASP_SEED={seed}");
    }
}

fn noise(rng: &mut Rng, most: usize) -> String {
    (0..rng.usize(..=most)).map(|_| rng.choice(PIECES).unwrap()).collect()
}

fn mutate(rng: &mut Rng, bytes: &mut Vec<u8>) {
    for _ in 0..rng.usize(..3) {
        let at = rng.usize(..=bytes.len());
        let new = if rng.u8(..8) == 0 { vec![rng.u8(..)] } else { noise(rng, 2).into() };
        bytes.splice(at..bytes.len().min(at + rng.usize(..3)), new);
    }
}

/// Reads two columns with random options and types. The helpers check that values fit and that faults can be shown.
fn read_anyhow(rng: &mut Rng, name: &str, bytes: &[u8], columns: [&str; 2]) {
    let typed = columns.map(|name| {
        let column = Column {
            optional: rng.bool(),
            split: rng.choice(PIECES).filter(|_| rng.u8(..3) == 0).map(str::to_owned),
            scale: rng.choice([100, i32::MAX]).filter(|_| rng.u8(..5) == 0),
            order: Some(DateOrder::DayFirst).filter(|_| rng.u8(..8) == 0),
            ..column(name)
        };
        let listed = Set::union([&names(&["a", "é", "a_1", "2026-01-12"]), &Set::range(0, 12)]);
        (column, rng.choice([Set::all_integers(), Set::all_names(), Set::all_dates(), listed]).unwrap())
    });
    facts(name, bytes, &typed);
    members(name, bytes, typed[0].0.clone());
}

fn written(rows: &[[String; 2]], separator: u8) -> Vec<u8> {
    let mut writer = csv::WriterBuilder::new().delimiter(separator).from_writer(Vec::new());
    writer.write_record(["A", "B"]).unwrap();
    rows.iter().for_each(|row| writer.write_record(row).unwrap());
    writer.into_inner().unwrap()
}

fn as_json(rows: &[[String; 2]]) -> Vec<u8> {
    let objects: Vec<_> = rows.iter().map(|[a, b]| serde_json::json!({"A": a, "B": b})).collect();
    serde_json::to_vec_pretty(&objects).unwrap()
}

#[test]
fn what_other_crates_write_is_read_back() {
    for_each_seed(|rng| {
        let rows: Vec<_> = (0..rng.usize(..6)).map(|_| [(); 2].map(|()| format!("x{}x", noise(rng, 5)))).collect();
        let expected: Vec<_> = rows.iter().map(|row| joined(row.iter().map(|cell| Value::name(cell)), ",")).collect();
        for (name, bytes) in [("t.csv", written(&rows, rng.choice(*b",;\t|").unwrap())), ("t.json", as_json(&rows))] {
            let read = facts(name, bytes, &["A", "B"].map(|name| (column(name), Set::all_names())));
            assert_eq!(read.facts.iter().map(|fact| fact.split_once(": ").unwrap().1).collect::<Vec<_>>(), expected);
        }
    });
}

#[test]
fn a_number_is_read_as_written_or_refused() {
    for_each_seed(|rng| {
        let (marks, places) = (rng.choice([[",", "."], [".", ","], [" ", ","], ["", "."]]).unwrap(), rng.u32(1..4));
        let (scale, numbers) = (10_i32.pow(places), [(); 3].map(|()| rng.i32(0..10_000_000)));
        let spelt = |number: i32| {
            let (whole, decimals, places) = (number / scale, number % scale, places as usize);
            let groups = whole.to_string().into_bytes();
            let groups = groups.rchunks(3).rev().map(|group| str::from_utf8(group).unwrap());
            [format!("{}{}{decimals:0places$}", joined(groups, marks[0]), marks[1]), String::new()]
        };
        let column = Column { scale: Some(scale), ..column("A") };
        let read = facts("t.csv", written(&numbers.map(spelt), b';'), &[(column, Set::all_integers())]);
        if !read.faults.iter().any(|fault| fault.contains("ambiguous-cell")) {
            assert_eq!(read.values(), joined(numbers, " "));
        }
    });
}

#[test]
fn no_text_makes_a_reader_panic() {
    for_each_seed(|rng| {
        let rows: Vec<_> = (0..rng.usize(..6)).map(|_| [noise(rng, 6), noise(rng, 3)]).collect();
        let lines = format!("{{\"A\": [1.5, \"{}\"], \"B\": -2e1}}\n", noise(rng, 2)).repeat(2).into();
        for (name, mut bytes) in [("t.csv", written(&rows, b',')), ("t.json", as_json(&rows)), ("t.jsonl", lines)] {
            mutate(rng, &mut bytes);
            read_anyhow(rng, name, &bytes, ["A", "B"]);
        }
    });
}

#[cfg(feature = "workbooks")]
#[test]
fn no_workbook_makes_a_reader_panic() {
    use super::workbooks::{SAVED, unzipped, zipped};

    for_each_seed(|rng| {
        if rng.u8(..8) > 0 {
            return;
        }
        let (name, bytes) = rng.choice(SAVED).unwrap();
        let mut parts = unzipped(bytes);
        for (_, part) in parts.iter_mut().filter(|(name, _)| name.contains("sheet2.xml") || name == "content.xml") {
            // Most other changes only break the XML.
            let starts: Vec<_> =
                (2..part.len()).filter(|&at| part[..at].ends_with(b"=\"") || part[..at].ends_with(b"v>")).collect();
            let at = starts[starts.len() - 1 - rng.usize(..starts.len().min(150))];
            part.splice(at..at, rng.choice(["9", "99999", "99999999999", "-", "ZZ", "1e99", "0"]).unwrap().bytes());
            if rng.u8(..4) == 0 {
                mutate(rng, part);
            }
        }
        read_anyhow(rng, name, &zipped(&parts), ["Cost", "Due"]);
    });
}
