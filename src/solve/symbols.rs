//! Values to clingo's symbols, and back.

use clingo::{Symbol, SymbolType};
use rustc_hash::FxHashMap;

use super::engine::internal;
use crate::error::Error;
use crate::value::{Name, Value};

pub fn symbol<'a>(name: &str, arguments: impl IntoIterator<Item = &'a Value>) -> Result<Symbol, Error> {
    let argument = |value: &Value| match value {
        Value::Integer(number) => Ok(Symbol::create_number(*number)),
        Value::Name(name) => symbol(name, &[][..]),
        Value::Function(function) => symbol(function.name(), function.arguments()),
    };
    let arguments = arguments.into_iter().map(argument).collect::<Result<Vec<_>, _>>()?;
    Symbol::create_function(name, &arguments, true).map_err(internal)
}

/// Converts each symbol once, so that equal values share their memory.
#[derive(Default)]
pub struct Reader(FxHashMap<u64, Value>);

impl Reader {
    /// At most `most` of them.
    pub fn arguments(&mut self, symbol: Symbol, most: usize) -> Result<Vec<Value>, Error> {
        symbol.arguments().map_err(internal)?.into_iter().take(most).map(|argument| self.value(argument)).collect()
    }

    fn value(&mut self, symbol: Symbol) -> Result<Value, Error> {
        // The kind is asked for first, because an accessor of the wrong kind is very slow.
        if symbol.symbol_type().map_err(internal)? == SymbolType::Number {
            return symbol.number().map(Value::Integer).map_err(internal);
        }
        if let Some(known) = self.0.get(&symbol.into()) {
            return Ok(known.clone());
        }
        let (name, arguments) = (Name::new(symbol.name().map_err(internal)?), self.arguments(symbol, usize::MAX)?);
        let value = if arguments.is_empty() { Value::Name(name) } else { Value::function(name, arguments) };
        self.0.insert(symbol.into(), value.clone());
        Ok(value)
    }
}
