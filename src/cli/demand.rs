//! The arguments that say who travels.

use std::path::PathBuf;

use clap::ValueEnum;

use super::times::parse_time;
use crate::base::{Duration, Time, Window};
use crate::formats::Error;
use crate::formats::gmns::Spread;
use crate::formats::table::value::TimeUnit;

#[derive(clap::Args, Default)]
#[command(next_help_heading = "Who travels in a city, or on a GMNS network")]
#[group(conflicts_with = "configured")]
pub struct DemandArgs {
    /// Diaries: household,person,type,lat,lon,start,end,mode[,vehicle]
    #[arg(long, value_name = "CSV", group = "table")]
    pub activities: Option<PathBuf>,
    /// Single trips: id,from_lat,from_lon,to_lat,to_lon,depart,mode, or with arrive in place of depart
    #[arg(long, value_name = "CSV", group = "table")]
    pub trips: Option<PathBuf>,
    /// On a GMNS network, trips from zone to zone: o_zone_id,d_zone_id,volume[,mode]
    #[arg(long, value_name = "CSV", requires = "gmns", conflicts_with_all = ["table", "points", "time_unit", "osm"])]
    demand: Option<PathBuf>,
    /// When the first of those may leave [default: 7:00, or an hour before --to-time]
    #[arg(long, value_name = "TIME", requires = "demand", conflicts_with = "table", value_parser = parse_time)]
    from_time: Option<Time>,
    /// Before when the last of them leaves [default: an hour after --from-time]
    #[arg(long, value_name = "TIME", requires = "demand", conflicts_with = "table", value_parser = parse_time)]
    to_time: Option<Time>,
    /// For their departures, and for fractions of trips [default: 0]
    #[arg(long, value_name = "N", requires = "demand", conflicts_with = "table")]
    seed: Option<u64>,
    /// The places that tables of trips or diaries name by id: id,lat,lon
    #[arg(long, value_name = "CSV", requires = "table")]
    pub points: Option<PathBuf>,
    /// What a bare number means in their time columns [default: seconds]
    #[arg(long, value_enum, value_name = "UNIT", requires = "table", ignore_case = true)]
    pub time_unit: Option<Unit>,
}

impl DemandArgs {
    pub fn flows(&self) -> Result<Option<(PathBuf, Spread)>, Error> {
        let hour = Duration::from_seconds(3600);
        let start =
            self.from_time.or(self.to_time.map(|end| end.earlier_by(hour))).unwrap_or(Time::from_seconds(7 * 3600));
        let departures = Window { start, end: self.to_time.unwrap_or(start + hour) };
        if departures.end < start {
            return Err(Error::new(format!(
                "--to-time is before --from-time; for the next day, write {}",
                departures.end + Duration::DAY
            )));
        }
        Ok(self.demand.clone().map(|path| (path, Spread { departures, seed: self.seed.unwrap_or(0) })))
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Unit {
    Hours,
    Minutes,
    Seconds,
}

impl From<Unit> for TimeUnit {
    fn from(unit: Unit) -> TimeUnit {
        match unit {
            Unit::Hours => TimeUnit::Hours,
            Unit::Minutes => TimeUnit::Minutes,
            Unit::Seconds => TimeUnit::Seconds,
        }
    }
}
