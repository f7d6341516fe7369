//! `l2asp test`, and the library's call for it.

use l2asp::{Program, Search};
use quick_xml::events::Event;
use serde_json::json;

use crate::support::{Folder, PIGEONS};

const RELEASE: &str = r#"input tested. input recalled.
tested.
safe if tested and not recalled.
test "as it stands" expect safe.
test "a recall blocks it" with recalled expect not safe.
test "this one is wrong" without tested expect safe.
"#;

/// Each test's failure, or `ok`; and the rules that never fired.
fn outcome(text: &str) -> (Vec<String>, Vec<String>) {
    let mut run = Program::parse(text).unwrap().test(&Search::default()).unwrap();
    let results = run.by_ref().map(|result| result.unwrap().failure().unwrap_or("ok").to_owned()).collect();
    (results, run.unfired().unwrap().iter().map(|rule| rule.text().to_owned()).collect())
}

#[test]
fn a_failure_says_why() {
    let run = Folder::with(RELEASE).run("test a.l");
    let start = "ok      as it stands\nok      a recall blocks it\nFAILED  this one is wrong  [a.l:6]\n";
    assert!(run.code == 1 && run.out.starts_with(start) && run.out.contains("✗ tested"), "{run:?}");
    assert!(run.out.ends_with("\n3 tests: 2 passed, 1 failed. Every rule fired.\n"), "{run:?}");
}

#[test]
fn passing_tests_exit_with_zero() {
    let passing = RELEASE.replace("without tested expect safe", "without tested expect not safe");
    assert_eq!(Folder::with(passing).run("test a.l").code, 0);
    Folder::with("a. b if a.")
        .run("test a.l")
        .gives(0, "The program has no `test` statement, so nothing was tested.\n");
    assert_eq!(Folder::with("a.").run("test a.l --format json").json()["tests"], json!([]));
}

#[test]
fn json_has_each_test_and_the_reasons() {
    let found = Folder::with(format!("{RELEASE}idle if recalled and safe.")).run("test a.l --format json").json();
    assert_eq!(found["tests"][0], json!({ "name": "as it stands", "file": "a.l", "line": 4, "passed": true }));
    assert_eq!(
        (&found["tests"][2]["passed"], &found["tests"][2]["explanation"]["result"]),
        (&json!(false), &json!("fails"))
    );
    assert_eq!(
        found["unfired"],
        json!([{ "text": "idle if recalled and safe.", "file": "a.l", "line": 7, "column": 1 }])
    );
}

/// The names of the elements, from a reader that refuses ill-formed XML.
fn elements(xml: &str) -> Vec<String> {
    let (mut reader, mut names) = (quick_xml::Reader::from_str(xml), Vec::new());
    loop {
        match reader.read_event().unwrap() {
            Event::Start(element) | Event::Empty(element) => {
                assert!(element.attributes().all(|attribute| attribute.is_ok()));
                names.extend(element.split(' ').next().map(str::to_owned));
            }
            Event::Eof => return names,
            _ => {}
        }
    }
}

#[test]
fn junit_keeps_users_text_as_text() {
    let text =
        r#"input seen(text). test "<b a=\"1\"> & \u0001" expect seen("</failure><x>"). test "fine" expect 1 < 2."#;
    let run = Folder::with(text).run("test a.l --format junit");
    assert_eq!(elements(&run.out), ["testsuites", "testsuite", "testcase", "failure", "testcase"]);
    assert!(run.code == 1 && run.out.contains("tests=\"2\" failures=\"1\"") && !run.out.contains('\u{1}'), "{run:?}");
}

#[test]
fn a_sentence_must_hold_in_every_model_and_there_must_be_one() {
    let text = r#"input shut. maybe a. b if a. require not shut.
        test "1" expect a or not b. test "2" expect b. test "3" with shut expect not b.
        test "4" with shut expect no model. test "5" expect no model."#;
    let results = outcome(text).0;
    assert_eq!(
        results[..4],
        ["ok", "expected `b`, but it fails in some models", "expected `not b`, but there is no model", "ok"]
    );
    assert!(results[4].starts_with("expected no model, but there is one"));
}

#[test]
fn tests_speak_of_the_best_models() {
    let text = r#"type t = {1..3}. input banned(t). maybe on(t X) if not banned(X). |{on(t X)}| >= 1.
        minimize sum{X where on(t X)}. dear if on(3).
        test "1" expect on(1) and not on(2). test "2" with banned(1) expect on(2). test "3" expect on(2)."#;
    let (results, unfired) = outcome(text);
    assert_eq!(results, ["ok", "ok", "expected `on(2)`, but it does not hold"]);
    assert_eq!(unfired, ["dear if on(3)."]);
}

#[test]
fn one_test_leaves_the_next_alone() {
    let text = r#"type t = {1..2}. p(every t). q if p(1).
        test "1" with p(3) without p(1) expect p(3) and p(2) and not q. test "2" expect q and not p(3)."#;
    assert_eq!(outcome(text), (vec!["ok".to_owned(); 2], Vec::new()));
}

#[test]
fn rules_that_share_a_line_or_a_head_are_told_apart() {
    let text = "input a. input b. c if a. c if\n  b. maybe d. e if d. f if d and not e. test \"1\" with a expect c.";
    assert_eq!(outcome(text).1, ["c if b.", "f if d and not e."]);
}

#[test]
fn the_rules_behind_an_expected_clash_have_fired() {
    let text = r#"input open. input late. blocked if open. require late if blocked. require open if late.
        test "1" with open expect no model."#;
    assert_eq!(outcome(text), (vec!["ok".to_owned()], vec!["require open if late.".to_owned()]));
}

#[test]
fn a_stopped_run_does_not_pass() {
    let folder = Folder::with(format!("{PIGEONS} test \"hard\" expect no model. test \"later\" expect no model."));
    let run = folder.run("test a.l --time-limit 0.3 --format json");
    assert_eq!((run.code, run.json()), (3, json!({ "tests": [], "complete": false })));
    assert!(elements(&folder.run("test a.l --time-limit 0.3 --format junit").out).contains(&"error".to_owned()));
}

#[test]
fn a_fault_in_one_test_names_it() {
    let text = r#"input n(integer). big if n(X) and X * X > 5. test "small" with n(3) expect big.
        test "huge" with n(2000000000) expect big."#;
    let run = Folder::with(text).run("test a.l");
    assert!(
        run.code == 2 && run.err.contains("overflow") && (run.err.contains("huge") || run.out.is_empty()),
        "{run:?}"
    );
}
