//! A bound on cost that remembers what it left out, so that a search knows whether to raise it.

use super::cost::Cost;

/// The most that a wanted way may cost, and the least that one may cost which was left out for that.
#[derive(Clone, Copy)]
pub struct Ceiling {
    pub cost: Cost,
    pub least_cut: Cost,
}

impl Ceiling {
    pub fn new(cost: Cost) -> Ceiling {
        Ceiling { cost, least_cut: Cost::UNLIMITED }
    }

    #[inline]
    pub fn cuts(&mut self, key: Cost) -> bool {
        if key > self.cost {
            self.note_cut(key);
        }
        key > self.cost
    }

    #[inline]
    pub fn note_cut(&mut self, key: Cost) {
        self.least_cut = self.least_cut.min(key);
    }
}
