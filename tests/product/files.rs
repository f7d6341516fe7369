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
