//! The faults of tables. `docs/tables.md` has an example of each.

macro_rules! with_tables {
    ($($earlier:tt)*) => {
        catalogue! { $($earlier)*
        }
    };
}
