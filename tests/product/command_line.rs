//! Options, formats and exit codes of `solve`, `check` and `query`.

use std::io::{BufRead, BufReader};

use serde_json::json;

use crate::support::{COINS, Folder, PIGEONS};

#[test]
fn models_print_in_each_format() {
    let folder = Folder::with("p(10). p(9). p(-1). edge(1, f(a)). maybe q.");
    let lines = folder.run("--solve a.l --format lines");
    let mut models: Vec<_> = lines.out.lines().collect();
    assert_eq!((lines.code, models.pop()), (0, Some("SATISFIABLE")));
    models.sort_unstable();
    assert_eq!(models, ["edge(1,f(a)) p(-1) p(9) p(10)", "edge(1,f(a)) p(-1) p(9) p(10) q"]);
    assert_eq!(
        folder.run("solve a.l --format json --show edge/2").json(),
        json!({ "models": [["edge(1,f(a))"]], "count": 1, "result": "satisfiable", "complete": true })
    );
    assert_eq!(folder.run("solve a.l --format json -n 1").json()["complete"], false);
    folder.run("a.l --count --solve").gives(0, "2\n");
    folder.run("solve a.l --count --threads 4").gives(0, "2\n");
    assert!(!folder.path("a.lp").exists());
}

#[test]
fn no_model_exits_with_one_and_points_to_explain() {
    let folder = Folder::with("a. not a.");
    let run = folder.run("solve a.l --format lines");
    run.gives(1, "UNSATISFIABLE\n");
    assert!(run.err.contains("l2asp explain a.l"));
    assert_eq!(
        folder.run("solve a.l --format json").json(),
        json!({ "models": [], "count": 0, "result": "unsatisfiable", "complete": true })
    );
}

#[test]
fn files_standard_input_and_constants_make_one_program() {
    let folder = Folder::with("const n = 1. type t = {1..n}.");
    folder
        .feed(&["solve", "a.l", "-", "-c", "n=2", "--format", "lines"], "p(every t).")
        .gives(0, "p(1) p(2)\nSATISFIABLE\n");
    folder.run("solve a.l -c m=2").refuses("`m`");
    folder.run("solve a.l -c n=two").refuses("whole number");
    Folder::with("pump(1).").run("solve a.l --show pumps").refuses("did you mean `pump`?");
}

#[test]
fn a_time_limit_exits_with_three_and_well_formed_output() {
    let folder = Folder::with(PIGEONS);
    for command in ["solve a.l", "query a.l -q sits(1,1)", "explain a.l"] {
        let run = folder.run(&format!("{command} --format json --time-limit 0.2"));
        assert_eq!((run.code, &run.json()["result"]), (3, &json!("unknown")), "{command}");
    }
    let grounding = Folder::with("type t = {1..900}. maybe p(t X). q(t X, t Y, t Z) if p(X) and p(Y) and p(Z).");
    assert_eq!(grounding.run("solve a.l --time-limit 0.2").code, 3);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::with(COINS);
    let mut child = folder.command(&["solve", "a.l"]).spawn().unwrap();
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut String::new()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn check_reports_as_json_and_obeys_its_switches() {
    let folder = Folder::with("type node = {1}.\np(nod X).");
    let run = folder.run("check a.l --format json");
    let found = &run.json()["diagnostics"][0];
    assert_eq!(run.code, 2);
    assert_eq!(
        json!(["severity", "code", "file", "line", "column", "help"].map(|key| &found[key])),
        json!(["error", "unknown-type", "a.l", 2, 3, "did you mean `node`?"])
    );
    folder.write("a.l", "const n = 1. // spare");
    folder.run("check a.l").gives(0, "");
    folder.run("solve a.l --deny-warnings").refuses("unused-constant");
    assert_eq!(folder.run("check a.l --deny-warnings --allow unused-constant").code, 0);
    folder.run("check a.l --strict").refuses("not-strict");
    folder.run("check a.l --allow syntax").refuses("only warnings");
}

#[test]
fn queries_answer_over_all_models_at_once() {
    let folder = Folder::with(format!("{COINS} heads(2). not heads(3)."));
    let ask = |question: &str| folder.feed(&["query", "a.l", "--format", "json", "-q", question], "");
    assert_eq!(
        ask("heads(C) and C < 4").json(),
        json!({ "result": "always", "answers": [{ "bindings": { "C": "1" }, "holds": "sometimes" }, { "bindings": { "C": "2" }, "holds": "always" }] })
    );
    let verdicts = ["heads(2)", "heads(every coin) or heads(1)", "heads(3)"]
        .map(|question| (ask(question).code, ask(question).json()["result"].clone()));
    assert_eq!(json!(verdicts), json!([[0, "always"], [1, "sometimes"], [1, "never"]]));
    assert_eq!(ask("coin X * X = 49 and Y = X + 1").json()["answers"][0]["bindings"], json!({ "X": "7", "Y": "8" }));
    ask("not heads(C)").refuses("`coin C`");
    ask("head(1)").refuses("did you mean `heads`?");
    assert_eq!(Folder::with("a. not a.").run("query a.l -q a --format json").json()["result"], "no-model");
}

#[test]
fn a_type_may_be_declared_for_questions_alone() {
    let question = "(n X = 2 or X = 3) and n Y * 3 = X * 2";
    let run = Folder::with("type n = {0..1000}.").feed(&["query", "a.l", "-q", question], "");
    assert_eq!((&*run.out, &*run.err), ("always     X = 3, Y = 2\n", ""));
}

#[test]
fn piped_questions_survive_mistakes() {
    let run = Folder::with("a. maybe b.").feed(&["query", "a.l"], "a\n\n// a remark\na and\nb?\n");
    assert_eq!(
        run.out.lines().map(|line| line.split(':').next().unwrap()).collect::<Vec<_>>(),
        ["always", "sometimes"]
    );
    assert!(run.code == 2 && run.err.contains("error[syntax]"));
}

#[test]
fn a_word_that_is_no_file_gets_a_hint() {
    let folder = Folder::with("safe.");
    folder.run("slove a.l").refuses("neither a file nor a command");
    folder.run("explain a.l safe").refuses("put `-q` before it");
    folder.run("query a.l safe").refuses("put `-q` before it");
}

#[test]
fn completions_name_the_commands() {
    assert!(Folder::new().run("completions bash").out.contains("explain"));
}

#[test]
fn statistics_and_verifying_leave_the_output_alone() {
    let folder = Folder::with("type t = {1..4}.\nmaybe p(t X). q if p(every t).");
    let run = folder.run("solve a.l --show q --count --verify --stats");
    run.gives(0, "2\n");
    for part in ["reading", "checking", "grounding", "solving", "5 other atoms", "a.l:2: maybe p(t X)."] {
        assert!(run.err.contains(part), "{part}: {run:?}");
    }
    let check = folder.run("check a.l --stats").err;
    assert!(check.contains("checking") && !check.contains("ground"), "{check}");
}

#[test]
fn facts_and_tables_can_be_changed_for_one_run() {
    let folder = Folder::with(
        r#"table log = "log.csv". input passed(text) = log["Check"]. recalled.
        safe if passed(doors) and not recalled. require not passed(nothing)."#,
    );
    folder.write("log.csv", "Check\nbrakes\n");
    folder.write("new.csv", "Check\ndoors\n");
    folder
        .run("solve a.l --table log=new.csv --without recalled --format lines")
        .gives(0, "passed(doors) safe\nSATISFIABLE\n");
    assert_eq!(folder.run("query a.l -q safe --with passed(doors)").code, 1);
    assert_eq!(folder.run("query a.l -q safe --with passed(doors) --without recalled").code, 0);
    let why = folder.run("explain a.l -q safe --with passed(doors) --without recalled --format json");
    assert_eq!(why.json()["result"], "holds");
    let none = folder.run("solve a.l --with passed(nothing) --table log=new.csv");
    assert!(none.err.contains("`l2asp explain a.l --table log=new.csv --with 'passed(nothing)'`"), "{none:?}");
    folder.run("solve a.l --without signed").refuses("signed");
    folder.run("solve a.l --table logs=new.csv").refuses("logs");
    folder.run("solve a.l --table new.csv").refuses("`=`");
}
