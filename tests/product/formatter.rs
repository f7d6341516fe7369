//! What `l2asp fmt` does with files.

use std::fs;
use std::io::Write;
use std::time::Duration;

use crate::files::as_people_save;
use crate::support::{Folder, Run};

#[test]
fn encodings_and_line_ends_are_kept() {
    for (before, after) in
        as_people_save("// café\na  if b.b.").into_iter().zip(as_people_save("// café\na if b.\nb.\n"))
    {
        let folder = Folder::with(before);
        folder.run("fmt a.l").gives(0, "");
        assert_eq!(fs::read(folder.path("a.l")).unwrap(), after);
    }
}

#[test]
fn check_shows_the_difference_and_changes_nothing() {
    let folder = Folder::with("a .\n");
    folder.run("fmt a.l --check").gives(1, "--- a.l\n+++ a.l (formatted)\n@@ -1 +1 @@\n-a .\n+a.\n");
    assert_eq!(folder.read("a.l"), "a .\n");
    folder.feed(&["fmt", "-"], "a .").gives(0, "a.\n");
    folder.feed(&["fmt", "-", "--check"], "a.\n").gives(0, "");
}

#[test]
fn a_syntax_error_spares_its_file_and_stops_no_other() {
    let folder = Folder::with("a  if .");
    folder.write("b.l", "p( unknown  X ).");
    folder.run("fmt a.l b.l").refuses("a.l:1");
    assert_eq!(folder.read("a.l") + &folder.read("b.l"), "a  if .p(unknown X).\n");
}

#[cfg(unix)]
#[test]
fn links_are_followed_and_permissions_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::with("a .");
    fs::set_permissions(folder.path("a.l"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("a.l", folder.path("link.l")).unwrap();
    folder.run("fmt link.l").gives(0, "");
    assert!(folder.path("link.l").is_symlink());
    assert_eq!(folder.read("a.l"), "a.\n");
    assert_eq!(fs::metadata(folder.path("a.l")).unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn an_edit_that_is_made_meanwhile_is_kept() {
    for is_linked in [false, true] {
        let mut text = "p( 1 ).\n".repeat(200_000);
        let folder = Folder::with(&text);
        if is_linked {
            fs::hard_link(folder.path("a.l"), folder.path("b.l")).unwrap();
        }
        let mut file = fs::File::options().append(true).open(folder.path("a.l")).unwrap();
        let mut child = folder.command(&["fmt", "a.l"]).spawn().unwrap();
        while child.try_wait().unwrap().is_none() {
            file.write_all(b"\n").unwrap();
            text.push('\n');
            std::thread::sleep(Duration::from_millis(1));
        }
        Run::of(child).refuses("changed meanwhile");
        assert!(folder.read("a.l") == text);
        assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 1 + usize::from(is_linked));
    }
}
