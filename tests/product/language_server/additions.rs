//! Each feature, on the statements that go beyond the 2016 draft.

use serde_json::json;

use super::client::{Client, field, range};

const ROSTER: &str = r#"type nurse = {ann, "Bo Li"}.
type day = {"2026-03-01".."2026-03-03"}.
type grade = {junior < senior < lead}.
// How long each may work.
input limit(nurse, integer).
input rank(nurse, grade).
limit("ann", 16). limit("Bo Li", 8). rank(ann, lead). rank("Bo Li", junior).
maybe works(nurse N, day D).
load(nurse N, sum{8 where works(N, day D)}).
|{works(nurse N, D)}| = 1 for every day D.
require 8 * |{works(N, day D)}| <= Most if limit(N, Most).
covered(day D) if works(some nurse N where rank(N, G) and G >= senior, D).
minimize max{Most where limit(N, Most) and works(N, day D) else 0}.
test "ann can rest" with limit(ann, 24) without limit(ann, 16) expect covered(some day).
describe works(nurse Who, day D) as "{Who} is on duty on {D}, Who else?" if rank(Who, G).
"#;

#[test]
fn the_outline_has_inputs_and_tests() {
    let mut client = Client::editing(ROSTER);
    assert!(!field(&client.diagnostics("a.l"), "severity").as_array().unwrap().contains(&json!(1)));
    assert_eq!(
        field(&client.ask("documentSymbol", "a.l", (0, 0), json!({})), "name"),
        json!(["nurse", "day", "grade", "limit/2", "rank/2", "works/2", "load/2", "covered/1", "ann can rest"])
    );
}

#[test]
fn hover_says_what_a_total_runs_over() {
    let mut client = Client::editing(&(ROSTER.to_owned() + "0 <= |{works(nurse A, day B)}| <= 9."));
    for (around, words) in [
        ("sum{", "This sum runs over day D, separately for each nurse N."),
        ("|{works(nurse N, D)", "This count runs over nurse N, separately for each day D."),
        ("8 * |{^works", "This count runs over day D, separately for each nurse N."),
        ("max{", "This max runs over integer Most, nurse N and day D, once for all."),
        ("0 <= ^|", "This count runs over nurse A and day B, once for all."),
    ] {
        let hover = client.hover("a.l", around);
        assert!(hover.ends_with(words), "{around}: {hover}");
    }
}

#[test]
fn hover_knows_the_new_declarations() {
    let mut client = Client::editing(ROSTER);
    for (around, words) in [
        ("grade)", "type grade = {junior < senior < lead}. // 3 members"),
        ("limit(N", "input limit(nurse, integer). // 2 facts\n```\nHow long each may work."),
        ("Bo Li\", 8", "\"Bo Li\" // a member of nurse"),
        ("G >=", "grade G // {junior < senior < lead}"),
        ("integer", "cannot be listed"),
        ("maybe ^works", "works(Who, D): {Who} is on duty"),
        ("{^Who}", "nurse Who"),
    ] {
        let hover = client.hover("a.l", around);
        assert!(hover.contains(words), "{around}: {hover}");
    }
}

#[test]
fn names_are_followed_through_every_statement() {
    let mut client = Client::editing(ROSTER);
    let lines = |numbers: &[u32]| numbers.iter().map(|line| format!("a.l:{line}")).collect::<Vec<_>>();
    assert_eq!(client.places("references", "a.l", "\"ann\""), lines(&[1, 7, 7, 14, 14]));
    assert_eq!(client.places("references", "a.l", "limit"), lines(&[5, 7, 7, 11, 13, 14, 14]));
    assert_eq!(client.places("definition", "a.l", "without ^limit"), lines(&[5]));
    assert_eq!(client.ask_at("definition", "a.l", "<= ^Most", json!({}))[0]["range"], range(10, 52, 56));
    assert_eq!(client.ask_at("definition", "a.l", "N, ^D)}| =", json!({}))[0]["range"], range(9, 40, 41));
}

#[test]
fn both_spellings_of_a_name_are_renamed() {
    let mut client = Client::editing(ROSTER);
    let mut renamed = |around, new| client.rename("a.l", around, new).unwrap()["a.l"].replace("\"ann can", "\"she can");
    let roster = ROSTER.replace("\"ann can", "\"she can");
    assert_eq!(renamed("ann", "eve"), roster.replace("ann", "eve"));
    assert_eq!(renamed("ann", r#""Å \"x\"""#), roster.replace("\"ann\"", "ann").replace("ann", r#""Å \"x\"""#));
    assert_eq!(renamed("Bo Li", "bo"), roster.replace("\"Bo Li\"", "bo"));
    assert_eq!(renamed("Bo Li", "Bo Wu"), roster.replace("Bo Li", "Bo Wu"));
    // Its type gives its order.
    assert_eq!(renamed("senior", "able"), roster.replace("senior", "able"));
    for (around, new, reason) in [
        ("ann", "\"Bo Li\"", "in use"),
        ("ann", "HAZ-1", "double quotes"),
        ("2026-03-01", "\"2026-02-01\"", "is a date"),
        ("ann", "\"2026-02-01\"", "is a date"),
        ("integer", "whole", "not declared"),
        ("grade", "integer", "in use"),
        ("works", "\"works\"", "one word"),
    ] {
        client.refuses_renaming("a.l", around, new, reason);
    }
}

#[test]
fn a_variable_is_renamed_where_it_is_known() {
    let mut client = Client::editing(ROSTER);
    let mut renamed = |around, new| client.rename("a.l", around, new).unwrap()["a.l"].clone();
    assert!(
        renamed("{^Who}", "N")
            .ends_with("works(nurse N, day D) as \"{N} is on duty on {D}, Who else?\" if rank(N, G).\n")
    );
    assert_eq!(renamed("<= ^Most", "M"), ROSTER.replacen("Most", "M", 2));
    assert!(renamed("every day ^D", "E").contains("|{works(nurse N, E)}| = 1 for every day E."));
    client.refuses_renaming("a.l", "sum{8 where works(N, day ^D", "N", "change what the program means");
    client.retype("a.l", "type t = {1}. p(1). ok if |{p(t X)}| = |{p(t X)}|.");
    assert!(client.rename("a.l", "X", "Y").unwrap()["a.l"].ends_with("|{p(t Y)}| = |{p(t X)}|."));
}

#[test]
fn a_keyword_is_not_a_name_spelt_like_it() {
    let text = "type t = {1}. sum(1). test. require test. require sum{X where sum(t X)} > 0.";
    let mut client = Client::editing(text);
    assert_eq!(client.rename("a.l", "sum", "p").unwrap()["a.l"], text.replace("sum(", "p("));
    let tokens = client.ask("semanticTokens/full", "a.l", (0, 0), json!({}))["data"].take();
    let classes: Vec<_> = tokens.as_array().unwrap().chunks(5).map(|token| token[3].clone()).collect();
    assert_eq!(json!(classes), json!([5, 1, 6, 0, 6, 0, 5, 0, 5, 5, 3, 5, 0, 1, 3, 6]));
}

#[test]
fn the_order_of_names_in_a_total_or_a_test_is_kept() {
    for rest in ["first(min{X where p(X)}).", "test \"t\" expect p(some text X where p(X) and X < m)."] {
        let mut client = Client::editing(&format!("input p(text). p(b). p(m).\n{rest}"));
        client.refuses_renaming("a.l", "b)", "z", "a.l:2 orders names");
        assert!(client.rename("a.l", "b)", "c").is_ok());
    }
}

#[test]
fn completion_knows_the_new_statements() {
    let mut client = Client::editing(ROSTER);
    assert_eq!(client.offers("a.l", "rank(nurse, ^grade"), ["date", "day", "grade", "integer", "nurse", "text"]);
    assert_eq!(client.offers("a.l", "on {^D}"), ["D", "G", "Who"]);
    assert_eq!(client.offers("a.l", "is on^ duty"), [""; 0]);
    for (around, word) in [
        ("^minimize", "require"),
        ("minimize ^max", "sum"),
        ("expect ^", "no model"),
        ("rest\" ^with", "without"),
        ("limit(\"^ann", "\"Bo Li\""),
        ("rank(^ann", "\"Bo Li\""),
    ] {
        assert!(client.offers("a.l", around).contains(&word.to_owned()), "{around}");
    }
}

#[test]
fn a_fix_spells_a_name_as_it_must_stand() {
    let mut client = Client::editing(&ROSTER.replace("limit(\"Bo Li\"", "limit(\"Bo Lii\""));
    let fixes = client.ask("codeAction", "a.l", (0, 0), json!({ "range": range(6, 0, 99) }));
    assert_eq!(client.applied(&fixes[0]["edit"])["a.l"], ROSTER);
}
