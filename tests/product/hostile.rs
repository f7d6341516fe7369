//! Mangled programs never cause a panic. `L2ASP_PROGRAMS` sets how many are tried, and `L2ASP_SEED` the first.

use std::time::Duration;

use fastrand::Rng;
use l2asp::editor::{FileId, Unit, Workspace};
use l2asp::{ErrorKind, Options, Program, Search, Source};

use crate::support::{files_in, read};

const PIECES: &str = "( ) { } | . .. , if and or not maybe every some const type where in = != <= < > + - * / % \\ /* */ // \n \r \t \
    X Y t n p 0 1 -1 2147483647 99999999999 :- ; _ \" ' ≤ − é 𝔸 \u{1b} \u{feff} \u{202e} 1.5 #";

fn mangled(text: &str, rng: &mut Rng) -> String {
    let mut words: Vec<_> =
        text.split_inclusive(|character: char| !character.is_alphanumeric() && character != '_').collect();
    let pieces: Vec<_> = PIECES.split(' ').collect();
    let changes = rng.usize(1..4);
    words.resize(words.len() + changes + 1, " ");
    for _ in 0..changes {
        let (at, other) = (rng.usize(..words.len()), rng.usize(..words.len()));
        match rng.u8(..6) {
            0 => _ = words.remove(at),
            1 => words.swap(at, other),
            2 => words.insert(at, words[other]),
            3 => words[at] = pieces[rng.usize(..pieces.len())],
            4 => words.insert(at, pieces[rng.usize(..pieces.len())]),
            _ => words.truncate(at.max(other).max(changes)),
        }
    }
    words.concat()
}

fn edit(source: &Source, options: &Options, rng: &mut Rng) {
    let (mut workspace, file) = (Workspace::new(options.clone()), FileId::new(source.name()));
    workspace.open(file.clone(), source.clone());
    workspace.refresh();
    let view = workspace.view(&file).unwrap();
    let cursor = Unit::Utf16.offset(source, rng.u32(..6), rng.u32(..40)).unwrap_or_else(|character| character);
    let _ = (view.hover(cursor), view.completions(cursor), view.outline(), workspace.findings());
    let _ = (workspace.definitions(&file, cursor), workspace.rename(&file, cursor, "p"));
    view.highlights().iter().for_each(|(place, _)| _ = Unit::Utf16.position(source, place.end));
}

fn exercise(text: &str, rng: &mut Rng) {
    let (source, options) = (Source::new("a.l", text), Options::default().strict(rng.u8(..8) == 0));
    let checked = Program::new([source.clone()], &options);
    for found in checked.as_ref().map_or_else(|error| error.diagnostics(), Program::warnings) {
        assert!(found.line().is_some() && found.help().is_some(), "{found}");
        assert!(!found.render(false).contains(|character: char| character.is_control() && character != '\n'));
    }
    edit(&source, &options, rng);
    if let Ok(formatted) = source.formatted() {
        assert_eq!(formatted.formatted().unwrap().text(), formatted.text());
    }
    let Ok(program) = checked else { return };
    let search = Search::default().models(2).time_limit(Duration::from_millis(200));
    let question = mangled(text.split('.').nth(rng.usize(..4)).unwrap_or("p"), rng);
    let failures = [
        program.to_asp().err(),
        program.solve(&search).and_then(|models| models.collect::<Result<Vec<_>, _>>()).err(),
        program.query(&question, &search).err(),
        program.explain(&question, &search).err(),
    ];
    for failure in failures.into_iter().flatten() {
        assert_ne!(failure.kind(), ErrorKind::Internal, "{question}: {failure}");
    }
}

#[test]
fn mangled_programs_never_panic() {
    let folders = ["fixtures/models", "fixtures/errors", "fixtures/warnings", "fixtures/translation"];
    let texts: Vec<_> = folders.into_iter().flat_map(|folder| files_in(folder, "l")).map(read).collect();
    let setting = |name: &str, usual: u64| std::env::var(name).map_or(usual, |value| value.parse().unwrap());
    for seed in (setting("L2ASP_SEED", 0)..).take(setting("L2ASP_PROGRAMS", 5000) as usize) {
        let mut rng = Rng::with_seed(seed);
        let text = mangled(&texts[rng.usize(..texts.len())], &mut rng);
        assert!(std::panic::catch_unwind(|| exercise(&text, &mut rng.clone())).is_ok(), "seed {seed}: {text:?}");
    }
}
