//! `report.html`: a run as one page that opens offline. A [`skim`] has a page of its own.
//!
//! Tables, charts and automata are written here as markup. The map and the travellers are data, which `page.js` draws.
//! Users' text reaches the markup only through [`escape`](crate::lang::emit::escape), and the script only as JSON that
//! it sets as text.

mod charts;
mod congestion;
mod map;
mod numbers;
mod page;
mod sections;
mod skim;
mod summary;

pub use page::write_report;
pub use skim::write_skim_report;
