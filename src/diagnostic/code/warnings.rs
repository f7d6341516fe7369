//! The warnings. `docs/warnings.md` has an example of each.

macro_rules! with_warnings {
    ($($earlier:tt)*) => {
        with_tables! { $($earlier)*
            Warning: UndefinedPredicate "undefined-predicate",
            Warning: WrongArity "wrong-arity",
            Warning: MisspeltPredicate "misspelt-predicate",
            Warning: MisspeltName "misspelt-name",
            Warning: NeverHolds "never-holds",
            Warning: CountNeverMet "count-never-met",
            Warning: CountOfNothing "count-of-nothing",
            Warning: UnusedType "unused-type",
            Warning: UnusedConstant "unused-constant",
            Warning: EmptyType "empty-type",
            Warning: PartlyUndefined "partly-undefined",
            Warning: OverNothing "over-nothing",
            Warning: ShutOut "shut-out",
            Warning: OrderedBySpelling "ordered-by-spelling",
            Warning: FalseHead "false-head",
            Warning: MayBeTheSame "may-be-the-same",
            Warning: EqualValuesOnce "equal-values-once",
            Warning: QuantifierUnderNot "quantifier-under-not",
            Warning: EveryBeforeSome "every-before-some",
            Warning: KeywordAsPredicate "keyword-as-predicate",
            Warning: DateAsArithmetic "date-as-arithmetic",
            Warning: NotADate "not-a-date",
            Warning: ConstantAmongNames "constant-among-names",
            Warning: MisspeltVariable "misspelt-variable",
        }
    };
}
