//! Tables for spreadsheets and for people, and what a terminal is shown.

use serde_json::json;

use crate::support::{COINS, Folder, PIGEONS};

const ROSTER: &str = "type nurse = {ann, bob, cy}. type day = {1..3}. type shift = {early, late}.
    maybe works(nurse N, day D, shift S). wanted(ann, 1, early). wanted(ann, 2, late). wanted(bob, 3, late).
    works(nurse N, day D, shift S) if wanted(N, D, S). not works(nurse N, day D, shift S) if not wanted(N, D, S).";

#[test]
fn csv_has_a_row_for_each_atom() {
    Folder::with(ROSTER)
        .run("solve a.l --show works --format csv")
        .gives(0, "model,predicate,nurse,day,shift\n1,works,ann,1,early\n1,works,ann,2,late\n1,works,bob,3,late\n");
    Folder::with("a. p(-3, f(1, b)). q(2).")
        .run("solve a.l --format csv")
        .gives(0, "model,predicate,arg1,arg2\n1,a,,\n1,p,-3,\"f(1,b)\"\n1,q,2,\n");
    Folder::with("type model = {1}. p(model X, model Y). not p(1, 1).")
        .run("solve a.l --format csv")
        .gives(1, "model,predicate,model 2,model 3\n");
}

#[test]
fn csv_has_a_row_for_each_answer() {
    let folder = Folder::with("p(1). maybe p(2).");
    folder.run("query a.l -q p(ID) --format csv").gives(0, "\"ID\",holds\n1,always\n2,sometimes\n");
    folder.run("query a.l -q p(2) --format csv").gives(1, "holds\nsometimes\n");
    folder.feed(&["query", "a.l", "-q", "p(X) and X > 2", "--format", "csv"], "").gives(1, "X,holds\n");
    folder.run("query a.l --format csv").refuses("one question");
}

#[test]
fn a_table_is_a_grid_where_one_fits() {
    let grid = "Model 1:

works(nurse, day, shift)
nurse \\ day  1      2     3
-----------  -----  ----  ----
ann          early  late  .
bob          .      .     late
cy           .      .     .

1 model, and there is no other.
";
    Folder::with(ROSTER).run("solve a.l --show works --format table").gives(0, grid);
    let list = "Model 1:\n\nsafe\n\nage(arg1, arg2)\narg1  arg2\n----  ----\nann     40\nbob      7\n\n";
    assert!(Folder::with("age(ann, 40). age(bob, 7). safe.").run("solve a.l --format table").out.starts_with(list));
}

#[test]
fn an_amount_is_listed_and_makes_no_axis() {
    let text = "type n = {a, b}. type d = {1..3}. maybe on(n N, d D). require on(every n, every d).
        days(n N, |{on(N, d D)}|). require H > 0 if days(n N, integer H).";
    let run = Folder::with(text).run("solve a.l --show days --format table");
    assert!(run.code == 0 && !run.out.contains('\\') && run.out.matches('3').count() == 2, "{run:?}");
}

#[test]
fn a_wide_grid_continues_below_and_loses_no_entry() {
    let text = "type n = {a, b}. type day = {1..28}. works(n N, day D, early). works(a, 28, late).";
    let out = Folder::with(text).run("solve a.l --format table").out;
    assert!(out.lines().all(|line| line.len() <= 120), "{out}");
    assert_eq!(["n \\ day", "early", "early,late"].map(|part| out.matches(part).count()), [2, 56, 1]);
}

#[test]
fn answers_make_a_grid_or_a_list() {
    let folder = Folder::with("on(a, 1). on(b, 1). maybe on(a, 2).");
    let grid = "N \\ D  1       2\n-----  ------  ---------\na      always  sometimes\nb      always  .\n";
    folder.run("query a.l -q on(N,D) --format table").gives(0, grid);
    folder.run("query a.l -q on(N,2) --format table").gives(1, "N  holds\n-  ---------\na  sometimes\n");
    folder.run("query a.l -q on(b,2) --format table").gives(1, "never: it holds in no model.\n");
}

#[cfg(target_os = "linux")]
#[test]
fn a_terminal_gets_a_screenful_of_models() {
    let shown = Folder::with(COINS).run_on_terminal("l2asp solve a.l");
    assert!(shown.code == 0 && shown.out.lines().count() < 250 && shown.out.contains("`-n 0`"), "{shown:?}");
    let folder = Folder::with("type t = {1..8}. maybe p(t X).");
    assert!(folder.run_on_terminal("l2asp solve a.l -n 0").out.contains("256 models, and there is no other"));
    assert!(folder.run_on_terminal("l2asp solve a.l | cat").out.contains("256 models, and there is no other"));
    let large = Folder::with("type t = {1..500}. p(every t).").run_on_terminal("l2asp solve a.l");
    assert!(large.out.contains("p(500)") && large.out.contains("1 model, and there is no other"));
}

#[test]
fn flat_json_has_its_lists_whatever_the_result() {
    let ask = |text: &str, options: &str| {
        let json = Folder::with(text).run(&format!("explain a.l --format flat-json{options}")).json();
        format!("{} {} {}", json["result"], json["roots"], json["steps"].as_array().unwrap().len())
    };
    assert_eq!(ask("a. b if a.", " -q b"), "\"holds\" [0] 2");
    assert_eq!(ask("a.", ""), "\"satisfiable\" [] 0");
    assert_eq!(ask(PIGEONS, " --time-limit 0.1"), "\"unknown\" [] 0");
}

const AWKWARD: &str = r#"name("=1+2"). name("+1"). name("-x"). name("-3"). name("@cmd"). name("'=quoted"). name("it's").
    name("a,b"). name("a;=1"). name("say \"no\""). name("two\nlines"). name("Müller"). name("007"). name("\\").
    name(-3). name(plain)."#;

#[test]
fn csv_reads_back_as_a_table_and_holds_no_formula() {
    let folder = Folder::with(AWKWARD);
    let csv = folder.run("solve a.l --format csv").out;
    assert!(csv.starts_with("\u{feff}model,predicate,arg1\n"), "{csv}");
    for row in csv::Reader::from_reader(csv.as_bytes()).records() {
        let cell = &row.unwrap()[2];
        assert!(cell == "-3" || !cell.starts_with(['=', '+', '-', '@']), "{cell}");
    }
    folder.write("out.csv", csv);
    folder.write("back.l", r#"table out = "out.csv". type t = out["arg1"]. input name(t) = out["arg1"]."#);
    folder.run("solve back.l --format lines").gives(0, &folder.run("solve a.l --format lines").out);
    let spaced = Folder::with(r#"p(" =1"). p("\t@x")."#).run("solve a.l --format csv");
    spaced.gives(0, "model,predicate,arg1\n1,p,\"\t'@x\"\n1,p,\" '=1\"\n");
}

#[test]
fn a_quoted_name_stays_text() {
    let atom = r#"p("\u001b[2J\"], \\ \u202e")"#;
    let folder = Folder::with(format!("{atom}."));
    assert_eq!(folder.run("solve a.l --format json").json()["models"], json!([[atom]]));
    for command in ["solve a.l", "solve a.l --format lines", "solve a.l --format table", "query a.l -q p(X)"] {
        assert!(folder.run(command).out.contains(&atom[2..atom.len() - 1]), "{command}");
    }
    #[cfg(target_os = "linux")]
    assert!(folder.run_on_terminal("l2asp solve a.l --format csv").out.contains("\u{fffd}[2J"));
}

#[test]
fn a_grid_keeps_the_order_of_an_ordered_type() {
    let text = "type day = {mon < tue < fri}. type nurse = {ann, bob}. works(nurse N, day D).";
    assert!(Folder::with(text).run("solve a.l --format table").out.contains("nurse \\ day  mon  tue  fri\n"));
}

#[test]
fn an_objective_gives_one_best_model_or_all_of_them() {
    let text =
        "type t = {1..3}. maybe p(t X). require p(some t). minimize 5 * |{p(t X)}| + 2. maximize 0 - |{p(3)}| - 4.";
    let folder = Folder::with(text);
    for (options, count, is_complete) in [("", 1, false), (" -n 0", 2, true), (" --count", 2, true)] {
        let json = folder.run(&format!("solve a.l --format json{options}")).json();
        let fields = ["count", "complete", "objectives", "optimal"].map(|field| &json[field]);
        assert_eq!(json!(fields), json!([count, is_complete, [7, -4], true]), "{options}");
    }
    assert!(folder.run("solve a.l").out.ends_with("1 optimal model, with objectives 7, -4; others may be as good.\n"));
    let none = Folder::with(format!("{text} not p(t X).")).run("solve a.l --format json");
    assert_eq!(json!([none.code, none.json()["objectives"], none.json()["optimal"]]), json!([1, null, false]));
    assert!(!Folder::with("a.").run("solve a.l --format json").out.contains("optimal"));
}
