//! The programs under `examples/` are tidy, draw no warning, and have the models that they say.

use l2asp::{Options, Program, Search, Source};

use crate::support::{files_in, project};

fn count(names: &[&str], options: Options) -> usize {
    let sources = names.iter().map(|name| Source::read(project(&format!("examples/{name}.l"))).unwrap());
    Program::new(sources, &options.deny_warnings(true))
        .unwrap()
        .solve(&Search::default())
        .unwrap()
        .map(Result::unwrap)
        .count()
}

#[test]
fn examples_have_their_models() {
    let plain = Options::default;
    assert_eq!(count(&["safety"], plain()), 1);
    assert_eq!(count(&["roster"], plain()), 3);
    assert_eq!(count(&["roster"], plain().constant("most_shifts", 1)), 0);
    assert_eq!(count(&["network"], plain()), 1);
    assert_eq!(count(&["sudoku", "sudoku-partial"], plain()), 1);
    assert_eq!(count(&["sudoku", "sudoku-full"], plain()), 0);
    assert_eq!(count(&["tiling"], plain()), 4);
}

#[test]
fn examples_are_formatted() {
    for path in files_in("examples", "l") {
        let source = Source::read(path).unwrap();
        assert_eq!(source.formatted().unwrap().text(), source.text());
    }
}
