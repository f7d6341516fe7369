//! The programs under `examples/` are tidy, draw no warning, and give the answers that they say.

use l2asp::Source;

use crate::support::{Folder, Run, files_in, project};

/// Runs a command in which `NAME.l` stands for that example.
fn run(command: &str) -> Run {
    let path = |word: &str| project(&format!("examples/{word}")).to_str().unwrap().to_owned();
    let words: Vec<_> =
        command.split(' ').map(|word| if word.ends_with(".l") { path(word) } else { word.into() }).collect();
    let words: Vec<_> = words.iter().map(String::as_str).chain(["--deny-warnings"]).collect();
    Folder::new().feed(&words, "")
}

#[test]
fn examples_have_their_models() {
    for (program, models) in [
        ("safety.l", 1),
        ("hazards.l", 1),
        ("working-time.l", 1),
        ("fault-tree.l", 1),
        ("roster.l", 1),
        ("roster.l -c most_shifts=3", 0),
        ("network.l", 1),
        ("sudoku.l sudoku-partial.l", 1),
        ("sudoku.l sudoku-full.l", 0),
        ("tiling.l", 4),
    ] {
        for grounder in ["l2asp", "clingo"] {
            run(&format!("solve {program} --count --grounder {grounder}"))
                .gives(i32::from(models == 0), &format!("{models}\n"));
        }
    }
}

#[test]
fn examples_pass_their_own_tests() {
    for (program, count) in [("hazards.l", 4), ("working-time.l", 6), ("fault-tree.l", 5)] {
        let run = run(&format!("test {program} --format json"));
        assert_eq!((run.code, run.json()["tests"].as_array().unwrap().len()), (0, count), "{run:?}");
    }
}

#[test]
fn the_safety_case_fails_on_the_control_that_was_changed() {
    let run = run("explain hazards.l -q safe");
    assert!(run.out.contains("Flow sensor alarm") && run.out.contains("controls.csv:3"), "{run:?}");
}

#[test]
fn the_fault_tree_has_six_minimal_cut_sets() {
    let run = run("whatif fault-tree.l -q no_cooling --add failed --count");
    run.gives(0, "6\n");
}

#[test]
fn the_roster_is_drawn_as_nurses_by_days() {
    let run = run("solve roster.l --show works --format table");
    let row = run.out.lines().find(|line| line.contains("senior")).unwrap();
    assert_eq!(row.matches("early").count() + row.matches("late").count(), 4, "{run:?}");
}

#[test]
fn examples_are_formatted() {
    for path in files_in("examples", "l") {
        let source = Source::read(path).unwrap();
        assert_eq!(source.formatted().unwrap().text(), source.text());
    }
}
