//! Runs each `.says` file in `fixtures/faults`, in that folder.
//!
//! A line `$ ARGUMENTS` runs the binary, and the lines below it say what it must do.
//!
//! | Line | Demands |
//! | --- | --- |
//! | `exit N` | That exit code |
//! | `+ TEXT`, `- TEXT` | That the text is printed somewhere, or nowhere |
//! | `lines N` | At most so many lines |
//! | `= TEXT` | That whole line on standard output |
//! | `same FILE` | That file's lines on standard output |
//! | `~ REGEX` | A match, in any letter case, in the first line or the help of a warning or an error |

use std::path::Path;

use regex_lite::Regex;

use crate::support::{Folder, Run, files_in, project, read};

/// Several of the faults were hangs.
const SECONDS: u32 = 60;

fn meets(run: &Run, demand: &str, cases: &Path) -> bool {
    let printed = format!("{}{}", run.out, run.err);
    let mut lines = run.out.trim_start_matches('\u{feff}').lines();
    match demand.split_once(' ') {
        Some(("exit", code)) => run.code == code.parse::<i32>().unwrap(),
        Some(("+", text)) => printed.contains(text),
        Some(("-", text)) => !printed.contains(text),
        Some(("lines", most)) => printed.matches('\n').count() <= most.parse().unwrap(),
        Some(("=", text)) => lines.any(|line| line == text),
        Some(("same", file)) => lines.eq(read(cases.join(file)).lines()),
        Some(("~", pattern)) => {
            let message = Regex::new(r"(?m)^(?:warning|error| *= \w+:).*").unwrap();
            let messages: Vec<_> = message.find_iter(&run.err).map(|found| found.as_str()).collect();
            Regex::new(&format!("(?i){pattern}")).unwrap().is_match(&messages.join("\n"))
        }
        _ => panic!("`{demand}` is no demand"),
    }
}

#[test]
fn each_case_does_what_it_says() {
    let (cases, mut failures) = (project("fixtures/faults"), Vec::new());
    for path in files_in("fixtures/faults", "says") {
        let script = format!("\n{}", read(&path));
        assert!(script.contains("\n$ "), "{} runs nothing", path.display());
        for mut lines in script.split("\n$ ").skip(1).map(str::lines) {
            let (command, folder) = (lines.next().unwrap(), Folder::with_deadline(SECONDS));
            // It is shown if the command is killed.
            println!("$ {command}");
            let arguments = shlex::split(command).unwrap();
            let run = Run::of(folder.command(&[]).args(arguments).current_dir(&cases).spawn().unwrap());
            let unmet = lines.filter(|demand| !demand.is_empty() && !meets(&run, demand, &cases));
            failures.extend(
                unmet.map(|demand| format!("`{command}` fails `{demand}`:\n{:.2000}{:.2000}", run.out, run.err)),
            );
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
