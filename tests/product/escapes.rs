//! Users' text that could steer a terminal, in every format.

use crate::support::Folder;

const STEERING: [char; 4] = ['\u{1b}', '\u{7}', '\u{9b}', '\u{202e}'];
const TEXT: &str = "a\u{1b}]0;title\u{7}\u{9b}31m\u{202e}b";

/// The text stands in a cell, a comment, a test's name and a file's name.
fn folder() -> Folder {
    let folder = Folder::with(format!(
        r#"include "\u009b.l". table t = "t.csv". input p(text) = t["Name"]. // {TEXT}
        q if p(X). test {} expect not q."#,
        serde_json::json!(TEXT)
    ));
    folder.write("\u{9b}.l", "idle if unstated.");
    folder.write("t.csv", format!("Name\n{TEXT}\n"));
    folder
}

const COMMANDS: [(&str, &str); 6] = [
    ("check a.l", "text json"),
    ("solve a.l", "text lines json table csv"),
    ("query a.l -q 'p(X)'", "text json table csv"),
    ("explain a.l -q q", "text json flat-json dot html"),
    ("whatif a.l -q 'not q' --remove p", "text json csv"),
    ("test a.l", "text json junit"),
];

#[test]
fn all_json_escapes_it_and_keeps_its_value() {
    let folder = folder();
    for (command, _) in COMMANDS {
        let run = folder.run_shell(&format!("l2asp {command} --format json"));
        assert!(run.json().is_object() && run.out.contains("\\u009b") && !run.out.contains(STEERING), "{run:?}");
    }
    assert_eq!(folder.run("test a.l --format json").json()["tests"][0]["name"], TEXT);
    assert_eq!(folder.run("check a.l --format json").json()["diagnostics"][0]["file"], "\u{9b}.l");
}

#[cfg(target_os = "linux")]
#[test]
fn none_of_it_reaches_a_terminal() {
    let folder = folder();
    let shown = |command: &str| {
        let run = folder.run_on_terminal(&format!("TERM=dumb NO_COLOR=1 l2asp {command}"));
        assert!(
            run.code < 2 && run.out.contains(['\u{fffd}', '\\']) && !run.out.contains(STEERING),
            "{command}: {run:?}"
        );
        run.out
    };
    for (command, formats) in COMMANDS {
        for format in formats.split(' ') {
            shown(&format!("{command} --format {format} --stats"));
        }
    }
    shown("fmt a.l --check");
    for command in ["a.l -o -", "a.l -o /dev/stdout", "a.l -o /dev/tty", "- < a.l", "fmt - < a.l"] {
        assert!(shown(command).contains("send the output to a file"), "{command}");
    }
}

#[test]
fn a_file_or_a_pipe_gets_it_exactly() {
    for command in ["a.l -o -", "fmt - < a.l", "solve a.l --format csv"] {
        assert!(folder().run_shell(&format!("l2asp {command}")).out.contains(TEXT), "{command}");
    }
}
