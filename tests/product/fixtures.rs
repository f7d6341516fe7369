//! The programs under `fixtures/`, each beside what it must give.

use l2asp::{Diagnostic, Options, Program, Search, Source};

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
        let models = program.solve(&Search::default().verify(true)).unwrap();
        let mut found: Vec<Vec<_>> =
            models.map(|model| model.unwrap().atoms().map(|atom| atom.to_string()).collect()).collect();
        for models in [&mut expected, &mut found] {
            models.iter_mut().for_each(|model| model.sort());
            models.sort();
        }
        assert_eq!(found, expected, "{}", path.display());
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
        let (program, search) =
            (Program::new([Source::new("a.l", text)], &Options::default()).unwrap(), Search::default());
        let explanation = if atom.is_empty() {
            program.explain_no_model(&search).unwrap()
        } else {
            program.explain(atom, &search).ok()
        };
        explanation.unwrap().to_string()
    });
}
