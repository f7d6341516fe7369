//! Runs each `.says` file in `fixtures/faults`, in that folder.
//!
//! A line `$ ARGUMENTS` runs the binary, and the lines below it say what it must do. It must do that by either
//! grounder, unless the program cannot be written, and with no pass.
//!
//! | Line | Demands |
//! | --- | --- |
//! | `exit N` | That exit code |
//! | `+ TEXT`, `- TEXT` | That the text is printed somewhere, or nowhere |
//! | `lines N` | At most so many lines |
//! | `= TEXT` | That whole line on standard output |
//! | `endless` | Nothing; but without its passes, or by clingo's grounder, the program would not end |
//! | `same FILE` | That file's lines on standard output |
//! | `~ REGEX` | A match, in any letter case, in the first line or the help of a warning or an error |

use std::path::Path;

use regex_lite::Regex;

use crate::support::{Folder, Run, files_in, project, read};

/// Several of the faults were hangs.
const SECONDS: u32 = 60;

const WAYS: [&str; 3] = ["", " --no-pass all", " --grounder clingo"];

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
        None if demand == "endless" => true,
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
            let (command, demands) = (lines.next().unwrap(), Vec::from_iter(lines.filter(|line| !line.is_empty())));
            let searches = ["solve ", "query ", "whatif ", "test "].iter().any(|word| command.starts_with(word));
            let ways = if searches && !demands.contains(&"endless") { &WAYS[..] } else { &WAYS[..1] };
            for command in ways.iter().map(|way| format!("{command}{way}")) {
                // It is shown if the command is killed.
                println!("$ {command}");
                let (arguments, folder) = (shlex::split(&command).unwrap(), Folder::with_deadline(SECONDS));
                let run = Run::of(folder.command(&[]).args(arguments).current_dir(&cases).spawn().unwrap());
                let is_unwritable =
                    command.ends_with("clingo") && run.code == 2 && run.err.contains("clingo would wrap");
                let unmet = demands.iter().filter(|demand| !is_unwritable && !meets(&run, demand, &cases));
                failures.extend(
                    unmet.map(|demand| format!("`{command}` fails `{demand}`:\n{:.2000}{:.2000}", run.out, run.err)),
                );
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
