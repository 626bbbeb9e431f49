//! Which source a user's settings name, and whether they go together.

use std::sync::Arc;

use super::arcs::ArcFile;
use super::city::{City, CityReading};
use super::delays::WithDelays;
use super::demand::DemandOptions;
use super::gmns::GmnsModel;
use super::matsim::MatsimScenario;
use super::source::Source;
use super::sources::{MAX_SNAP, MAX_TRANSFER_WALK, SIGNAL_DELAY, SPEED, Sources, TNTP_WEIGHT};
use super::tntp::TntpProblem;
use super::transims::TransimsModel;
use crate::base::Duration;
use crate::formats::arguments::{optional_argument, parse_time_unit};
use crate::formats::gtfs::parse_date;
use crate::formats::tntp::Weights;
use crate::formats::{Error, InputLog};

const CONTROL: &str = "a control file";
const CITIES: &[&str] = &["--osm", "--gtfs", "--gmns"];
const TABLES: &[&str] = &["--trips", "--activities"];

impl Sources {
    /// Its files are named but not read, apart from a control file or a config.
    pub(crate) fn open<'a>(&self, demand: &DemandOptions, log: &'a InputLog) -> Result<Box<dyn Source + 'a>, Error> {
        self.open_with(None, demand, log)
    }

    /// `reading` is that of its city, if it has been read already.
    pub(super) fn open_with<'a>(
        &self,
        reading: Option<Arc<CityReading>>,
        demand: &DemandOptions,
        log: &'a InputLog,
    ) -> Result<Box<dyn Source + 'a>, Error> {
        let source = self.open_without_delays(reading, demand, log)?;
        self.check_that_they_fit(demand)?;
        Ok(match self.delays.clone() {
            Some(table) => Box::new(WithDelays { source, table }),
            None => source,
        })
    }

    fn open_without_delays<'a>(
        &self,
        reading: Option<Arc<CityReading>>,
        demand: &DemandOptions,
        log: &'a InputLog,
    ) -> Result<Box<dyn Source + 'a>, Error> {
        if let Some(path) = self.arcs.clone() {
            return Ok(Box::new(ArcFile(path)));
        }
        if let Some(path) = self.tntp.clone() {
            let toll = TNTP_WEIGHT.check("--toll-weight", self.toll_weight)?.unwrap_or(0.0);
            let distance = TNTP_WEIGHT.check("--distance-weight", self.distance_weight)?.unwrap_or(0.0);
            return Ok(Box::new(TntpProblem { path, weights: Weights { toll, distance } }));
        }
        if let Some(control) = &self.control {
            let mut model = TransimsModel::open(control, &self.set, log)?;
            model.0.replace_demand(demand.activities.clone(), demand.trips.clone());
            return Ok(Box::new(model));
        }
        if let Some(config) = &self.matsim {
            let mut scenario = log.finish(MatsimScenario::open(config, &self.set, log))?;
            (scenario.events, scenario.lots) = (self.events.clone(), self.park_and_ride.clone());
            return Ok(Box::new(scenario));
        }
        if let Some(folder) = self.gmns.clone() {
            let (flows, city) = (demand.flows()?, self.city(demand)?);
            return Ok(Box::new(GmnsModel { folder, city, flows, passes_through_centroids: self.through_centroids }));
        }
        if self.park_and_ride.is_some() && self.osm.is_none() {
            return Err(Error::new("--park-and-ride needs streets: give --osm, --matsim or --gmns"));
        }
        if !self.set.is_empty() {
            log.warn("--set is for a control file or a MATSim config, and does nothing here");
        }
        if self.is_city() {
            return Ok(Box::new(City { reading, ..self.city(demand)? }));
        }
        Err(Error::new("no network was given: name a control file, or give --osm, --gtfs, --matsim, --gmns or --tntp"))
    }

    pub(super) fn is_city(&self) -> bool {
        self.gmns.is_none() && (self.osm.is_some() || !self.gtfs.is_empty())
    }

    pub(super) fn city(&self, demand: &DemandOptions) -> Result<City, Error> {
        let usual = City::default();
        let signal_delay = SIGNAL_DELAY.check("--signal-delay", self.signal_delay)?;
        let max_transfer_walk = MAX_TRANSFER_WALK.check("--max-transfer-walk", self.max_transfer_walk)?;
        Ok(City {
            osm: self.osm.clone(),
            gtfs: self.gtfs.clone(),
            date: optional_argument("--date", &self.date, parse_date)?,
            speeds: self.speeds.clone(),
            lots: self.park_and_ride.clone(),
            activities: demand.activities.clone(),
            trips: demand.trips.clone(),
            points: demand.points.clone(),
            time_unit: optional_argument("--time-unit", &demand.time_unit, parse_time_unit)?,
            walk_speed: SPEED.check("--walk-speed", self.walk_speed)?.unwrap_or(usual.walk_speed),
            bicycle_speed: SPEED.check("--bicycle-speed", self.bicycle_speed)?.unwrap_or(usual.bicycle_speed),
            max_snap: MAX_SNAP.check("--max-snap", self.max_snap)?.unwrap_or(usual.max_snap),
            max_transfer_walk: max_transfer_walk.unwrap_or(usual.max_transfer_walk),
            signal_delay: signal_delay.map_or(usual.signal_delay, Duration::from_fractional_seconds),
            reading: None,
        })
    }

    /// No setting may go unheeded. The command line's parser has refused most of these by now; the library has none.
    fn check_that_they_fit(&self, demand: &DemandOptions) -> Result<(), Error> {
        // Each flag, whether it is given, and the flags of which it needs one.
        let flags: [(&str, bool, &[&str]); 29] = [
            (CONTROL, self.control.is_some(), &[]),
            ("--matsim", self.matsim.is_some(), &[]),
            ("--gmns", self.gmns.is_some(), &[]),
            ("--tntp", self.tntp.is_some(), &[]),
            ("--arcs", self.arcs.is_some(), &[]),
            ("--osm", self.osm.is_some(), &[]),
            ("--gtfs", !self.gtfs.is_empty(), &[]),
            ("--set", !self.set.is_empty(), &[]),
            ("--date", self.date.is_some(), CITIES),
            ("--events", self.events.is_some(), &["--matsim"]),
            ("--delays", self.delays.is_some(), &["--osm", "--gtfs", "--gmns", "--matsim", "--tntp"]),
            ("--speeds", self.speeds.is_some(), &["--osm"]),
            ("--park-and-ride", self.park_and_ride.is_some(), &["--osm", "--matsim", "--gmns"]),
            ("--through-centroids", self.through_centroids, &["--gmns"]),
            ("--walk-speed", self.walk_speed.is_some(), CITIES),
            ("--bicycle-speed", self.bicycle_speed.is_some(), CITIES),
            ("--max-snap", self.max_snap.is_some(), CITIES),
            ("--max-transfer-walk", self.max_transfer_walk.is_some(), CITIES),
            ("--signal-delay", self.signal_delay.is_some(), &["--osm"]),
            ("--toll-weight", self.toll_weight.is_some(), &["--tntp"]),
            ("--distance-weight", self.distance_weight.is_some(), &["--tntp"]),
            ("--activities", demand.activities.is_some(), &["--osm", "--gtfs", "--gmns", CONTROL]),
            ("--trips", demand.trips.is_some(), &["--osm", "--gtfs", "--gmns", CONTROL]),
            ("--points", demand.points.is_some(), TABLES),
            ("--time-unit", demand.time_unit.is_some(), TABLES),
            ("--demand", demand.demand.is_some(), &["--gmns"]),
            ("--from-time", demand.from_time.is_some(), &["--demand"]),
            ("--to-time", demand.to_time.is_some(), &["--demand"]),
            ("--seed", demand.seed.is_some(), &["--demand"]),
        ];
        let rivals: [&[&str]; 7] = [
            &[CONTROL, "--matsim", "--tntp", "--arcs", "--gmns", "--osm"],
            &[CONTROL, "--matsim", "--tntp", "--arcs", "--gtfs"],
            &["--gmns", "--tntp", "--set"],
            &["--delays", "--events", "--speeds"],
            &["--activities", "--trips", "--demand"],
            &[CONTROL, "--points"],
            &[CONTROL, "--time-unit"],
        ];
        let is_given = |flag: &&&str| flags.iter().any(|(name, is_given, _)| name == *flag && *is_given);
        for rivals in rivals {
            if let [first, second, ..] = rivals.iter().filter(is_given).collect::<Vec<_>>()[..] {
                return Err(Error::new(format!("{second} cannot go with {first}")));
            }
        }
        let is_alone = |needs: &[&str]| !needs.is_empty() && !needs.iter().any(|need| is_given(&need));
        match flags.iter().find(|(_, is_given, needs)| *is_given && is_alone(needs)) {
            Some((flag, _, needs)) => Err(Error::new(format!("{flag} needs {}", needs.join(" or ")))),
            None => Ok(()),
        }
    }
}
