//! Generalised cost: its unit, what a language charges, and the bounds that searches put on it.

mod ceiling;
mod cost;
mod prices;
mod rates;

pub use ceiling::Ceiling;
pub use cost::Cost;
pub use prices::{BoardingPrice, FootPrices, Prices, Tally, Violation};
pub use rates::{MAX_WEIGHT, Rates};
