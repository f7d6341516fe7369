//! `l2asp fmt`.

use crate::arguments::Fmt;
use crate::terminal::Exit;

pub fn run(_arguments: &Fmt) -> anyhow::Result<Exit> {
    anyhow::bail!("not built yet")
}
