//! Rows of values, stored side by side.

use crate::value::Value;

#[derive(Clone, Debug)]
pub struct Table {
    arity: usize,
    len: usize,
    values: Vec<Value>,
}

impl Table {
    pub fn new(arity: usize) -> Self {
        Self { arity, len: 0, values: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    pub fn push(&mut self, row: impl IntoIterator<Item = Value>) {
        self.values.extend(row);
        self.len += 1;
        debug_assert_eq!(self.values.len(), self.len * self.arity);
    }

    pub fn row(&self, index: usize) -> &[Value] {
        &self.values[index * self.arity..(index + 1) * self.arity]
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[Value]> {
        (0..self.len).map(|index| self.row(index))
    }

    /// Sorts the rows, and returns where each was before.
    pub fn sort(&mut self) -> Vec<u32> {
        let mut order: Vec<_> = (0..self.len as u32).collect();
        if !self.rows().is_sorted() {
            order.sort_by_key(|&row| self.row(row as usize));
            let places = order.iter().flat_map(|&row| row as usize * self.arity..(row as usize + 1) * self.arity);
            let mut sorted = Vec::with_capacity(self.values.len());
            sorted.extend(places.map(|place| std::mem::replace(&mut self.values[place], Value::Integer(0))));
            self.values = sorted;
        }
        order
    }

    pub fn column(&self, position: usize) -> impl Iterator<Item = &Value> {
        self.values.iter().skip(position).step_by(self.arity)
    }
}
