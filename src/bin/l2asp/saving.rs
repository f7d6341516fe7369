//! Writes files so that nothing is lost: not their contents, their owner, or their other names.

use std::fs::{self, File, Metadata};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::cause::Cause;
use crate::{system, terminal};

/// Held while a file is half written or a temporary one exists.
static SAVING: Mutex<()> = Mutex::new(());

/// Waits until no file is half saved, and lets no other be started.
pub fn pause() -> Option<MutexGuard<'static, ()>> {
    // The thread that ran out of memory may be the one that is saving.
    if Cause::first() == Some(Cause::OutOfMemory) { SAVING.try_lock().ok() } else { SAVING.lock().ok() }
}

/// Where a chain of symbolic links ends.
enum Target {
    /// Whether or not a file is there yet.
    File(PathBuf),
    /// One of ours, as in `/dev/stdout` or `/dev/fd/3`.
    Descriptor(i32),
    ForeignDescriptor,
}

impl Target {
    fn of(path: &Path) -> io::Result<Self> {
        const LONGEST_CHAIN: usize = 40;
        let mut target = path.to_owned();
        for _ in 0..LONGEST_CHAIN {
            if let Some(descriptor) = Self::descriptor(&target) {
                return Ok(descriptor);
            }
            let Ok(next) = fs::read_link(&target) else { return Ok(Self::File(target)) };
            target = folder_of(&target).join(next);
        }
        Err(io::Error::other("its symbolic links go round in a circle"))
    }

    fn descriptor(path: &Path) -> Option<Self> {
        let number = path.file_name()?.to_str()?.parse().ok()?;
        let folder = folder_of(path).canonicalize().ok().filter(|folder| folder.ends_with("fd"))?;
        if folder == Path::new("/dev/fd") || fs::canonicalize("/proc/self").is_ok_and(|own| folder.starts_with(own)) {
            return Some(Self::Descriptor(number));
        }
        folder.starts_with("/proc").then_some(Self::ForeignDescriptor)
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub fn names_a_descriptor(path: &Path) -> bool {
    matches!(Target::of(path), Ok(Target::Descriptor(_) | Target::ForeignDescriptor))
}

/// Replaces a file's contents, following symbolic links. A descriptor, a device or a pipe is written through.
pub fn save(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let is_file = fs::metadata(path).ok().is_none_or(|old| old.is_file());
    let mut stream = match Target::of(path)? {
        Target::File(target) if is_file => return replace(&target, bytes, || Ok(())),
        Target::File(_) => File::options().write(true).open(path)?,
        Target::Descriptor(number) => system::inherited(number)?,
        Target::ForeignDescriptor => File::options().append(true).open(path)?,
    };
    terminal::write(&mut stream, bytes)
        .or_else(|error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })
}

/// Saves over a file, unless it no longer holds what was read from it.
pub fn revise(path: &Path, read: &[u8], bytes: &[u8]) -> io::Result<()> {
    let changed = || io::Error::other("it was changed meanwhile, and is left as it is; run this again");
    let Target::File(target) = Target::of(path)? else { return Err(changed()) };
    replace(&target, bytes, || if path.is_file() && fs::read(path)? == read { Ok(()) } else { Err(changed()) })
}

/// In one step, wherever a new file can take the old one's place. `confirm` is asked at the last moment.
fn replace(path: &Path, bytes: &[u8], confirm: impl FnOnce() -> io::Result<()>) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(io::Error::other("the file is read-only"));
    }
    let _saving = SAVING.lock().unwrap_or_else(PoisonError::into_inner);
    // Created like any new file, so that the user's umask decides its permissions.
    let mut new = tempfile::Builder::new().prefix(".l2asp").make_in(folder_of(path), |path| File::create_new(path))?;
    let is_in_place = old.as_ref().is_some_and(|old| !can_pass_for(new.as_file(), old));
    if let Some(old) = old {
        new.as_file().set_permissions(old.permissions())?;
    }
    // Even a write in place makes this copy, so that a limit on a file's size is met before the old text is touched.
    new.as_file().write_all(bytes)?;
    new.as_file().sync_all()?;
    confirm()?;
    if !is_in_place {
        return new.persist(path).map(drop).map_err(|error| error.error);
    }
    overwrite(&grown(path, bytes)?, bytes).map_err(|error| {
        new.disable_cleanup(true);
        io::Error::other(format!("{error}; it may be damaged, and its new text is in `{}`", new.path().display()))
    })
}

/// Gives the new file the old one's owner. False if that is not allowed, or the old one has other names.
#[cfg(unix)]
fn can_pass_for(new: &File, old: &Metadata) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};
    let has_owner = new.metadata().is_ok_and(|new| (new.uid(), new.gid()) == (old.uid(), old.gid()));
    old.nlink() <= 1 && (has_owner || fchown(new, Some(old.uid()), Some(old.gid())).is_ok())
}

#[cfg(not(unix))]
fn can_pass_for(_: &File, _: &Metadata) -> bool {
    true
}

/// Opens the file, and makes it long enough for these bytes, so that a full disk is met while the old text is whole.
fn grown(path: &Path, bytes: &[u8]) -> io::Result<File> {
    let mut file = File::options().write(true).open(path)?;
    let old_length = file.seek(SeekFrom::End(0))?;
    if let Some(growth) = usize::try_from(old_length).ok().and_then(|length| bytes.get(length..))
        && let Err(error) = file.write_all(growth).and_then(|()| file.sync_all())
    {
        return file.set_len(old_length).and(Err(error));
    }
    Ok(file)
}

fn overwrite(mut file: &File, bytes: &[u8]) -> io::Result<()> {
    file.rewind()?;
    file.write_all(bytes)?;
    file.set_len(bytes.len() as u64)?;
    file.sync_all()
}
