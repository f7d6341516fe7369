//! The faults of tables. `docs/tables.md` has an example of each.

macro_rules! with_tables {
    ($($earlier:tt)*) => {
        catalogue! { $($earlier)*
            Error: UnreadableTable "unreadable-table",
            Error: TableTooLarge "table-too-large",
            Error: UnknownSheet "unknown-sheet",
            Error: UnknownColumn "unknown-column",
            Error: DuplicateColumn "duplicate-column",
            Error: BadColumnOption "bad-column-option",
            Error: MalformedRow "malformed-row",
            Error: EmptyCell "empty-cell",
            Error: BadCell "bad-cell",
            Error: AmbiguousCell "ambiguous-cell",
            Warning: UnevenRow "uneven-row",
            Warning: JoinedRows "joined-rows",
            Warning: RepeatedHeader "repeated-header",
            Warning: LetterCase "letter-case",
            Warning: ReadAsName "read-as-name",
            Warning: GuessedEncoding "guessed-encoding",
        }
    };
}
