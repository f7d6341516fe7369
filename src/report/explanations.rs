//! The choice among an explanation's formats, and what stands in for an explanation where there is none.

use serde_json::json;

use crate::api::Explanation;
use crate::json::Json;

/// How an explanation is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum ExplanationFormat {
    /// For people
    #[default]
    Text,
    /// A nested tree
    Json,
    /// A list of steps, for trees too deep for a JSON reader
    FlatJson,
    /// A graph for Graphviz
    Dot,
    /// One self-contained page
    Html,
}

impl ExplanationFormat {
    /// The whole output.
    pub fn write(self, explanation: &Explanation) -> String {
        match self {
            Self::Text => explanation.to_string(),
            Self::Json => explanation.to_json(),
            Self::FlatJson => explanation.to_flat_json(),
            Self::Dot => explanation.to_dot(),
            Self::Html => explanation.to_html(),
        }
    }

    /// The output of a run that was stopped before it had an explanation.
    pub fn stopped(self) -> String {
        match self {
            Self::Json => Json::Compact.line(&json!({ "result": "unknown" })),
            Self::FlatJson => without_steps("unknown"),
            Self::Text | Self::Dot | Self::Html => String::new(),
        }
    }

    /// The output where a program has a model, and so no clash to explain. Only JSON has one.
    pub fn satisfiable(self) -> Option<String> {
        match self {
            Self::Json => Some(Json::Compact.line(&json!({ "result": "satisfiable", "conflict": [] }))),
            Self::FlatJson => Some(without_steps("satisfiable")),
            Self::Text | Self::Dot | Self::Html => None,
        }
    }
}

fn without_steps(result: &str) -> String {
    Json::Compact.line(&json!({ "result": result, "roots": [], "steps": [] }))
}
