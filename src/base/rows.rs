//! Lists of lists in two flat vectors.

use std::ops::{Index, Range};

/// Rows of any length, stored end to end.
#[derive(Clone, Debug)]
pub struct Rows<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T> Default for Rows<T> {
    fn default() -> Self {
        Rows { starts: vec![0], items: Vec::new() }
    }
}

impl<T> Rows<T> {
    /// Groups `(row, item)` pairs into `rows` rows. Each row keeps the order in which its items came.
    pub fn group(rows: usize, pairs: impl Iterator<Item = (usize, T)> + Clone) -> Rows<T>
    where
        T: Clone,
    {
        let mut starts = vec![0u32; rows + 1];
        for (row, _) in pairs.clone() {
            starts[row + 1] += 1;
        }
        for row in 0..rows {
            starts[row + 1] += starts[row];
        }
        let mut items = pairs.clone().next().map_or_else(Vec::new, |(_, filler)| vec![filler; starts[rows] as usize]);
        let mut next = starts.clone();
        for (row, item) in pairs {
            items[next[row] as usize] = item;
            next[row] += 1;
        }
        Rows { starts, items }
    }

    /// Adds an item to the row that is being written.
    #[inline]
    pub fn push(&mut self, item: T) {
        self.items.push(item);
    }

    #[inline]
    pub fn end_row(&mut self) {
        self.starts.push(u32::try_from(self.items.len()).expect("a table has fewer than 2^32 items"));
    }

    pub fn push_row(&mut self, items: impl IntoIterator<Item = T>) {
        self.items.extend(items);
        self.end_row();
    }

    pub fn shrink_to_fit(&mut self) {
        self.starts.shrink_to_fit();
        self.items.shrink_to_fit();
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// Where a row lies in [`Rows::items`].
    #[inline]
    pub fn range(&self, row: usize) -> Range<usize> {
        self.starts[row] as usize..self.starts[row + 1] as usize
    }

    #[inline]
    pub fn items(&self) -> &[T] {
        &self.items
    }

    pub fn into_items(self) -> Vec<T> {
        self.items
    }

    pub fn items_mut(&mut self) -> &mut [T] {
        &mut self.items
    }

    pub fn iter(&self) -> impl Iterator<Item = &[T]> + Clone {
        (0..self.len()).map(|row| &self[row])
    }
}

impl<T> Index<usize> for Rows<T> {
    type Output = [T];

    #[inline]
    fn index(&self, row: usize) -> &[T] {
        &self.items[self.range(row)]
    }
}
