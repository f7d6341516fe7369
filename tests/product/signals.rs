//! Every way of being stopped from outside: signals, closed pipes, and limits on time and memory.

#![cfg(unix)]

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command};

use serde_json::json;

use crate::support::{COINS, Folder, PIGEONS, Run};

const UNKNOWN: &str = "{\"models\": [], \"count\": 0, \"result\": \"unknown\", \"complete\": false}\n";

fn signal(child: &Child, name: &str) {
    assert!(Command::new("sh").args(["-c", &format!("kill -{name} {}", child.id())]).status().unwrap().success());
}

fn await_line(stream: impl Read) {
    BufReader::with_capacity(1, stream).read_line(&mut String::new()).unwrap();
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
    let outputs = [("solve", UNKNOWN), ("query -q a", "{\"result\":\"unknown\",\"answers\":[]}\n")];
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
fn the_time_limit_does_not_wait_for_a_queue_of_large_models() {
    let folder = Folder::with(format!("{COINS} type t = {{1..30000}}. fixed(every t)."));
    let run =
        folder.run_shell("{ l2asp solve a.l --format lines --time-limit 0.5; echo $?; } | tail -n 2 | cut -c -20");
    assert!(["SATISFIABLE\n3\n", "UNKNOWN\n3\n"].contains(&&*run.out), "{run:?}");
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
        ("type t = {1..3000}. maybe p(t X, t Y).", 450_000, 1),
        ("type t = {1..20000}. p(t X, t Y).", 450_000, 1),
        (PIGEONS, 600_000, 64),
        ("a.", 100_000, 1),
    ];
    for (text, kilobytes, threads) in cases {
        let limits = format!("ulimit -s 8192; ulimit -d {kilobytes}");
        let command = format!("{limits}; exec l2asp solve a.l --format json --threads {threads}");
        assert_out_of_memory(Folder::with(text).run_shell(&command));
    }
}
