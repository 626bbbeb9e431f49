//! Generalised cost: its unit, what a language charges, and the bounds that searches put on it.

mod ceiling;
mod cost;
mod driving;
mod prices;
mod rates;
mod riding;
mod tally;
mod tariffs;

pub use ceiling::Ceiling;
pub use cost::Cost;
pub use driving::Charge;
pub use prices::{FootPrices, Prices};
pub use rates::{MAX_WEIGHT, Rates};
pub use riding::BoardingPrice;
pub use tally::{Tally, Violation};
