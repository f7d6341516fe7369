//! The catalogue: every kind of error and warning. `docs/diagnostics.md` has an example of each.

macro_rules! catalogue {
    (errors { $($error:ident $error_word:literal,)* } warnings { $($warning:ident $warning_word:literal,)* }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Code { $($error,)* $($warning,)* }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$error,)* $(Code::$warning,)*];

            pub fn word(self) -> &'static str {
                match self { $(Code::$error => $error_word,)* $(Code::$warning => $warning_word,)* }
            }

            pub fn is_warning(self) -> bool {
                matches!(self, $(Code::$warning)|*)
            }
        }
    };
}

catalogue! {
    errors {
        UnreadableFile "unreadable-file",
        SourceTooLarge "source-too-large",
        BadOption "bad-option",
        UnknownPredicate "unknown-predicate",
        Syntax "syntax",
        MissingFullStop "missing-full-stop",
        UnclosedComment "unclosed-comment",
        UnclosedBracket "unclosed-bracket",
        ForeignSyntax "foreign-syntax",
        PastedSymbol "pasted-symbol",
        CapitalisedName "capitalised-name",
        MalformedCount "malformed-count",
        TooDeep "too-deep",
        NumberTooLarge "number-too-large",
        DuplicateDeclaration "duplicate-declaration",
        DeclaredLater "declared-later",
        UnknownType "unknown-type",
        UnknownConstant "unknown-constant",
        MalformedSet "malformed-set",
        UntypedVariable "untyped-variable",
        ConflictingTypes "conflicting-types",
        VariableOutOfScope "variable-out-of-scope",
        MisplacedVariable "misplaced-variable",
        MisplacedQuantifier "misplaced-quantifier",
        ComparisonInHead "comparison-in-head",
        UndefinedTerm "undefined-term",
        Overflow "overflow",
        TypeTooWide "type-too-wide",
        NotStrict "not-strict",
    }
    warnings {
        UndefinedPredicate "undefined-predicate",
        WrongArity "wrong-arity",
        MisspeltPredicate "misspelt-predicate",
        MisspeltName "misspelt-name",
        NeverHolds "never-holds",
        CountNeverMet "count-never-met",
        CountOfNothing "count-of-nothing",
        UnusedType "unused-type",
        UnusedConstant "unused-constant",
        EmptyType "empty-type",
        PartlyUndefined "partly-undefined",
        QuantifierUnderNot "quantifier-under-not",
        EveryBeforeSome "every-before-some",
    }
}
