//! What release 0.1.0 offered. Later releases add tests here, and never edit these or `fixtures/release`.

use std::hash::Hash;
use std::iter::FusedIterator;
use std::ops::Range;
use std::time::Duration;

use l2asp::{
    Answer, Answers, Atom, Diagnostic, Error, ErrorKind, Explanation, Function, Model, Models, Monitor, Name, Options,
    Phase, Program, Reason, Search, Severity, Source, Step, Value, Verdict,
};
use serde_json::{Value as Json, json};

use crate::support::{Folder, PIGEONS, files_in, models, read};

const CASE: &str = "type check = {brakes, doors}.
passed(brakes).
ok(check C) if passed(C).
safe if ok(every check).
maybe spare.";

#[test]
fn types_keep_their_traits() {
    fn shared<T: Clone + std::fmt::Debug + Send + Sync + 'static>() {}
    fn settings<T: Default>() {}
    fn word<T: Copy + Eq + std::fmt::Debug>() {}
    fn printed<T: std::fmt::Display>() {}
    fn key<T: Clone + Ord + Hash>() {}
    fn atom<T: Copy + Eq + Hash + std::fmt::Debug>() {}
    fn failure<T: std::error::Error>() {}
    fn stream<T: FusedIterator<Item = Result<Model, Error>> + std::fmt::Debug + Send + 'static>() {}
    let _ = (shared::<Program>, shared::<Source>, shared::<Options>, shared::<Search>, shared::<Monitor>);
    let _ = (shared::<Model>, shared::<Answers>, shared::<Answer>, shared::<Explanation>, shared::<Error>);
    let _ = (shared::<Diagnostic>, shared::<Value>, settings::<Options>, settings::<Search>, settings::<Monitor>);
    let _ = (word::<ErrorKind>, word::<Severity>, word::<Verdict>, word::<Reason>, word::<Phase>);
    let _ = (printed::<Model>, printed::<Atom>, printed::<Value>, printed::<Name>, printed::<Diagnostic>);
    let _ = (printed::<Explanation>, printed::<Step>, key::<Value>, key::<Name>, key::<Function>);
    let _ = (atom::<Atom>, failure::<Error>, stream::<Models>);
    let _ = [Phase::Compiling, Phase::Grounding, Phase::Solving, Phase::Explaining];
    let _ = [ErrorKind::OutOfResources, ErrorKind::Internal];

    let verdicts = [Verdict::Always, Verdict::Sometimes, Verdict::Never, Verdict::NoModel];
    assert_eq!(verdicts.map(|verdict| verdict.to_string()), ["always", "sometimes", "never", "no-model"]);
    assert_eq!([Severity::Error, Severity::Warning].map(|severity| severity.to_string()), ["error", "warning"]);
    use Reason::*;
    let reasons = [
        Fact,
        Rule,
        Choice,
        Absent,
        Present,
        Comparison,
        Undefined,
        Every,
        Alternatives,
        Case,
        Underived,
        Attempt,
        Missing,
        Blocked,
        Cycle,
        Constraint,
        Loop,
        Omitted,
    ];
    assert_eq!(
        reasons.map(|reason| reason.to_string()).join(" "),
        "fact rule choice absent present comparison undefined every alternatives case underived attempt missing \
         blocked cycle constraint loop omitted"
    );
}

#[test]
fn a_client_reads_formats_and_compiles() -> Result<(), Error> {
    let source: Source = Source::read(Folder::with(b"\xef\xbb\xbfa.  b if a.").path("a.l"))?;
    assert!(source.name().ends_with("a.l"));
    assert_eq!((source.text(), &source.to_bytes()[..4]), ("a.  b if a.", &b"\xef\xbb\xbfa"[..]));
    assert_eq!(Source::from_reader("piped", &b"p( 1 )."[..])?.formatted()?.text(), "p(1).\n");

    let options = Options::default().constant("n", 2).strict(true).allow("unused-type").deny_warnings(true);
    let sources = [Source::new("a.l", "const n = 1. type t = {1}."), Source::new("b.l".to_owned(), "p(n). q.")];
    let program = Program::new(sources, &options)?;
    let warnings: &[Diagnostic] = program.warnings();
    assert!(warnings.is_empty());
    assert!(program.to_asp()?.contains("p(2).") && program.to_asp()?.contains("#show q/0."));
    assert!(!program.to_asp_showing(["p/1"])?.contains("#show q/0."));
    assert!(l2asp::compile("tested. safe if tested.")?.contains("safe :- tested."));
    Ok(())
}

#[test]
fn a_client_reads_diagnostics() {
    let error: Error = Program::parse("type node = {1}.\np(nod X).").unwrap_err();
    let found: &Diagnostic = &error.diagnostics()[0];
    assert_eq!((error.kind(), found.severity(), found.code()), (ErrorKind::Invalid, Severity::Error, "unknown-type"));
    assert_eq!((found.file(), found.line(), found.column()), (Some("program.l"), Some(2_usize), Some(3_usize)));
    assert_eq!((found.range(), found.replacement()), (Some::<Range<usize>>(19..22), Some("node")));
    assert!(found.message().contains("`nod`") && found.help().is_some_and(|help: &str| help.contains("`node`")));
    assert!(found.render(true).contains('\x1b') && !found.render(false).contains('\x1b'));
    assert!(error.to_string().contains("`nod`"));
}

#[test]
fn a_client_reads_models() -> Result<(), Error> {
    let search = Search::default().models(0_u64).show("p").threads(1_usize).time_limit(Duration::from_secs(600));
    let mut stream: Models = Program::parse("p(-1, a, f(2)). p(3). maybe q.")?.solve(&search)?;
    let model: Model = stream.next().unwrap()?;
    assert!(stream.next().is_none() && stream.is_complete());
    let mut text = String::new();
    model.join_into(&mut text, ";");
    assert_eq!((model.len(), model.is_empty(), &*text), (2, false, "p(3);p(-1,a,f(2))"));
    assert_eq!(model.to_string(), "p(3) p(-1,a,f(2))");
    let atom: Atom<'_> = model.atoms().last().unwrap();
    let [number @ Value::Integer(-1), word @ Value::Name(name), Value::Function(function)] = atom.arguments() else {
        panic!("{atom:?}")
    };
    assert_eq!((atom.predicate(), number.as_integer(), word.as_name(), &**name), ("p", Some(-1_i32), Some("a"), "a"));
    assert_eq!((&**function.name(), function.arguments()), ("f", &[Value::Integer(2)][..]));
    Ok(())
}

#[test]
fn a_client_stops_a_search() -> Result<(), Error> {
    let (program, monitor) = (Program::parse(PIGEONS)?, Monitor::default());
    let stopped = |search: Search| program.query("sits(1, 1)", &search).unwrap_err().kind();
    assert_eq!(monitor.phase(), Phase::Compiling);
    monitor.cancel();
    assert_eq!(stopped(Search::default().monitor(&monitor)), ErrorKind::Cancelled);
    assert_eq!(stopped(Search::default().time_limit(Duration::from_millis(1))), ErrorKind::TimeLimit);
    Ok(())
}

#[test]
fn a_client_asks_and_explains() -> Result<(), Error> {
    let (program, search) = (Program::parse(CASE)?, Search::default());
    let answers: Answers = program.query("ok(C)", &search)?;
    assert_eq!((answers.verdict(), answers.iter().len(), answers.warnings().len()), (Verdict::Always, 1, 0));
    let answer: &Answer = answers.iter().next().unwrap();
    let bindings: Vec<(&str, &Value)> = answer.bindings().collect();
    assert_eq!((answer.holds(), bindings[0].0, bindings[0].1.as_name()), (Verdict::Always, "C", Some("brakes")));

    let proof: Explanation = program.explain("ok(brakes)", &search)?;
    let top: Step<'_> = proof.steps().next().unwrap();
    let below: Step<'_> = top.children().next().unwrap();
    assert_eq!((proof.verdict(), top.claim(), top.holds()), (Verdict::Always, "ok(brakes)", true));
    assert_eq!((top.reason(), top.place()), (Reason::Rule, Some(("program.l", 3_usize))));
    assert_eq!(top.bindings().collect::<Vec<_>>(), bindings);
    assert_eq!((below.claim(), below.reason(), below.children().len()), ("passed(brakes)", Reason::Fact, 0));
    assert_ne!(top.id(), below.id());
    assert!(proof.to_dot().contains("digraph") && proof.to_html().contains("<html"));
    assert!(proof.to_string().contains("passed(brakes)") && !proof.to_json().contains("\"trimmed\""));
    assert!(proof.with_depth(0).to_json().contains("\"trimmed\":true"));

    assert_eq!(program.explain("safe", &search)?.missing(), ["passed(doors)"]);
    assert!(program.explain_no_model(&search)?.is_none());
    assert_eq!(Program::parse("a. not a.")?.explain_no_model(&search)?.unwrap().verdict(), Verdict::NoModel);
    Ok(())
}

/// Whether the JSON has at least these fields. `"*"` stands for any text, and `"#"` for any number.
fn has(actual: &Json, expected: &Json) -> bool {
    match (actual, expected) {
        (Json::Object(actual), Json::Object(fields)) => {
            fields.iter().all(|(name, field)| actual.get(name).is_some_and(|actual| has(actual, field)))
        }
        (Json::Array(actual), Json::Array(items)) => {
            actual.len() == items.len() && actual.iter().zip(items).all(|(actual, item)| has(actual, item))
        }
        (Json::String(_), _) if expected == "*" => true,
        (Json::Number(_), _) if expected == "#" => true,
        _ => actual == expected,
    }
}

#[track_caller]
fn assert_json(text: &str, command: &str, code: i32, expected: Json) {
    let run = Folder::with(text).run(&format!("{command} --format json"));
    assert!(run.code == code && has(&run.json(), &expected), "{run:#?}");
}

#[test]
fn solve_keeps_its_formats() {
    let result = |models: Json, count: u64, result: &str, complete: bool| json!({ "models": models, "count": count, "result": result, "complete": complete });
    assert_json("p(10). p(9, f(a)).", "solve a.l", 0, result(json!([["p(10)", "p(9,f(a))"]]), 1, "satisfiable", true));
    assert_json("", "--solve a.l", 0, result(json!([[]]), 1, "satisfiable", true));
    assert_json("a or b.", "solve a.l --models 1", 0, result(json!([["*"]]), 1, "satisfiable", false));
    assert_json("a. not a.", "solve a.l", 1, result(json!([]), 0, "unsatisfiable", true));
    assert_json(PIGEONS, "solve a.l --time-limit 0.1", 3, result(json!([]), 0, "unknown", false));
    assert_json(CASE, "solve a.l --count", 0, json!({ "count": 2, "result": "satisfiable", "complete": true }));
    Folder::with(CASE).run("solve a.l --count --threads 2 -n 0").gives(0, "2\n");
    let lines = Folder::with(CASE).run("solve a.l --show ok/1 --show passed --format lines");
    lines.gives(0, "ok(brakes) passed(brakes)\nSATISFIABLE\n");
    Folder::with("a. not a.").run("solve a.l --format lines").gives(1, "UNSATISFIABLE\n");
    Folder::with(PIGEONS).run("solve a.l --format lines --time-limit 0.1").gives(3, "UNKNOWN\n");
}

#[test]
fn check_keeps_its_format() {
    let found = |severity: &str, code: &str, column: u64| {
        let place =
            json!({ "severity": severity, "code": code, "file": "a.l", "line": 1, "column": column, "message": "*" });
        json!({ "diagnostics": [place] })
    };
    assert_json("a.", "check a.l --strict --deny-warnings", 0, json!({ "diagnostics": [] }));
    assert_json("p(node X).", "check a.l", 2, found("error", "unknown-type", 3));
    assert_json("p(node X).", "check a.l", 2, json!({ "diagnostics": [{ "help": "*" }] }));
    assert_json("const n = 1.", "check a.l --const n=2", 0, found("warning", "unused-constant", 7));
    assert_json("const n = 1.", "check a.l --deny-warnings", 2, found("warning", "unused-constant", 7));
    assert_json("", "check b.l", 2, json!({ "diagnostics": [{ "code": "unreadable-file", "line": null }] }));
}

#[test]
fn the_codes_of_warnings_can_still_be_allowed() {
    let codes = "undefined-predicate wrong-arity misspelt-predicate misspelt-name never-holds count-never-met \
                 count-of-nothing unused-type unused-constant empty-type partly-undefined quantifier-under-not \
                 every-before-some";
    Folder::with("a.").run(&format!("check a.l --allow {}", codes.replace(' ', " --allow "))).gives(0, "");
}

#[test]
fn query_keeps_its_format() {
    let always = json!({ "result": "always", "answers": [{ "bindings": { "C": "brakes" }, "holds": "always" }] });
    assert_json(CASE, "query a.l -q ok(C)", 0, always);
    let sometimes = json!({ "result": "sometimes", "answers": [{ "bindings": {}, "holds": "sometimes" }] });
    assert_json(CASE, "query a.l --question spare", 1, sometimes);
    assert_json(CASE, "query a.l -q safe --threads 2", 1, json!({ "result": "never", "answers": [] }));
    assert_json("a. not a.", "query a.l -q a", 1, json!({ "result": "no-model", "answers": [] }));
    assert_json(PIGEONS, "query a.l -q sits(1,1) --time-limit 0.1", 3, json!({ "result": "unknown", "answers": [] }));
}

#[test]
fn explain_keeps_its_formats() {
    let fact = json!({
        "text": "*", "file": "a.l", "line": 2, "id": "#", "claim": "passed(brakes)", "holds": true, "reason": "fact",
        "bindings": {}, "children": [],
    });
    let tree = json!({ "claim": "ok(brakes)", "reason": "rule", "bindings": { "C": "brakes" }, "children": [fact] });
    let holds = json!({ "result": "holds", "always": true, "summary": "*", "choices": [], "tree": tree });
    assert_json(CASE, "explain a.l -q ok(brakes)", 0, holds);
    assert_json(CASE, "explain a.l -q spare", 0, json!({ "result": "holds", "always": false, "choices": ["spare"] }));
    let tree = json!({ "claim": "safe", "holds": false, "trimmed": true, "children": [] });
    let fails = json!({ "result": "fails", "summary": "*", "missing": ["passed(doors)"], "tree": tree });
    assert_json(CASE, "explain a.l -q safe --depth 0", 0, fails);
    let conflict = json!([{ "text": "*", "file": "a.l", "line": 2, "reason": "constraint" }]);
    assert_json("a.\nnot a.", "explain a.l", 0, json!({ "result": "no-model", "summary": "*", "conflict": conflict }));
    assert_json(CASE, "explain a.l", 0, json!({ "result": "satisfiable", "conflict": [] }));
    assert_json(PIGEONS, "explain a.l --time-limit 0.1", 3, json!({ "result": "unknown" }));
    for (format, mark) in [("text", "passed(doors)"), ("dot", "digraph"), ("html", "<html")] {
        let run = Folder::with(CASE).run(&format!("explain a.l -q safe --format {format}"));
        assert!(run.code == 0 && run.out.contains(mark), "{run:?}");
    }
}

#[test]
fn the_other_commands_keep_their_exit_codes() {
    let folder = Folder::with("p( 1 ).");
    let commands = [
        ("a.l", 0),
        ("a.l --output b.lp --show p", 0),
        ("fmt a.l --check", 1),
        ("fmt a.l", 0),
        ("fmt a.l --check", 0),
        ("fmt missing.l", 2),
        ("solve a.l --no-such-option", 2),
        ("completions zsh", 0),
        ("--version", 0),
    ];
    for (command, code) in commands {
        assert_eq!(folder.run(command).code, code, "{command}");
    }
    assert!(folder.read("a.lp").contains("p(1).") && folder.read("b.lp").contains("p(1)."));
}

/// Beside each program stand the `.lp` file that the release wrote, and the models that stock clingo finds in that.
#[test]
fn stored_programs_keep_their_models_and_their_output_is_still_ours() {
    for path in files_in("fixtures/release", "l") {
        let sorted = |model: &String| {
            let mut atoms: Vec<_> = model.split(' ').collect();
            atoms.sort_unstable();
            atoms.join(" ") + "\n"
        };
        let mut found: Vec<_> = models(&read(&path)).iter().map(sorted).collect();
        found.sort();
        assert_eq!(found.concat(), read(path.with_extension("models")), "{}", path.display());

        let folder = Folder::with(read(&path) + "\nadded_since.");
        folder.write("a.lp", read(path.with_extension("lp")));
        folder.run("a.l").gives(0, "");
        assert!(folder.read("a.lp").contains("added_since"));
    }
}

#[test]
fn words_that_later_gained_a_meaning_stay_names() {
    let text = "type integer = {1}. type text = {sum}. type date = {days}. const max = 2.
        input(a). require (a, b). test. include(table). minimize if test. describe(max, min(1)).
        count(integer X, text Y, date Z) if input(a) and not for(where). for(as).";
    let atoms = "count(1,sum,days) describe(2,min(1)) for(as) include(table) input(a) minimize require(a,b) test";
    assert_eq!(models(text), [atoms]);
}
