//! Who travels, where the network's own files do not say.

use crate::base::{Duration, Time, Window};
use crate::formats::arguments::{optional_argument, parse_time};
use crate::formats::gmns::Spread;
use crate::formats::{Error, TableFile};

/// Who travels. Each field is the flag of `modec route` that has its name.
///
/// With a control file, `activities` or `trips` has the columns of TRANSIMS, and takes the place of the files that it names.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DemandOptions {
    /// Diaries: `household,person,type,lat,lon,start,end,mode[,vehicle]`.
    pub activities: Option<TableFile>,
    /// Single trips: `id,from_lat,from_lon,to_lat,to_lon,depart,mode`.
    pub trips: Option<TableFile>,
    /// The places that those name by id: `id,lat,lon`.
    pub points: Option<TableFile>,
    /// What a bare number means in their time columns: `hours`, `minutes` or `seconds`.
    pub time_unit: Option<String>,
    /// On a GMNS network, trips from zone to zone: `o_zone_id,d_zone_id,volume[,mode]`.
    pub demand: Option<TableFile>,
    /// When the first of those may leave.
    pub from_time: Option<String>,
    /// Before when the last of them leaves.
    pub to_time: Option<String>,
    /// For their departures, and for fractions of trips.
    pub seed: Option<u64>,
}

impl DemandOptions {
    pub(super) fn flows(&self) -> Result<Option<(TableFile, Spread)>, Error> {
        let start = optional_argument("--from-time", &self.from_time, parse_time)?;
        let end = optional_argument("--to-time", &self.to_time, parse_time)?;
        let hour = Duration::from_seconds(3600);
        let start = start.or(end.map(|end| end.earlier_by(hour))).unwrap_or(Time::from_seconds(7 * 3600));
        let departures = Window { start, end: end.unwrap_or(start + hour) };
        if departures.end < start {
            return Err(Error::new(format!(
                "--to-time is before --from-time; for the next day, write {}",
                departures.end + Duration::DAY
            )));
        }
        Ok(self.demand.clone().map(|table| (table, Spread { departures, seed: self.seed.unwrap_or(0) })))
    }
}
