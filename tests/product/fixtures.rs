//! The programs under `fixtures/`, each beside what it must give.

use std::collections::BTreeSet;

use l2asp::{Diagnostic, Grounder, Options, Program, Search, Source};

use crate::support::{assert_golden, files_in, read};

fn diagnostics(text: &str, options: &Options) -> Vec<Diagnostic> {
    Program::new([Source::new("a.l", text)], options)
        .map_or_else(|error| error.diagnostics().to_vec(), |program| program.warnings().to_vec())
}

#[test]
fn programs_have_their_models() {
    for path in files_in("fixtures/models", "l").into_iter().chain(files_in("fixtures/additions", "l")) {
        let expected = read(path.with_extension("models"));
        let lines = expected.lines().filter(|line| line.starts_with('{'));
        let mut expected: Vec<Vec<_>> = lines.map(atoms_in).collect();
        let program = Program::new([Source::read(&path).unwrap()], &Options::default().any_folder()).unwrap();
        expected.iter_mut().for_each(|model| model.sort());
        expected.sort();
        let usual = Search::default().verify(true);
        for search in [usual.clone(), usual.clone().without_pass("all"), usual.grounder(Grounder::Clingo)] {
            let models = program
                .solve(&search)
                .unwrap()
                .map(|model| model.unwrap_or_else(|error| panic!("{}: {error}", path.display())));
            let mut found: Vec<Vec<_>> =
                models.map(|model| model.atoms().map(|atom| atom.to_string()).collect()).collect();
            found.iter_mut().for_each(|model| model.sort());
            found.sort();
            assert_eq!(found, expected, "{}: {search:?}", path.display());
        }
    }
}

/// The atoms of `{a, b("c d")}`.
fn atoms_in(line: &str) -> Vec<String> {
    let (mut is_quoted, mut is_escaped) = (false, false);
    let parts = line[1..line.len() - 1].split(move |character| {
        is_quoted ^= character == '"' && !is_escaped;
        is_escaped = character == '\\' && !is_escaped;
        character == ' ' && !is_quoted
    });
    parts.filter(|atom| !atom.is_empty()).map(|atom| atom.trim_end_matches(',').to_owned()).collect()
}

#[test]
fn faults_are_found_on_their_lines() {
    for (folder, severity) in [("fixtures/errors", "error"), ("fixtures/warnings", "warning")] {
        for path in files_in(folder, "l") {
            let (found, expected) =
                (diagnostics(&read(&path), &Options::default()), read(path.with_extension(severity)));
            let (line, words) = expected.trim().split_once(' ').unwrap_or((expected.trim(), ""));
            let is_it = |found: &Diagnostic| {
                let text = format!("{} {}", found.message(), found.help().unwrap_or_default());
                found.severity().to_string() == severity && found.line() == line.parse().ok() && text.contains(words)
            };
            assert!(found.iter().any(is_it), "{}: {found:#?}", path.display());
        }
    }
}

#[test]
fn translations_match_their_golden_files() {
    for path in files_in("fixtures/translation", "l") {
        let source = Source::new(path.file_name().unwrap().to_str().unwrap(), read(&path));
        assert_golden(
            &path.with_extension("lp"),
            &Program::new([source], &Options::default()).unwrap().to_asp().unwrap(),
        );
    }
}

#[test]
fn the_programs_of_golden_files_have_the_same_models_by_both_grounders() {
    for path in files_in("fixtures/translation", "l").into_iter().chain(files_in("fixtures/release", "l")) {
        let program = Program::parse(&read(&path)).unwrap();
        let [own, clingo] = [Grounder::L2asp, Grounder::Clingo].map(|grounder| {
            let models = program.solve(&Search::default().grounder(grounder).models(5000)).unwrap();
            Some(BTreeSet::from_iter(models.map(|model| model.unwrap().to_string())))
                .filter(|models| models.len() < 5000)
        });
        assert_eq!(own, clingo, "{}", path.display());
    }
}

/// Each file holds cases: an input, a line of `---`, its output, and a line of `===`.
fn check_snapshots(folder: &str, output: impl Fn(&str) -> String) {
    for path in files_in(folder, "txt") {
        let cases = read(&path);
        let inputs = cases.split_terminator("===\n").map(|case| case.split("---\n").next().unwrap());
        assert_golden(&path, &inputs.map(|input| format!("{input}---\n{}===\n", output(input))).collect::<String>());
    }
}

#[test]
fn diagnostics_match_their_snapshots() {
    check_snapshots("fixtures/diagnostics", |text| {
        let options = Options::default().strict(text.starts_with("/* strict */"));
        diagnostics(text, &options).iter().map(|found| found.render(false) + "\n").collect()
    });
}

#[test]
fn formatting_matches_its_snapshots() {
    check_snapshots("fixtures/format", |text| Source::new("a.l", text).formatted().unwrap().text().to_owned());
}

/// The atom to explain follows a `?` on the last line.
#[test]
fn explanations_match_their_snapshots() {
    check_snapshots("fixtures/explanations", |input| {
        let (text, atom) = input.split_once("? ").unwrap_or((input, ""));
        let program = Program::new([Source::new("a.l", text)], &Options::default()).unwrap();
        let by = |grounder| {
            let search = Search::default().grounder(grounder);
            let explanation = if atom.is_empty() {
                program.explain_no_model(&search)
            } else {
                program.explain(atom, &search).map(Some)
            };
            explanation.unwrap().unwrap().to_string()
        };
        let explanation = by(Grounder::L2asp);
        // The steps may be about another model, or another clash.
        let verdict = |text: &str| text.split(['.', '\n']).next().map(str::to_owned);
        assert!(program.to_asp().is_err() || verdict(&by(Grounder::Clingo)) == verdict(&explanation), "{input}");
        explanation
    });
}
