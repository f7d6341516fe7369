//! A renaming never changes what a program means.

use super::client::Client;
use super::one_file::CASE;

#[test]
fn a_name_is_renamed_unless_it_would_clash() {
    let text = CASE.to_owned() + "ok if and.";
    let mut client = Client::editing(&text);
    assert_eq!(client.rename("a.l", "broken", "failed").unwrap()["a.l"], text.replace("broken", "failed"));
    for (around, name, reason) in [
        ("broken", "works", "in use"),
        ("n =", "spare", "in use"),
        ("broken", "not", "keyword"),
        ("P)", "q", "uppercase"),
        ("ok if", "fine", "line 7"),
        ("spare", "extra", "line 7"),
    ] {
        client.refuses_renaming("a.l", around, name, reason);
    }
}

#[test]
fn a_name_keeps_its_place_where_spelling_gives_the_order() {
    let text = "type grade = {b, d, f}. type room = {c, hall}. got(d). at(hall).\npass if got(grade G) and G < f.";
    let mut client = Client::editing(text);
    client.refuses_renaming("a.l", "d,", "g", "a.l:2 orders names by their spelling");
    client.refuses_renaming("a.l", "f}", "a", "spelling");
    assert!(client.rename("a.l", "d,", "e").unwrap()["a.l"].contains("got(e)"));
    assert!(client.rename("a.l", "hall", "attic").unwrap()["a.l"].contains("at(attic)"));
}

#[test]
fn files_that_may_be_run_together_are_not_torn_apart() {
    let rules = "type pump = {a, b}.\nok if not broken(a).\nlate if due(pump P) and P > a.";
    let mut client = Client::with(&[("rules.l", rules), ("cases/one.l", "broken(a). due(b). failed(b).")]);
    client.open("rules.l");
    for (around, new) in [("broken", "down"), ("b}", "c")] {
        client.refuses_renaming("rules.l", around, new, "one.l:1 may be run together");
    }
    assert_eq!(client.rename("rules.l", "late", "overdue").unwrap().len(), 1);
    client.open("cases/one.l");
    client.refuses_renaming("cases/one.l", "broken", "down", "rules.l:2 may be run together");
    client.retype("cases/one.l", "due(c). failed(b).");
    // It would be read by the rules, or sort otherwise in them.
    client.refuses_renaming("cases/one.l", "failed", "broken", "rules.l:2");
    client.refuses_renaming("cases/one.l", "c)", "d", "rules.l:3");
}

#[test]
fn a_program_of_its_own_is_left_alone_and_named() {
    let files = [("a.l", "worn. ok if not worn."), ("b.l", "wet. worn if wet."), ("c.l", "worn(1).")];
    let mut client = Client::with(&files);
    client.open("a.l");
    assert_eq!(client.rename("a.l", "worn", "old").unwrap().into_keys().collect::<Vec<_>>(), ["a.l"]);
    assert!(client.receive()["params"]["message"].as_str().unwrap().contains("left as it is in b.l:1, which"));
    client.open("b.l");
    client.refuses_renaming("a.l", "worn", "old", "b.l:1 may be run together");
}
