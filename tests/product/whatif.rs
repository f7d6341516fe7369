//! `l2asp whatif`, and the library's call for it.

use l2asp::{ErrorKind, Monitor, Program, Search, WhatIf};
use serde_json::json;

use crate::support::{Folder, PIGEONS, Run};

const RELEASE: &str = "type check = {brakes, doors}.
    safe if passed(every check) and (signed or waived) and not recalled.
    passed(brakes). recalled.";

const SENSORS: &str = "type sensor = {s1, s2, s3}. type part = sensor + {power}. input fails(part).
    blind if |{fails(sensor S)}| >= 2 or fails(power).";

/// It has 2^n answers of n changes.
fn either_of_two(n: u32) -> String {
    format!("type hazard = {{1..{n}}}. safe if met(every hazard). met(hazard H) if fenced(H) or guarded(H).")
}

fn whatif(text: &str, goal: &str, options: &str) -> Run {
    let arguments = ["whatif", "a.l", "-q", goal].into_iter().chain(options.split_whitespace());
    Folder::with(text).feed(&arguments.collect::<Vec<_>>(), "")
}

fn answers(text: &str, request: WhatIf) -> Vec<String> {
    let stream = Program::parse(text).unwrap().whatif(&request, &Search::default()).unwrap();
    stream.map(|set| set.unwrap().to_string()).collect()
}

fn goal(sentence: &str) -> WhatIf {
    WhatIf::default().goal(sentence)
}

#[test]
fn text_lists_the_answers_by_size() {
    let run = whatif(SENSORS, "blind", "");
    run.gives(
        0,
        "`blind` holds after any one of these:\n\n1 change:\n  add fails(power)\n\n2 changes:\n  add fails(s1), fails(s2)\n  \
         add fails(s1), fails(s3)\n  add fails(s2), fails(s3)\n\n4 answers (1 of size 1, 3 of size 2), and there is no other.\n",
    );
    assert_eq!(run.err, "");
}

#[test]
fn json_and_csv_tell_additions_from_withdrawals() {
    let changes = ["signed", "waived"].map(|atom| json!({ "add": ["passed(doors)", atom], "remove": ["recalled"] }));
    assert_eq!(
        whatif(RELEASE, "safe", "--format json").json(),
        json!({ "changes": changes, "count": 2, "complete": true })
    );
    whatif("ok if link(a, b) and not down. down.", "ok", "--format csv")
        .gives(0, "answer,size,change,atom\n1,2,add,\"link(a,b)\"\n1,2,remove,down\n");
    let quoted = whatif(r#"ok if seen("Å \"x\"")."#, "ok", "--format json");
    assert_eq!(quoted.json()["changes"][0]["add"][0], r#"seen("Å \"x\"")"#);
    assert!(whatif(r#"ok if seen("Å")."#, "ok", "--format csv").out.starts_with("\u{feff}answer,"));
}

#[test]
fn the_count_stands_alone() {
    for options in ["--count", "--count --format json", "--count --format csv"] {
        let run = whatif(RELEASE, "safe", options);
        assert_eq!((run.code, &*run.out, &*run.err), (0, "2\n", ""));
    }
    whatif(&either_of_two(100), "safe", "--count").gives(0, &format!("{}\n", 1_u128 << 100));
    whatif(&either_of_two(100), "safe", "--count -n 7").gives(0, "7\n");
    whatif(&either_of_two(200), "safe", "--count").gives(3, &format!("{}\n", u128::MAX));
}

#[test]
fn the_one_answer_is_empty_where_nothing_needs_to_change() {
    whatif(RELEASE, "not safe", "").gives(0, "`not safe` holds as things stand, so nothing needs to change.\n");
    let expected = json!({ "changes": [{ "add": [], "remove": [] }], "count": 1, "complete": true });
    assert_eq!(whatif(RELEASE, "not safe", "--format json").json(), expected);
    whatif(RELEASE, "not safe", "--format csv").gives(0, "answer,size,change,atom\n1,0,none,\n");
}

#[test]
fn no_way_is_a_no() {
    let run = whatif(RELEASE, "safe", "--add passed");
    run.gives(1, "No way: no set of changes lets `safe` hold (1 possible change).\n");
    assert!(run.err.contains("--add signed"), "{}", run.err);
    let run = whatif(RELEASE, "safe", "--max-size 2 --format json");
    assert_eq!((run.code, run.json()), (1, json!({ "changes": [], "count": 0, "complete": true, "max_size": 2 })));
}

#[test]
fn a_shortened_list_says_so() {
    assert!(whatif(SENSORS, "blind", "-n 2").out.ends_with("the list is incomplete, and there may be more.\n"));
    assert!(whatif(SENSORS, "blind", "--max-size 1").out.ends_with("there is no other of at most 1 change.\n"));
    let run = whatif(SENSORS, "blind", "-n 1 --format json");
    assert_eq!((run.code, &run.json()["complete"]), (0, &json!(false)));
}

#[test]
fn a_stopped_run_keeps_what_it_found_and_stays_well_formed() {
    let hard = PIGEONS.replace("P > 0", "P > 0 and not excused") + "excused if a and b.";
    let run = Folder::with(&hard).run("whatif a.l --time-limit 0.3 --format json");
    assert_eq!((run.code, &run.json()["complete"]), (3, &json!(false)));
    assert!(Folder::with(&hard).run("whatif a.l --time-limit 0.3").out.contains("incomplete"));
    let run = whatif(&either_of_two(60), "safe", "--time-limit 0.5 --format json");
    let found = run.json();
    assert_eq!((run.code, &found["complete"]), (3, &json!(false)));
    assert_eq!(found["count"], found["changes"].as_array().unwrap().len());
}

#[test]
fn without_a_goal_any_model_will_do() {
    let text = "input open. input waived. open. require waived if open.";
    assert_eq!(answers(text, WhatIf::default()), ["add waived", "remove open"]);
    assert!(Folder::with(text).run("whatif a.l").out.starts_with("The program has a model after any one of these:"));
}

#[test]
fn with_choices_the_goal_only_can_hold() {
    let text = "input ready. maybe go if ready. minimize |{go}|.";
    assert!(whatif(text, "go", "").out.starts_with("`go` can hold after"));
    assert_eq!(whatif(text, "go", "--format json").json()["choices"], true);
}

#[test]
fn the_search_starts_from_the_facts_on_the_command_line() {
    let run = whatif(RELEASE, "safe", "--with signed --without recalled --format json");
    assert_eq!(run.json()["changes"], json!([{ "add": ["passed(doors)"], "remove": [] }]));
}

#[test]
fn an_answer_is_minimal_where_more_facts_undo_the_goal() {
    // Without `a` or without `b`, the third change is not enough either, but it is alone.
    let text = "ok if (c and not a and not b) or (a and b and c) or (a and b and d).";
    assert_eq!(answers(text, goal("ok")), ["add c", "add a, b, d"]);
}

#[test]
fn each_fact_of_a_statement_can_be_withdrawn_alone() {
    let text = "type t = {1..2}. tested(every t). signed and sealed. signed. safe if tested(every t) and signed.";
    assert_eq!(answers(text, goal("not safe")), ["remove signed", "remove tested(1)", "remove tested(2)"]);
}

#[test]
fn a_derived_predicate_changes_only_where_it_is_named() {
    let text = "safe if checked. checked if tested. checked. tested.";
    assert_eq!(answers(text, goal("not safe")), [""; 0]);
    assert_eq!(answers(text, goal("not safe").may_remove("checked").may_remove("tested")), ["remove checked, tested"]);
}

#[test]
fn additions_stay_within_the_types_of_an_input() {
    let text = "type small = {1..2}. type large = {1..1000000000}. input on(small). input mark(large).
        lit if on(large X) and X > 1. lit if mark(77).";
    assert_eq!(answers(text, goal("lit")), ["add mark(77)", "add on(2)"]);
}

#[test]
fn additions_that_cannot_be_listed_are_left_out_or_refused() {
    let text = "input load(integer). input fixed. load(9). ok if fixed or sum{N where load(N)} < 5.";
    let run = whatif(text, "ok", "--format json");
    assert_eq!((&run.json()["count"], &run.json()["unlisted"]), (&json!(2), &json!(["load/1"])));
    assert!(run.err.contains("`load/1` are left out"), "{}", run.err);
    assert!(whatif(text, "ok", "").out.ends_with("Additions to `load/1` were not tried.\n"));
    whatif(text, "ok", "--add load").refuses("cannot be listed");
}

#[test]
fn any_value_of_a_free_variable_will_do() {
    assert_eq!(answers(SENSORS, goal("fails(sensor S) and S != s2")), ["add fails(s1)", "add fails(s3)"]);
    assert_eq!(answers(SENSORS, goal("fails(P) and P < s1")), ["add fails(power)"]);
    whatif(RELEASE, "passed(C)", "").refuses("`C` has no type");
    whatif(RELEASE, "|{passed(C)}| > 1", "").refuses("`C` has no type");
}

#[test]
fn slips_are_refused() {
    whatif(RELEASE, "saef", "").refuses("did you mean `safe`");
    whatif(RELEASE, "safe", "--add pased").refuses("did you mean `passed`");
    whatif(RELEASE, "safe", "--remove passed/2").refuses("passed/1");
    whatif(RELEASE, "safe and", "--format json").refuses("<question>");
    Folder::with(RELEASE).run("whatif a.l safe").refuses("put `-q` before it");
}

#[test]
fn the_engine_need_not_count_its_way_to_a_large_answer() {
    let program = Program::parse(&(either_of_two(150) + "left or right if safe. not left.")).unwrap();
    let stream = program.whatif(&goal("right"), &Search::default().models(3)).unwrap();
    assert_eq!(stream.map(|set| set.unwrap().len()).collect::<Vec<_>>(), [150; 3]);
}

#[test]
fn an_endless_stream_can_be_dropped_or_cancelled() {
    let (program, monitor) = (Program::parse(&either_of_two(60)).unwrap(), Monitor::default());
    let start = || program.whatif(&goal("safe"), &Search::default().monitor(&monitor)).unwrap();
    assert_eq!(start().next().unwrap().unwrap().added().count(), 60);
    let mut stream = start();
    monitor.cancel();
    assert_eq!(stream.find_map(Result::err).unwrap().kind(), ErrorKind::Cancelled);
    assert!(stream.next().is_none() && !stream.is_complete());
}
