//! A column that a reader has asked for.

#[derive(Clone, Copy, Debug)]
pub struct Column {
    /// Past any row's end where the table has no such column, so that its cells are all empty.
    pub(super) index: usize,
    pub(super) is_nested: bool,
    pub(super) wanted: &'static str,
}

impl Column {
    pub fn exists(self) -> bool {
        self.index != usize::MAX
    }
}
