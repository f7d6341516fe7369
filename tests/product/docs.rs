//! The examples in the README and the docs run, and print what the pages say.
//!
//! A block marked `l NAME` or `csv NAME` is saved under that name, and one marked `l` must compile without a warning.
//! In a block marked `console`, each line that starts with `$ ` is run, and the lines after it are its output.

use l2asp::{Options, Program};

use crate::support::{Folder, assert_golden, files_in, project, read};

fn transcript(folder: &Folder, block: &str) -> String {
    let run = |command: &str| {
        let output = folder.shell(&format!("exec 2>&1; {command}")).env("NO_COLOR", "1").output().unwrap();
        format!("$ {command}\n{}", String::from_utf8(output.stdout).unwrap())
    };
    block.lines().filter_map(|line| line.strip_prefix("$ ")).map(run).collect::<String>().trim_end().to_owned() + "\n"
}

fn with_examples() -> Folder {
    let folder = Folder::new();
    folder.write("log.ods", std::fs::read(project("fixtures/tables/workbooks/libreoffice.ods")).unwrap());
    for example in files_in("examples", "l").into_iter().chain(
        std::fs::read_dir(project("examples"))
            .unwrap()
            .map(|entry| entry.unwrap().path())
            .filter(|path| path.extension().is_some_and(|kind| kind == "csv")),
    ) {
        folder.write(&format!("examples/{}", example.file_name().unwrap().display()), read(&example));
    }
    folder
}

#[test]
fn examples_run_as_shown() {
    for page in files_in("docs", "md").into_iter().chain([project("README.md")]) {
        let (folder, text) = (with_examples(), read(&page));
        let parts = text.split("```").enumerate().map(|(position, part)| {
            match part.split_once('\n').filter(|_| position % 2 == 1) {
                Some(("console", block)) => return format!("console\n{}", transcript(&folder, block)),
                Some(("l", block)) => assert!(Program::parse(block).unwrap().warnings().is_empty(), "{block}"),
                Some((marker, block)) => {
                    marker.split_once(' ').into_iter().for_each(|(_, name)| folder.write(name, block))
                }
                None => {}
            }
            part.to_owned()
        });
        assert_golden(&page, &parts.collect::<Vec<_>>().join("```"));
    }
}

#[test]
fn the_picture_is_drawn_from_the_current_output() {
    let graph = with_examples().run("explain examples/safety.l -q safe --format dot").out;
    assert_golden(&project("docs/why-not.dot"), &graph);
}

#[test]
fn links_lead_somewhere() {
    for page in files_in("docs", "md").into_iter().chain([project("README.md")]) {
        for target in read(&page).split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            assert!(target.starts_with("http") || page.with_file_name(target).exists(), "{}: {target}", page.display());
        }
    }
}

#[test]
fn every_code_has_a_section_with_an_example() {
    for kind in ["errors", "warnings", "tables"] {
        let (page, catalogue) =
            (read(project(&format!("docs/{kind}.md"))), read(project(&format!("src/diagnostic/code/{kind}.rs"))));
        let codes: Vec<_> = catalogue.split('"').skip(1).step_by(2).collect();
        let sections: Vec<_> = page.split("\n### ").skip(1).map(|section| section.split_once('\n').unwrap()).collect();
        assert_eq!(sections.iter().map(|(title, _)| *title).collect::<Vec<_>>(), codes);
        for (code, section) in sections {
            let is_warning = Program::new([], &Options::default().allow(code)).is_ok();
            assert!(section.contains(&format!("{}[{code}]", if is_warning { "warning" } else { "error" })), "{code}");
        }
    }
}

#[test]
fn every_option_is_in_the_manual() {
    let page = read(project("docs/command-line.md"));
    for command in ["", "solve ", "check ", "query ", "explain ", "fmt "] {
        let help = Folder::new().run(&format!("{command}--help")).out;
        for option in help.split([' ', '`', '\n']).filter(|word| word.starts_with("--")) {
            assert!(page.contains(option), "{option}");
        }
    }
}
