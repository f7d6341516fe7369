//! The zip file that a workbook is, and how far it may unpack.

use std::fmt::Display;
use std::io::{self, Cursor, Read};

use crate::sheet::limits::{MAX_BYTES, UNPACKING_BASE, UNPACKING_RATIO};

pub type Archive<'a> = zip::ZipArchive<Cursor<&'a [u8]>>;

#[derive(Debug)]
pub enum Failure {
    Damaged(String),
    TooLarge,
}

impl<E: std::error::Error> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::damaged(error)
    }
}

impl Failure {
    pub fn damaged(reason: impl Display) -> Self {
        Self::Damaged(reason.to_string())
    }
}

/// Bytes that may yet be unpacked.
#[derive(Clone, Copy, Debug)]
pub struct Allowance(pub u64);

impl Allowance {
    pub fn of(workbook: &[u8]) -> Self {
        Self(MAX_BYTES.min(UNPACKING_BASE + UNPACKING_RATIO * workbook.len() as u64))
    }

    pub fn spend(&mut self, bytes: u64) -> Result<(), Failure> {
        self.0 = self.0.checked_sub(bytes).ok_or(Failure::TooLarge)?;
        Ok(())
    }
}

/// Opens an archive whose parts are intact and within the allowance.
pub fn open(bytes: &[u8]) -> Result<Archive<'_>, Failure> {
    let (mut archive, mut allowance) = (Archive::new(Cursor::new(bytes))?, Allowance::of(bytes));
    for index in 0..archive.len() {
        allowance.spend(archive.by_index_raw(index)?.size())?;
    }
    // A part may be larger than it claims, and its checksum is compared only at its end, which no parser reaches.
    for index in 0..archive.len() {
        let part = archive.by_index(index)?;
        let size = part.size();
        if io::copy(&mut part.take(size + 1), &mut io::sink())? != size {
            return Err(Failure::damaged("a part is not of the size that it claims"));
        }
    }
    Ok(archive)
}
