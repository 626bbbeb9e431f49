//! Households that each keep one plan for their whole day.

mod day;
mod drive;
mod households;
mod selection;

pub use households::Days;
pub use selection::Selection;
