//! Imports run down the table of parts in `docs/architecture.md`.

use std::path::{Path, PathBuf};

use crate::support::{project, read};

fn files_of(path: &Path) -> Vec<PathBuf> {
    match std::fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| files_of(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.to_owned()],
    }
}

#[test]
fn each_part_imports_only_from_those_above_it() {
    let page = read(project("docs/architecture.md"));
    let rows = page.split("\n## ").next().unwrap().lines().filter(|line| line.starts_with("| `"));
    let cells = rows.flat_map(|row| row.split('|').nth(1).unwrap().split('`').skip(1).step_by(2));
    let parts: Vec<_> = cells.map(|part| part.split('/').next().unwrap()).collect();
    for path in files_of(&project("src")) {
        let inside = path.strip_prefix(project("src")).unwrap().with_extension("");
        let own = inside.iter().next().unwrap().to_str().unwrap();
        if matches!(own, "lib" | "bin") || inside.iter().any(|part| part == "tests") {
            continue;
        }
        let above = &parts[..=parts.iter().position(|part| *part == own).expect(own)];
        let text = read(&path);
        let code = text
            .split("#[cfg(test)]\nmod tests {")
            .next()
            .unwrap()
            .lines()
            .filter(|line| !line.trim().starts_with("//"));
        for path_in_crate in code.flat_map(|line| line.split("crate::").skip(1)) {
            let named = path_in_crate.strip_prefix('{').map_or(vec![path_in_crate], |list| list.split(", ").collect());
            for part in named.into_iter().filter_map(|name| name.split(|c: char| !c.is_alphanumeric()).next()) {
                assert!(above.contains(&part), "{} imports `{part}`", path.display());
            }
        }
    }
}

#[test]
fn the_plain_evaluator_imports_no_stage() {
    let shared = ["analysis::binding", "error", "evaluate", "limits", "program", "source", "value", "watch"];
    for path in files_of(&project("src/evaluate")) {
        for import in read(&path).split("crate::").skip(1) {
            let is_it = |part: &&str| import.strip_prefix(part).is_some_and(|rest| rest.starts_with([':', ';']));
            assert!(shared.iter().any(is_it), "{} imports `{:.30}`", path.display(), import);
        }
    }
}

#[test]
fn the_architecture_cites_files_that_exist() {
    let page = read(project("docs/architecture.md"));
    for cited in page.split('`').skip(1).step_by(2).filter(|cited| cited.ends_with(".rs") && cited.contains('/')) {
        assert!(project(cited).exists() || project("src").join(cited).exists(), "{cited}");
    }
}
