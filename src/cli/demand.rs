//! The arguments that say who travels.

use std::path::PathBuf;

use crate::scenario::DemandOptions;

#[derive(clap::Args, Default)]
#[command(next_help_heading = "Who travels in a city, or on a GMNS network (a TABLE is CSV or Parquet)")]
#[group(conflicts_with = "configured")]
pub struct DemandArgs {
    /// Diaries: household,person,type,lat,lon,start,end,mode[,vehicle]
    #[arg(long, value_name = "TABLE", group = "table")]
    activities: Option<PathBuf>,
    /// Single trips: id,from_lat,from_lon,to_lat,to_lon,depart,mode, or with arrive in place of depart
    #[arg(long, value_name = "TABLE", group = "table")]
    trips: Option<PathBuf>,
    /// On a GMNS network, trips from zone to zone: o_zone_id,d_zone_id,volume[,mode]
    #[arg(long, value_name = "TABLE", requires = "gmns", conflicts_with_all = ["table", "points", "time_unit", "osm"])]
    demand: Option<PathBuf>,
    /// When the first of those may leave [default: 7:00, or an hour before --to-time]
    #[arg(long, value_name = "TIME", requires = "demand", conflicts_with = "table")]
    from_time: Option<String>,
    /// Before when the last of them leaves [default: an hour after --from-time]
    #[arg(long, value_name = "TIME", requires = "demand", conflicts_with = "table")]
    to_time: Option<String>,
    /// For their departures, and for fractions of trips [default: 0]
    #[arg(long, value_name = "N", requires = "demand", conflicts_with = "table")]
    seed: Option<u64>,
    /// The places that tables of trips or diaries name by id: id,lat,lon
    #[arg(long, value_name = "TABLE", requires = "table")]
    points: Option<PathBuf>,
    /// What a bare number means in their time columns [default: seconds]
    #[arg(long, value_parser = ["hours", "minutes", "seconds"], value_name = "UNIT", requires = "table", ignore_case = true)]
    time_unit: Option<String>,
}

impl From<DemandArgs> for DemandOptions {
    fn from(args: DemandArgs) -> DemandOptions {
        let DemandArgs { activities, trips, demand, from_time, to_time, seed, points, time_unit } = args;
        let [activities, trips, demand, points] = [activities, trips, demand, points].map(|path| path.map(Into::into));
        DemandOptions { activities, trips, points, time_unit, demand, from_time, to_time, seed }
    }
}
