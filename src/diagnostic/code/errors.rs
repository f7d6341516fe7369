//! The errors. `docs/errors.md` has an example of each.

macro_rules! with_errors {
    ($($earlier:tt)*) => {
        with_warnings! { $($earlier)*
            Error: UnreadableFile "unreadable-file",
            Error: SourceTooLarge "source-too-large",
            Error: BadOption "bad-option",
            Error: UnknownPredicate "unknown-predicate",
            Error: Syntax "syntax",
            Error: MissingFullStop "missing-full-stop",
            Error: UnclosedComment "unclosed-comment",
            Error: UnclosedBracket "unclosed-bracket",
            Error: ForeignSyntax "foreign-syntax",
            Error: PastedSymbol "pasted-symbol",
            Error: CapitalisedName "capitalised-name",
            Error: MalformedCount "malformed-count",
            Error: TooDeep "too-deep",
            Error: NumberTooLarge "number-too-large",
            Error: DuplicateDeclaration "duplicate-declaration",
            Error: DeclaredLater "declared-later",
            Error: UnknownType "unknown-type",
            Error: UnknownConstant "unknown-constant",
            Error: MalformedSet "malformed-set",
            Error: UntypedVariable "untyped-variable",
            Error: ConflictingTypes "conflicting-types",
            Error: VariableOutOfScope "variable-out-of-scope",
            Error: MisplacedVariable "misplaced-variable",
            Error: MisplacedQuantifier "misplaced-quantifier",
            Error: ComparisonInHead "comparison-in-head",
            Error: UndefinedTerm "undefined-term",
            Error: Overflow "overflow",
            Error: TypeTooWide "type-too-wide",
            Error: NotStrict "not-strict",
        }
    };
}
