//! Every way of being stopped from outside: signals, closed pipes, and limits on time and memory.

#![cfg(unix)]

use std::io::{BufRead, BufReader, Read, Write};
use std::process::Child;

use serde_json::json;

use crate::support::{COINS, Folder, PIGEONS, Run, SEATING};

const UNKNOWN: &str = "{\"models\": [], \"count\": 0, \"result\": \"unknown\", \"complete\": false}\n";

fn signal(child: &Child, name: &str) {
    Folder::new().run_shell(&format!("kill -{name} {}", child.id())).gives(0, "");
}

fn await_line(stream: impl Read) {
    BufReader::with_capacity(1, stream).read_line(&mut String::new()).unwrap();
}

#[test]
fn a_process_that_hangs_is_killed_with_its_children_at_the_deadline() {
    let folder = Folder::with_deadline(1);
    let output = folder.shell("trap '' HUP INT TERM; (sleep 60; echo survived) | cat").output().unwrap();
    assert_eq!((output.status.code(), output.stdout), (None, Vec::new()));
}

#[test]
fn each_signal_ends_with_130_and_well_formed_output() {
    // The warning shows that the handlers are in place.
    let folder = Folder::with(format!("{PIGEONS} late if unstated."));
    for name in ["INT", "TERM", "HUP"] {
        for command in [&["solve"][..], &["query", "-q", "sits(1,1)"], &["explain"]] {
            let mut child = folder.command(&[command, &["a.l", "--format", "json"]].concat()).spawn().unwrap();
            await_line(child.stderr.as_mut().unwrap());
            signal(&child, name);
            let run = Run::of(child);
            assert_eq!((run.code, &run.json()["result"]), (130, &json!("unknown")), "{name} {command:?}");
        }
    }
}

#[test]
fn a_signal_closes_a_stream_of_models() {
    let folder = Folder::with(COINS);
    let mut child = folder.command(&["solve", "a.l", "--format", "json"]).spawn().unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    signal(&child, "TERM");
    let mut run = Run::of(child);
    run.out.insert(0, '{');
    let json = run.json();
    assert_eq!((run.code, &json["complete"]), (130, &json!(false)));
    assert_eq!(json["count"], json["models"].as_array().unwrap().len());
}

/// It waits until the progress line shows the best value and the bound, and then types Ctrl-C.
#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_prints_the_best_so_far_and_does_not_call_it_optimal() {
    // That only one of these can perch is easy to prove, which gives a bound.
    let perch = "|{seated(pigeon P)}| + 10 * |{perched(pigeon P)}|. maybe perched(pigeon P) if P < 4. |{perched(pigeon P)}| <= 1";
    let folder = Folder::with(SEATING.replace("|{seated(pigeon P)}|", perch));
    let mut child = folder.terminal("exec l2asp solve a.l --show seated --time-limit 300").spawn().unwrap();
    let mut redraws = BufReader::new(child.stdout.as_mut().unwrap()).split(b'\r');
    assert!(redraws.any(|line| String::from_utf8_lossy(&line.unwrap()).contains("best so far 26; none can beat 27")));
    let mut keyboard = child.stdin.take().unwrap();
    keyboard.write_all(b"\x03").unwrap();
    let run = Run::of(child);
    assert_eq!((run.code, run.out.matches("seated(").count()), (130, 16), "{run:?}");
    assert!(run.out.contains("best model so far has objective 26") && !run.out.contains("optimal"), "{run:?}");
}

#[test]
fn a_time_limit_gives_the_best_so_far_in_every_format() {
    let folder = Folder::with(SEATING);
    // The limit grows until this machine finds a model within it.
    let stopped = |format: &str| {
        let run = |seconds: u32| folder.run(&format!("solve a.l --format {format} --time-limit {seconds}"));
        [1, 4, 16].into_iter().map(run).find(|run| run.out.contains("seated")).unwrap()
    };
    let run = stopped("json");
    let json = run.json();
    assert_eq!(json!([run.code, json["count"], json["optimal"], json["complete"]]), json!([3, 1, false, false]));
    assert_eq!(json["objectives"], json!([run.out.matches("seated(").count()]));
    let run = stopped("lines");
    assert!(
        run.code == 3 && run.out.ends_with("\nSATISFIABLE\n") && run.err.contains("may be a better one"),
        "{run:?}"
    );
}

#[test]
fn an_explanation_that_a_limit_cuts_short_is_printed() {
    // The clash is easy to find. To show that it needs the last rule is to solve the rest.
    let folder = Folder::with(format!("{PIGEONS} not sits(pigeon P, hole H) if P < 3 and H > 1."));
    let run = |seconds: u32| folder.run(&format!("explain a.l --format json --time-limit {seconds}"));
    let run = [1, 4, 16].into_iter().map(run).find(|run| run.json()["result"] == "no-model").unwrap();
    assert!(run.code == 3 && run.err.contains("time limit") && run.json()["conflict"][0].is_object(), "{run:?}");
}

#[test]
fn a_signal_is_heard_though_nobody_reads() {
    let folder = Folder::with(COINS);
    let mut child = folder.command(&["solve", "a.l"]).spawn().unwrap();
    await_line(child.stdout.as_mut().unwrap());
    signal(&child, "INT");
    assert_eq!(child.wait().unwrap().code(), Some(130));
}

#[test]
fn a_hang_up_stays_ignored_under_nohup() {
    let folder = Folder::with("a.");
    let mut child = folder.shell("trap '' HUP; exec l2asp query a.l").spawn().unwrap();
    let mut questions = child.stdin.take().unwrap();
    writeln!(questions, "a").unwrap();
    await_line(child.stdout.as_mut().unwrap());
    signal(&child, "HUP");
    writeln!(questions, "a").unwrap();
    drop(questions);
    Run::of(child).gives(0, "always: it holds in every model.\n");
}

#[test]
fn a_closed_pipe_changes_no_exit_code() {
    let folder = Folder::with("a.  maybe b.");
    folder.write("none.l", "a. not a.");
    folder.write("wrong.l", "p(X).");
    folder.write("hard.l", PIGEONS);
    let commands = [
        ("query a.l -q b", "", 1),
        ("query a.l -q a", "", 0),
        ("query a.l", "a\nb\n", 1),
        ("query a.l", "a\nb\nand\n", 2),
        ("solve none.l", "", 1),
        ("solve none.l --format json", "", 1),
        ("solve none.l --format csv", "", 1),
        ("solve hard.l --format json --time-limit 0.1", "", 3),
        ("explain hard.l --format json --time-limit 0.1", "", 3),
        ("check wrong.l --format json", "", 2),
        ("fmt a.l --check", "", 1),
        ("fmt - wrong.l missing.l", "a.", 2),
        ("a.l -o /dev/stdout", "", 0),
    ];
    for (command, input, code) in commands {
        let writer = std::io::pipe().unwrap().1;
        let mut child = folder.command(&command.split(' ').collect::<Vec<_>>()).stdout(writer).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let run = Run::of(child);
        assert!(run.code == code && !run.err.contains("pipe"), "{command}: {run:?}");
    }
}

#[test]
fn the_time_limit_holds_where_the_work_does_not_look_at_it() {
    let folder = Folder::new();
    let outputs = [("solve", UNKNOWN), ("query -q a", "{\"result\": \"unknown\", \"answers\": []}\n")];
    for (command, output) in outputs {
        // The program never ends, since its pipe stays open.
        let mut child =
            folder.shell(&format!("exec l2asp {command} - --format json --time-limit 0.1")).spawn().unwrap();
        let _open = child.stdin.take();
        let run = Run::of(child);
        run.gives(3, output);
        assert_eq!(run.err, "stopped: the time limit ran out\n");
    }
}

#[test]
fn the_time_limit_is_heard_inside_every() {
    let text = "type t = {1..300000}. type u = {1..3000}. type k = {1..3}.
        maybe link(k X, t T). maybe s(u Y, k X). r(u Y, k X) if s(Y, X) and link(X, every t).";
    for command in ["solve a.l --count", "query a.l -q r(Y,X)", "explain a.l -q r(1,1)"] {
        let run = Folder::with(text).run(&format!("{command} --time-limit 0.1"));
        assert_eq!((run.code, &*run.err), (3, "stopped: the time limit ran out\n"), "{command}");
    }
}

#[test]
fn the_time_limit_does_not_wait_for_a_queue_of_large_models() {
    let folder = Folder::with(format!("{COINS} type t = {{1..30000}}. fixed(every t)."));
    let run =
        folder.run_shell("{ l2asp solve a.l --format lines --time-limit 0.5; echo $?; } | tail -n 2 | cut -c -20");
    assert!(["SATISFIABLE\n3\n", "UNKNOWN\n3\n"].contains(&&*run.out), "{run:?}");
}

/// Without the limit, each of these would run past the deadline, or past the memory.
fn overrun(text: &str, command: &str) -> Run {
    let folder = Folder::with_deadline(30);
    folder.write("a.l", text);
    let run = folder.run(&format!("{command} --time-limit 1.5 --memory-limit 4G"));
    assert!(run.code == 3 && run.err.ends_with("stopped: the time limit ran out\n"), "{command}: {run:?}");
    run
}

#[test]
fn the_time_limit_holds_while_a_result_is_laid_out() {
    // One long name stands in every step and every answer, so they are quick to find and take gigabytes to write.
    let text = format!(
        r#"type t = {{1..20000}}. input long(text). long("{}"). p(0). p(t N) if p(N - 1) and long(L).
        test "quick" expect p(0). test "slow" expect not p(20000)."#,
        "é".repeat(200_000)
    );
    for format in ["text", "html"] {
        overrun(&text, &format!("explain a.l -q p(20000) --format {format}")).gives(3, "");
    }
    assert_eq!(overrun(&text, "explain a.l -q p(20000) --format json").json()["result"], "unknown");
    assert_eq!(overrun(&text, "query a.l -q p(N),long(L) --format json").json()["result"], "unknown");
    let json = overrun(&text, "test a.l --format json").json();
    assert_eq!(json!([json["tests"][0]["passed"], json["tests"][1], json["complete"]]), json!([true, null, false]));
    assert!(overrun(&text, "test a.l --format junit").out.contains("tests=\"2\" failures=\"0\" errors=\"1\""));
}

#[test]
fn the_time_limit_holds_while_whatif_translates() {
    // Names that start alike are slow to sort.
    let names = Vec::from_iter((0..25).map(|number| format!("{}{number}", "n".repeat(400_000))));
    let text = format!("type t = {{{}}}. g if a(every t, every t, every t, every t).", names.join(", "));
    assert_eq!(overrun(&text, "whatif a.l -q g --format json").json()["complete"], false);
}

#[test]
fn the_time_limit_cuts_no_output_short_for_a_slow_reader() {
    let folder = Folder::with("type t = {1..30000}. p(every t).");
    let run = folder.run_shell("{ l2asp query a.l -q 'p(X)' --time-limit 3; echo $?; } | { sleep 5; tail -n 2; }");
    run.gives(0, "always     X = 30000\n0\n");
}

#[track_caller]
fn assert_out_of_memory(run: Run) {
    run.gives(3, UNKNOWN);
    assert!(run.err.lines().count() == 1 && run.err.starts_with("stopped") && run.err.contains("memory"), "{run:?}");
}

#[test]
fn the_memory_limit_stops_a_run() {
    let folder = Folder::with("type t = {1..20000}. p(t X, t Y).");
    assert_out_of_memory(folder.run("solve a.l --format json --memory-limit 60M"));
    assert_eq!(folder.run("a.l --memory-limit 1k").code, 3);
    assert!(!folder.path("a.lp").exists());
    folder.run("check a.l --memory-limit 1.5GiB").gives(0, "");
    for size in ["500", "0M", "M", "5X"] {
        folder.run(&format!("check a.l --memory-limit {size}")).refuses("500M");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn running_out_of_memory_or_threads_gets_one_line() {
    let cases = [
        ("type t = {1..3000}. maybe p(t X, t Y).", 380_000, 1),
        ("type t = {1..20000}. p(t X, t Y).", 380_000, 1),
        (PIGEONS, 600_000, 64),
        ("a.", 100_000, 1),
    ];
    for (text, kilobytes, threads) in cases {
        let limits = format!("ulimit -s 8192; ulimit -d {kilobytes}");
        let command = format!("{limits}; exec l2asp solve a.l --format json --threads {threads}");
        assert_out_of_memory(Folder::with(text).run_shell(&command));
    }
}
