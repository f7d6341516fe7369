//! Programs of several files, and what the library may read.

use l2asp::{Options, Program, Source};

use crate::support::Folder;

fn project() -> Folder {
    let folder = Folder::new();
    folder.write("case/main.l", "type a = {1}. include \"parts/types.l\". type c = b. p(every c).");
    folder.write("case/parts/types.l", "include \"../main.l\". include \"./types.l\". type b = a + {2}.");
    folder.write("secret.l", "secret.");
    folder.write("secret.csv", "ID\nsecret\n");
    folder
}

#[test]
fn a_file_is_read_once_and_in_its_place() {
    for files in ["case/main.l", "case/main.l case/parts/types.l", "case/main.l case/parts/../main.l"] {
        project().run(&format!("solve {files} --format lines")).gives(0, "p(1) p(2)\nSATISFIABLE\n");
    }
}

#[test]
fn a_fault_is_shown_in_its_own_file() {
    let folder = project();
    folder.write("case/parts/types.l", "type b = a.\nq(X).");
    folder.run("check case/main.l").refuses("case/parts/types.l:2:3");
}

#[test]
fn the_library_reads_only_inside_its_folder() {
    let folder = project();
    let refusal = |text: &str, options: &Options| {
        Program::new([Source::new("user.l", text)], options)
            .err()
            .map(|error| error.diagnostics()[0].message().to_owned())
    };
    let inside = Options::default().folder(folder.path("case"));
    assert_eq!(refusal("include \"main.l\".", &inside), None);
    #[cfg(unix)]
    std::os::unix::fs::symlink(folder.path(""), folder.path("case/up")).unwrap();
    let absolute = serde_json::Value::from(folder.path("secret.l").to_str()).to_string();
    let mut paths = vec![absolute.as_str(), "\"../secret.l\"", "\"../absent.l\"", "\"absent/../../secret.csv\""];
    paths.extend(["\"up/secret.l\"", "\"up/absent.l\""].iter().filter(|_| cfg!(unix)));
    for text in paths.iter().flat_map(|path| [format!("include {path}."), format!("table t = {path}.")]) {
        assert!(refusal(&text, &inside).unwrap().contains("outside the folder"), "{text}");
        assert!(refusal(&text, &Options::default()).unwrap().contains("may read no file"), "{text}");
    }
}

#[test]
fn sources_and_tables_in_memory_need_no_folder() {
    let main = Source::new("main.l", "include \"parts/types.l\". input p(id) = log[\"ID\"].");
    let types = Source::new("parts/types.l", "table log = \"log.csv\". type id = log[\"ID\"].");
    let program = Program::new([main, types], &Options::default().table_bytes("log", "log.json", r#"[{"ID": "H-1"}]"#));
    assert!(program.unwrap().to_asp().unwrap().contains("p(\"H-1\")."));
}
