//! Reading files as people save them, and writing without losing anything.

use crate::support::Folder;

/// The text in each encoding and with each kind of line end and space.
pub fn as_people_save(text: &str) -> Vec<Vec<u8>> {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    vec![
        text.into(),
        format!("\u{feff}{text}").into(),
        utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
        utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
        utf16(&text.replace('\n', "\r\n"), u16::to_le_bytes),
        text.chars().map(|character| u8::try_from(character).unwrap()).collect(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
    ]
}

#[test]
fn saved_files_give_the_same_models_and_places() {
    for space in [" ", "\t", "\u{a0}"] {
        for bytes in as_people_save(&"// café\na.\n/* é */ b if a.".replace(' ', space)) {
            Folder::with(bytes).run("solve a.l --format lines").gives(0, "a b\nSATISFIABLE\n");
        }
        for bytes in as_people_save(&"// café\na.\n/* é */ b(X) if a.\n".replace(' ', space)) {
            let found = &Folder::with(bytes).run("check a.l --format json").json()["diagnostics"][0];
            assert_eq!((found["line"].as_u64(), found["column"].as_u64()), (Some(3), Some(11)));
        }
    }
}

#[test]
fn what_is_no_text_gets_one_line() {
    let folder = Folder::with(b"\x7fELF\x02\x01\0\0\0\xff");
    for (name, reason) in [("a.l", "binary"), (".", "folder"), ("b.l", "no such file")] {
        let run = folder.run(&format!("solve {name}"));
        run.refuses(reason);
        assert_eq!(run.err.lines().count(), 1);
    }
}

#[cfg(unix)]
#[test]
fn control_characters_stay_harmless() {
    let (folder, name) = (Folder::new(), "x\u{1b}[2J\nevil.%*.l");
    folder.write(name, "/* \u{1b}[31m \u{202e} */ a if /* \n#show. *% */ b.");
    let run = folder.feed(&[name, "-o", "-"], "");
    assert!(run.err.contains("warning") && !run.err.contains(['\u{1b}', '\u{202e}']));
    assert!(!run.out.contains('\u{1b}') && !run.out.lines().any(|line| line.starts_with("evil")));
}

#[test]
fn compiling_replaces_only_its_own_output() {
    let folder = Folder::with("a.");
    folder.write("a.lp", "mine.");
    folder.run("a.l").refuses("-o");
    folder.run("a.l -o a.l").refuses("a.l");
    assert_eq!((folder.read("a.lp"), folder.read("a.l")), ("mine.".to_owned(), "a.".to_owned()));
    folder.run("a.l -o a.lp").gives(0, "");
    folder.write("a.l", "b.");
    folder.run("a.l").gives(0, "");
    let compiled = folder.read("a.lp");
    folder.run("a.l -o -").gives(0, &compiled);
    folder.write("a.l", "b if");
    folder.run("a.l").refuses("error");
    assert_eq!(folder.read("a.lp"), compiled);
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 2);
    assert!(folder.feed(&["-"], "c.").out.contains("\nc.\n"));
}

#[cfg(unix)]
#[test]
fn an_input_is_safe_under_another_name() {
    let folder = Folder::with("a.");
    std::os::unix::fs::symlink("a.l", folder.path("link.lp")).unwrap();
    folder.run("a.l -o link.lp").refuses("link.lp");
    folder.write("b.lp", "b.");
    folder.run("b.lp").refuses("b.lp");
    assert_eq!(folder.read("a.l") + &folder.read("b.lp"), "a.b.");
}

#[cfg(unix)]
#[test]
fn descriptors_and_devices_are_written_through() {
    let folder = Folder::with("a.");
    let asp = folder.run("a.l -o -").out;
    for (path, descriptor) in [("/dev/stdout", 1), ("/dev/stderr", 2), ("/dev/fd/7", 7), ("link", 1)] {
        folder.write("log", "old\n");
        let compile = format!("l2asp a.l -o {path}");
        folder.run_shell(&format!("ln -sf /dev/stdout link; {compile} {descriptor}>> log")).gives(0, "");
        assert_eq!(folder.read("log"), format!("old\n{asp}"), "{path}");
        folder.run_shell(&format!("{{ echo a >&{descriptor}; {compile}; echo z >&{descriptor}; }} {descriptor}> log"));
        assert_eq!(folder.read("log"), format!("a\n{asp}z\n"), "{path}");
    }
    folder.run_shell("l2asp a.l -o /dev/null && test -c /dev/null").gives(0, "");
    folder.run_shell("mkfifo pipe; l2asp a.l -o pipe & cat pipe; test -p pipe").gives(0, &asp);
    folder.run_shell("l2asp a.l -o /dev/fd/3 3>&-").refuses("not open");
    folder.run_shell("l2asp a.l -o /dev/stdout >> a.l").refuses("own files");
    assert!(folder.run_shell("l2asp /dev/stdin < a.l").out.contains("\na.\n"));
}

#[cfg(unix)]
#[test]
fn formatting_keeps_the_owner_the_mode_and_hard_links() {
    use std::os::unix::fs::MetadataExt;
    for (text, formatted) in [("p(  1  ).", "p(1).\n"), ("p(1,2,3).", "p(1, 2, 3).\n")] {
        for prepare in ["true", "ln a.l b.l"] {
            let folder = Folder::with(text);
            // Only root can give a file away.
            folder.run_shell(&format!("chmod 640 a.l; chown 1234:5678 a.l; {prepare}"));
            let state =
                || folder.path("a.l").metadata().map(|file| (file.uid(), file.gid(), file.mode(), file.nlink()));
            let before = state().unwrap();
            folder.run("fmt a.l").gives(0, "");
            assert_eq!(state().unwrap(), before);
            let files: Vec<_> = std::fs::read_dir(folder.path("")).unwrap().map(|file| file.unwrap().path()).collect();
            assert_eq!(files.iter().map(crate::support::read).collect::<Vec<_>>(), vec![formatted; before.3 as usize]);
        }
    }
}

#[cfg(unix)]
#[test]
fn formatting_waits_for_no_named_pipe() {
    let folder = Folder::with("p( 1 ).");
    folder.run_shell("mkfifo pipe.l; l2asp fmt --check pipe.l").refuses("pipe or a device");
    folder.run_shell("l2asp fmt /dev/stdin < a.l").gives(0, "p(1).\n");
    assert_eq!(folder.read("a.l"), "p( 1 ).");
    folder.run("fmt pipe.l a.l").refuses("pipe or a device");
    assert_eq!(folder.read("a.l"), "p(1).\n");
}

#[test]
fn output_replaces_no_included_file_and_no_table() {
    let folder = Folder::with(r#"include "parts/b.l". table t = "t.csv". input p(integer) = t["N"]."#);
    let files = [("parts/b.l", "include \"../a.lp\"."), ("a.lp", "b."), ("t.csv", "N\n1\n"), ("u.csv", "N\n2\n")];
    files.iter().for_each(|(name, text)| folder.write(name, text));
    for options in ["", " -o parts/b.l", " -o ./a.lp", " -o t.csv", " --table t=u.csv -o u.csv"] {
        folder.run(&format!("a.l{options}")).refuses("own files");
    }
    assert_eq!(files.map(|(name, _)| folder.read(name)), files.map(|(_, text)| text));
}

#[cfg(unix)]
#[test]
fn a_limit_on_file_size_harms_no_file() {
    // Formatting makes the first shorter, and the second longer. `ulimit -f 8` lies between the third and its new text.
    for text in ["p(  1  ).\n".repeat(3000), "p(1,2,3).\n".repeat(3000), "p(1,2,3,4,5,6,7,8,9).\n".repeat(180)] {
        for prepare in ["cp a.l b.l", "ln a.l b.l"] {
            let folder = Folder::with(&text);
            folder.write("c.l", String::from_iter((0..3000).map(|number| format!("p({number})."))));
            folder.run_shell(prepare).gives(0, "");
            for command in ["fmt a.l", "c.l -o a.l", "c.l"] {
                folder.run_shell(&format!("ulimit -f 8; l2asp {command}")).refuses("too large");
                folder.run_shell("ls -A").gives(0, "a.l\nb.l\nc.l\n");
                assert!(folder.read("a.l") == text && folder.read("b.l") == text, "{prepare}; {command}");
            }
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn output_that_does_not_fit_is_an_error() {
    let folder = Folder::with("a. test \"a\" expect a.");
    for command in
        ["a.l -o -", "solve a.l", "explain a.l -q a --format html", "test a.l", "whatif a.l -q a", "fmt - < a.l"]
    {
        folder.run_shell(&format!("ulimit -f 0; l2asp {command} > out")).refuses("cannot write to standard output");
        folder.run_shell(&format!("l2asp {command} > /dev/full")).refuses("cannot write to standard output");
    }
}
