//! Between the addresses of files and their paths. Editors differ in what they escape, so nothing is refused.

use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// An address that is no file's, such as `untitled:1`, stands for itself.
pub fn to_path(address: &str) -> PathBuf {
    let Some((_, rest)) = address.split_once(':').filter(|(scheme, _)| scheme.eq_ignore_ascii_case("file")) else {
        return PathBuf::from(address);
    };
    let local =
        ["//localhost", "//"].into_iter().find_map(|host| rest.strip_prefix(host).filter(|path| path.starts_with('/')));
    from_bytes(percent_decode_str(local.unwrap_or(rest)).collect())
}

#[cfg(unix)]
fn from_bytes(bytes: Vec<u8>) -> PathBuf {
    <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes).into()
}

#[cfg(not(unix))]
fn from_bytes(bytes: Vec<u8>) -> PathBuf {
    let text = String::from_utf8_lossy(&bytes);
    PathBuf::from(if text.get(2..3) == Some(":") { &text[1..] } else { &text })
}

pub fn of_path(path: &Path) -> String {
    if cfg!(windows) {
        let text = path.to_string_lossy().trim_start_matches(r"\\?\").replace('\\', "/");
        return format!("file:///{}", percent_encode(text.as_bytes(), ESCAPED));
    }
    format!("file://{}", percent_encode(path.as_os_str().as_encoded_bytes(), ESCAPED))
}
