//! Slips that would give a wrong verdict draw a warning, sound programs draw none, and questions know all of L.

use std::fmt::Write;

use l2asp::{Program, Search};

use crate::support::{files_in, read};

fn warnings(text: &str) -> Vec<String> {
    let program = Program::parse(text).unwrap_or_else(|error| panic!("{text}: {error}"));
    let said = program.warnings().iter();
    said.map(|it| format!("{} {} {}", it.code(), it.message(), it.help().unwrap_or_default())).collect()
}

#[test]
fn programs_draw_just_their_warnings() {
    for path in files_in("fixtures/verdicts", "txt") {
        for line in read(&path).lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
            let mut parts = line.split(" => ");
            let found = warnings(parts.next().unwrap());
            let wanted: Vec<_> = parts.map(|part| part.split_once(' ').unwrap()).collect();
            let is_it =
                |(found, (code, words)): (&String, &(&str, &str))| found.starts_with(code) && found.contains(words);
            assert!(found.len() == wanted.len() && found.iter().zip(&wanted).all(is_it), "{line}\n{found:#?}");
        }
    }
}

#[test]
fn one_slip_is_found_among_many_statements_of_its_shape() {
    let mut text = "type money = {0..100}.".to_owned();
    for number in 0..1000 {
        let price = if number == 999 { 60 } else { 40 };
        write!(text, "price{number}({price}). cost{number}(money P * 2) if price{number}(P).").unwrap();
        write!(text, "not cost{number}(money C) if C > 70.").unwrap();
    }
    let found = warnings(&text);
    assert!(matches!(&found[..], [only] if only.contains("`cost999` can hold `120`")), "{found:#?}");
}

#[test]
fn a_value_that_takes_too_long_to_derive_is_still_warned_of() {
    let text = "type n = {1..2000}. maybe p(n X, n Y). area(n X * n Y) if p(X, Y). not area(n A) if A > 1500.";
    let found = warnings(text);
    assert!(matches!(&found[..], [only] if only.starts_with("shut-out") && only.contains("2001")), "{found:#?}");
}

/// The verdict, each answer, and the code of each warning.
fn answers(text: &str, question: &str) -> String {
    let answers = Program::parse(text).unwrap().query(question, &Search::default());
    let answers = match answers {
        Ok(answers) => answers,
        Err(error) => return error.diagnostics().iter().map(|it| it.code()).collect(),
    };
    let mut said = answers.verdict().to_string();
    for answer in answers.iter().filter(|answer| answer.bindings().len() > 0) {
        let bindings: Vec<_> = answer.bindings().map(|(name, value)| format!("{name}={value}")).collect();
        write!(said, "; {} {}", bindings.join(","), answer.holds()).unwrap();
    }
    answers.warnings().iter().for_each(|warning| write!(said, " [{}]", warning.code()).unwrap());
    said
}

/// A line is a program, or else `?`, a question about the last program, `=>` and its answers.
#[test]
fn questions_have_their_answers() {
    let (cases, mut program) = (read(crate::support::project("fixtures/questions.txt")), "");
    for line in cases.lines().filter(|line| !line.is_empty()) {
        match line.strip_prefix("? ").and_then(|case| case.split_once(" => ")) {
            Some((question, expected)) => assert_eq!(answers(program, question), expected, "{question}"),
            None => program = line,
        }
    }
}
