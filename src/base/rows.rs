//! Lists of lists in two flat vectors.

use std::ops::{Index, IndexMut, Range};

use rayon::prelude::*;

/// A thread writes so many rows in one go. The tests' towns are small.
const ROWS_AT_ONCE: usize = if cfg!(test) { 16 } else { 1 << 12 };
/// So many such pieces are held until they are joined.
const PIECES_AT_ONCE: usize = 32;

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

    /// Has `write` push the items of each row, on all threads.
    pub fn on_all_threads(rows: usize, write: impl Fn(usize, &mut Rows<T>) + Sync) -> Rows<T>
    where
        T: Send,
    {
        let piece = |first: &usize| {
            let mut piece = Rows::default();
            for row in *first..rows.min(first + ROWS_AT_ONCE) {
                write(row, &mut piece);
                piece.end_row();
            }
            piece
        };
        let mut whole = Rows::default();
        for firsts in (0..rows).step_by(ROWS_AT_ONCE).collect::<Vec<_>>().chunks(PIECES_AT_ONCE) {
            for Rows { starts, mut items } in firsts.par_iter().map(piece).collect::<Vec<_>>() {
                let before = whole.items.len();
                whole.items.append(&mut items);
                whole.starts.extend(starts[1..].iter().map(|start| offset(before + *start as usize)));
            }
        }
        whole
    }

    /// Adds an item to the row that is being written.
    #[inline]
    pub fn push(&mut self, item: T) {
        self.items.push(item);
    }

    #[inline]
    pub fn end_row(&mut self) {
        self.starts.push(offset(self.items.len()));
    }

    pub fn extend(&mut self, items: impl IntoIterator<Item = T>) {
        self.items.extend(items);
    }

    pub fn push_row(&mut self, items: impl IntoIterator<Item = T>) {
        self.extend(items);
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

impl<T> IndexMut<usize> for Rows<T> {
    fn index_mut(&mut self, row: usize) -> &mut [T] {
        let range = self.range(row);
        &mut self.items[range]
    }
}

#[inline]
fn offset(items: usize) -> u32 {
    u32::try_from(items).expect("a table has fewer than 2^32 items")
}
