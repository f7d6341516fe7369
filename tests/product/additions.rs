//! Corners of the additions that the fixtures and the random programs do not reach.

use l2asp::{Options, Program, Search, Source, Value};

use crate::support::{Folder, models};

fn checked(text: &str, options: Options) -> Result<Program, String> {
    Program::new([Source::new("a.l", text)], &options).map_err(|error| error.diagnostics()[0].code().to_owned())
}

fn only_model(program: Result<Program, String>) -> String {
    program.unwrap().solve(&Search::default()).unwrap().next().unwrap().unwrap().to_string()
}

#[test]
fn a_keyword_is_a_name_wherever_it_was_one() {
    let text = "require. require(a) if require. require (b, c). minimize (1) and input. table, test if input.
        include or include. describe(for). type where = {days}. sum(where X) if max(some where). max(days).";
    let model =
        "describe(for) include input max(days) minimize(1) require require(a) require(b,c) sum(days) table test";
    assert_eq!(models(text), [model]);
}

#[test]
fn parentheses_after_a_keyword_may_hold_its_sentence() {
    assert_eq!(models("maybe a. maybe b. require (a or b) and not (a and b)."), ["a", "b"]);
    assert_eq!(models("type t = {1..2}. maybe p(t X). require (p(X)) for every t X."), ["p(1) p(2)"]);
    assert_eq!(models("maybe a. maximize (|{a}|)."), ["a"]);
}

#[test]
fn each_link_of_a_chain_has_its_own_quantifier() {
    assert_eq!(models("type t = {1, 3}. a if 1 < some t < 3. b if 1 < some t X < 3. c if not 1 < 2 < 2."), ["a c"]);
}

#[test]
fn a_total_may_stand_in_a_total() {
    let text = "type g = {a, b}. type i = {1..2}. in(a, 1). in(a, 2). in(b, 1).
        most(max{|{in(G, i I)}| where in(g G, some i)}). all(sum{2 * |{in(G, i I)}| where g G = G}).";
    assert_eq!(models(text), ["all(6) in(a,1) in(a,2) in(b,1) most(2)"]);
}

#[test]
fn a_sum_on_a_loop_is_judged_by_the_facts_of_an_input() {
    let text = "type firm = {a, b, c}. input owns(firm, firm, integer). owns(a, b, 60). owns(a, c, 30). owns(b, c, 30).
        held(a). held(firm F) if sum{Share where held(Owner) and owns(Owner, F, Share)} > 50.";
    assert!(models(text)[0].starts_with("held(a) held(b) held(c)"));
    assert_eq!(checked(text, Options::default().with("owns(c, b, -20)")).unwrap_err(), "loop-through-total");
}

#[test]
fn overflow_is_judged_by_the_values_that_reach_a_term() {
    let text = "input size(integer). area(S * S) if size(S).";
    Folder::with(text).run("solve a.l --with size(3) --format lines").gives(0, "area(9) size(3)\nSATISFIABLE\n");
    let run = Folder::with(text).run("solve a.l --with size(50000)");
    assert!(run.code == 2 && run.err.contains("error[overflow]"), "{run:?}");
}

#[test]
fn facts_are_added_and_withdrawn() {
    let text = "type t = {1..3}. p(every t) and q. input r(t). r(t X). s(text N) if named(N).";
    let options = Options::default().without("p(2)").without("r(1)").fact("named", [Value::name("a\"). b(\"")]);
    let quoted = r#""a\"). b(\"""#;
    assert_eq!(only_model(checked(text, options)), format!("named({quoted}) p(1) p(3) q r(2) r(3) s({quoted})"));
    for (options, code) in [
        (Options::default().without("p(4)"), "not-a-fact"),
        (Options::default().with("r(4)"), "outside-type"),
        (Options::default().with("r(X)"), "misplaced-variable"),
        (Options::default().with("q and q"), "bad-option"),
        (Options::default().fact("r", []), "unknown-predicate"),
        (Options::default().fact("p", [Value::Integer(i32::MIN)]), "number-too-large"),
    ] {
        assert_eq!(checked(text, options).unwrap_err(), code);
    }
}

#[test]
fn an_atom_that_goes_with_an_undefined_term_is_not_taken_for_a_fact() {
    let text = "type t = {0..1}. p(1 / t X) and q(X).";
    assert_eq!(models(text), ["p(1) q(1)"]);
    assert_eq!(checked(&format!("input q(t). {text}"), Options::default()).unwrap_err(), "derived-input");
}

#[test]
fn a_test_that_other_facts_outdate_stops_no_solving() {
    let text = "tested. test \"needs it\" without tested expect not tested.";
    assert_eq!(only_model(checked(text, Options::default().without("tested"))), "");
    assert_eq!(checked("maybe a. test \"t\" without a expect a.", Options::default()).unwrap_err(), "not-a-fact");
}

#[test]
fn nesting_without_brackets_is_limited_too() {
    let conditions = "a if ".to_owned() + &"1 < some t X where ".repeat(10_000) + "b.";
    let chains = "a if ".to_owned() + &"0 < |{b where ".repeat(40) + "c" + &"}| < 2".repeat(40) + ".";
    let shifts = "a if date D".to_owned() + &" + 1 day".repeat(10_000) + " = D.";
    for text in [conditions, chains, shifts] {
        assert_eq!(checked(&text, Options::default()).unwrap_err(), "too-deep");
    }
}
