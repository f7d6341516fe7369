//! Whatever is printed reads back as the same value.

use l2asp::{Options, Program, Search, Source, Value};

const DECLARATIONS: &str = "const limit = 6. const f = 7. type pump = {1}. input p(text). input n(integer).
    q(f(X), N) if p(X) and n(N).";

const NAMES: [&str; 24] = [
    "limit",
    "f",
    "pump",
    "text",
    "p",
    "if",
    "some",
    "where",
    "sum",
    "days",
    "const",
    "",
    " a",
    "A",
    "12",
    "-1",
    "f(a)",
    "2026-03-01",
    "a\"b\\",
    "\n\u{303}",
    "e\u{301}",
    "\0\u{1b}\u{202e}",
    "\u{feff}",
    "// */",
];

/// Each atom's text, and its arguments.
fn only_model(text: &str, options: &Options) -> Vec<(String, Vec<Value>)> {
    let program = Program::new([Source::new("a.l", text)], options).unwrap();
    let model = program.solve(&Search::default()).unwrap().next().unwrap().unwrap();
    model.atoms().map(|atom| (atom.to_string(), atom.arguments().to_vec())).collect()
}

#[test]
fn a_printed_model_states_the_same_atoms() {
    let numbers = Options::default().fact("n", [Value::from(-i32::MAX)]);
    let options = NAMES.iter().fold(numbers, |options, name| options.fact("p", [Value::name(name)]));
    let printed = only_model(DECLARATIONS, &options);
    assert_eq!(printed.len(), 1 + 2 * NAMES.len());

    let facts: String = printed.iter().map(|(text, _)| format!("{text}.\n")).collect();
    assert_eq!(only_model(&format!("{DECLARATIONS}\n{facts}"), &Options::default()), printed);
    let added = printed.iter().fold(Options::default(), |options, (text, _)| options.with(text));
    assert_eq!(only_model(DECLARATIONS, &added), printed);
}

#[test]
fn a_name_is_quoted_only_where_its_program_has_the_constant() {
    let text = |program: &str| only_model(program, &Options::default()).remove(0).0;
    assert_eq!(text(r#"p("limit", "other")."#), "p(limit,other)");
    assert_eq!(text(r#"const limit = 6. p("limit", "other", limit)."#), r#"p("limit",other,6)"#);
}
