//! The catalogue: every kind of error and warning.

#[macro_use]
mod errors;
#[macro_use]
mod tables;
#[macro_use]
mod warnings;

use super::Severity;

macro_rules! catalogue {
    ($($severity:ident: $code:ident $word:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Code { $($code,)* }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$code,)*];

            pub fn word(self) -> &'static str {
                match self { $(Code::$code => $word,)* }
            }

            pub fn is_warning(self) -> bool {
                Severity::Warning == match self { $(Code::$code => Severity::$severity,)* }
            }
        }
    };
}

// Each list adds its codes and hands them on to the next; the last calls `catalogue`.
with_errors! {}
