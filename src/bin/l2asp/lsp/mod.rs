//! `l2asp lsp`.

use crate::arguments::Lsp;
use crate::terminal::Exit;

pub fn run(_arguments: &Lsp) -> anyhow::Result<Exit> {
    anyhow::bail!("not built yet")
}
