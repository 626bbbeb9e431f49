//! Which feed to read, and for what.

use std::path::Path;
use std::sync::Arc;

use jiff::civil::Date;
use jiff::tz::TimeZone;

pub struct Request<'a> {
    pub path: &'a Path,
    /// What outputs call the feed.
    pub name: Arc<str>,
    pub date: Option<Date>,
    /// The run's time zone, if it is known.
    pub clock: Option<&'a TimeZone>,
    /// In metres a second.
    pub walk_speed: f64,
    /// Whether there are streets, whose walkers could take the feed's walks too.
    pub has_streets: bool,
}
