//! From a scenario's files to the description of its network.

use std::path::Path;
use std::sync::Arc;

use super::changes::Changes;
use super::config::Config;
use super::modes::{FREE_FLOW, ModeTable};
use super::network::{LinkIds, Network};
use super::projection::Projection;
use super::schedule::Schedule;
use super::{capacities, events, lots};
use crate::base::{Duration, Id, LetterSet};
use crate::formats::crs::Crs;
use crate::formats::error::Fault;
use crate::formats::input_log::InputLog;
use crate::formats::table_file::TableFile;
use crate::network::{
    Beelines, Capacities, Capacity, Classes, Conditions, Description, Equation, Facility, LinkId, OwnDelays, Pace,
    Place, Point, Transit,
};

/// What the network's own ids stand for, and what else the plans that are written need of it.
pub struct Directory {
    pub(super) link_ids: LinkIds,
    /// By link.
    middles: Vec<Point>,
    /// By stop.
    pub(super) stop_links: Vec<Option<LinkId>>,
    /// By line.
    pub(super) route_ids: Vec<Id>,
    /// The network's.
    pub(super) projection: Projection,
}

impl Directory {
    /// Of the scenario, if it is known.
    pub fn crs(&self) -> Option<Crs> {
        self.projection.global_system()
    }

    pub(super) fn middle(&self, link: LinkId) -> Point {
        self.middles[link.index()]
    }

    /// The middle of the link that has an id.
    pub fn link(&self, id: &str) -> Option<Facility> {
        self.link_ids.get(id).map(|link| Facility { at: self.middle(link), link: Some(link) })
    }

    /// Of a stop, by its number among the places.
    pub fn stop_link(&self, place: usize) -> Option<LinkId> {
        self.stop_links.get(place).copied().flatten()
    }
}

/// The network as far as it can be read without knowing who travels.
pub struct NetworkFiles {
    pub directory: Arc<Directory>,
    /// Its ids have gone to the directory.
    network: Network,
    schedule: Schedule,
    conditions: Conditions,
    lots: Option<Vec<Place>>,
}

impl NetworkFiles {
    /// `lots` is the user's table of them.
    pub fn read(
        config: &Config,
        modes: &ModeTable,
        lots: Option<&TableFile>,
        log: &InputLog,
    ) -> Result<NetworkFiles, Fault> {
        let path = config.required_file("network", "inputNetworkFile", log)?;
        let mut projection = Projection::of_network(config)?;
        let mut network = Network::read(&path, &mut projection, modes, log)?;
        let mut schedule = Schedule::default();
        if modes.uses_transit() {
            let path = config.required_file("transit", "transitScheduleFile", log)?;
            schedule =
                Schedule::read(&path, projection.for_file(config, "transit", "inputScheduleCRS")?, &network, log)?;
        }
        let conditions = changes(config, "freespeed", &network.speeds, &network.link_ids, log)?.conditions(&network);
        let lots = lots.map(|table| lots::read(table, &network.link_ids, &network.streets, log)).transpose()?;
        let streets = &network.streets;
        let ends = streets.links.iter().map(|link| link.ends.map(|end| streets.junctions[end.index()].at));
        let directory = Directory {
            middles: ends.map(|[tail, head]| tail.towards(head, 0.5)).collect(),
            link_ids: std::mem::take(&mut network.link_ids),
            stop_links: schedule.stop_links.clone(),
            route_ids: std::mem::take(&mut schedule.route_ids),
            projection,
        };
        Ok(NetworkFiles { directory: Arc::new(directory), network, schedule, conditions, lots })
    }

    /// Reports their faults.
    pub fn take_capacities(&mut self, config: &Config, log: &InputLog) -> Result<Capacities, Fault> {
        let usual = std::mem::take(&mut self.network.capacities).finish(log);
        let roads = usual.iter().flat_map(|a_second| [Capacity::of(a_second * 3600.0, Equation::TEXTBOOK); 2]);
        Ok(Capacities {
            changes: changes(config, "flowCapacity", &usual, &self.directory.link_ids, log)?.of_capacities(&usual),
            scale: capacities::scale(config)?,
            ..Capacities::new(roads.collect())
        })
    }

    /// Of the vehicles that are `wanted`, congestion spares bicycles, walkers and the cars that time teleports.
    pub fn spare_from_congestion(&mut self, modes: &ModeTable, wanted: Classes) {
        let is_unmotorised = |mode| !LetterSet::STREET.contains(modes.letter_of_drives(mode));
        let spared = modes.vehicles().filter(|(mode, _)| is_unmotorised(mode)).map(|(_, classes)| classes);
        self.conditions.uncongested = wanted & spared.fold(Classes::of(&[FREE_FLOW]), |all, classes| all | classes);
    }

    /// Takes the link times of a simulation, for the vehicles whose classes are `wanted`.
    pub fn add_events(
        &mut self,
        path: &Path,
        config: &Config,
        modes: &ModeTable,
        wanted: Classes,
        log: &InputLog,
    ) -> Result<(), Fault> {
        let module = config.module("travelTimeCalculator");
        let bin = module
            .number("travelTimeBinSize", 1.0..=1e6)?
            .map_or(Duration::from_seconds(900), Duration::from_fractional_seconds);
        let counted = modes.vehicles().enumerate().filter(|(index, (_, classes))| *index == 0 || classes.meets(wanted));
        let (names, classes): (Vec<&str>, Vec<Classes>) = counted.map(|(_, vehicle)| vehicle).unzip();
        let mut by_mode =
            events::read(path, &self.network.streets, &self.directory.link_ids, &names, bin, log)?.into_iter();
        self.conditions.delays = by_mode.next().unwrap_or_default();
        let free_flow = (wanted.contains(FREE_FLOW)).then(|| (Classes::of(&[FREE_FLOW]), Default::default()));
        let others = classes[1..].iter().copied().zip(by_mode).chain(free_flow);
        self.conditions.own_delays = others.map(|(classes, delays)| OwnDelays { classes, delays }).collect();
        Ok(())
    }

    /// `has_lots` says whether any trip may change between a car and transit.
    pub fn describe(self, config: &Config, modes: &ModeTable, has_lots: bool) -> Result<Description, Fault> {
        let NetworkFiles { network, schedule, conditions, lots, .. } = self;
        let (router, rules) = (config.module("transitRouter"), modes.beeline_rules);
        let beelines = Beelines::new(rules, &network.streets, &schedule.served_stops());
        let reach = router.number("maxBeelineWalkConnectionDistance", 0.0..=1e5)?.unwrap_or(100.0);
        let transfers =
            schedule.transfers(&beelines, reach, router.duration("additionalTransferTime")?.unwrap_or_default());
        let (lots, walks) =
            if has_lots { lots::join(lots, &schedule, &network, &beelines) } else { Default::default() };
        let usual = Pace::default();
        Ok(Description {
            turns: Some(network.streets.all_turns()),
            streets: network.streets,
            manoeuvres: network.manoeuvres,
            places: [schedule.stops, lots].concat(),
            connectors: [transfers, walks].concat(),
            transit: Transit { lines: schedule.lines, has_one_way_stops: true, ..Transit::default() },
            pace: Pace {
                walk: rules.walk.speed,
                bicycle: rules.bicycle.map_or(usual.bicycle, |bicycle| bicycle.speed),
                ..usual
            },
            conditions,
            beelines: Some(beelines),
            ..Description::default()
        })
    }
}

/// As [`Changes::read`].
fn changes(config: &Config, named: &str, usual: &[f64], link_ids: &LinkIds, log: &InputLog) -> Result<Changes, Fault> {
    let module = config.module("network");
    if module.flag("timeVariantNetwork")? == Some(true) {
        let path = config.file("network", "inputChangeEventsFile", log)?;
        return path.map_or(Ok(Changes::default()), |path| Changes::read(&path, named, usual, link_ids, log));
    }
    if let Some(param) = module.get("inputChangeEventsFile") {
        log.warn(param.fault("it is not read, since timeVariantNetwork is not true"));
    }
    Ok(Changes::default())
}
