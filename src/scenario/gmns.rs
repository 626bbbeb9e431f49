//! A GMNS network, with any GTFS feeds, and a table of trips, of diaries or of flows between zones.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::city::{City, CityPlaces};
use super::places::{PlaceNames, unknown};
use super::source::{Assignable, Scenario, Source, Supply};
use crate::base::{Id, LetterSet};
use crate::formats::gmns::{Flows, GmnsNetwork, Naming, Spread};
use crate::formats::spreadsheets::zones::{self, ListedZone, ZonePlace, ZoneTable};
use crate::formats::spreadsheets::{self, NetworkPlaces};
use crate::formats::{Error, Fault, InputLog, ModeDefinition, TableFile};
use crate::lang::Modes;
use crate::network::{Graph, Space, ZoneEnds};
use crate::planner::{Endpoint, Fleet};

pub struct GmnsModel {
    pub folder: PathBuf,
    /// Its feeds, its speeds on foot and its tables of trips, but no map.
    pub city: City,
    pub flows: Option<(TableFile, Spread)>,
    pub passes_through_centroids: bool,
}

impl GmnsModel {
    fn read_network(&self, log: &InputLog) -> Result<GmnsNetwork, Fault> {
        let network = GmnsNetwork::read(&self.folder, self.city.date, log)?;
        if !network.is_on_the_globe() && (!self.city.gtfs.is_empty() || self.city.lots.is_some()) {
            let cause = "its coordinates are not degrees, so no stop or lot can be placed on it; name their system as `crs` in config.csv";
            return Err(Fault::in_file(network.node_file(), cause));
        }
        Ok(network)
    }

    fn build(&self, network: GmnsNetwork, ends: ZoneEnds, letters: LetterSet, log: &InputLog) -> Result<Supply, Fault> {
        let fetches_cars = ends.fetches_cars;
        let (mut description, zones) = network.describe(ends, self.passes_through_centroids, log);
        description.pace = self.city.pace();
        let stops = (description.streets.space == Space::Globe)
            .then(|| self.city.add_transit(&mut description, log))
            .transpose()?;
        zones.add_to(&mut description, fetches_cars);
        description.keep_only(letters);
        Ok(Supply {
            seed: self.flows.as_ref().map_or(0, |(_, spread)| spread.seed),
            ..Supply::new(Graph::build(description), ZoneNames(stops))
        })
    }

    /// The network is built for the modes in use, and for the `other` letters.
    fn read_scenario(
        &self,
        network: GmnsNetwork,
        modes: &Modes,
        other: LetterSet,
        log: &InputLog,
    ) -> Result<Scenario, Fault> {
        let mut ends = network.ends();
        let (demand, summary, fleet) = match &self.flows {
            Some((table, spread)) => {
                log.note_input("--demand", table.clone());
                let demand =
                    Flows::read(table, |zone| network.add_end(zone, Naming::Zones, &mut ends), log)?.demand(*spread);
                let summary = demand.summary(log)?;
                (demand, summary, Fleet::AtOrigin)
            }
            None if !self.city.has_demand() => {
                return Err(Fault::in_file("--demand", "this, --trips or --activities is required"));
            }
            None => {
                let (cells, demand, fleet) =
                    self.city.demand(Some(NetworkPlaces::new(network.is_on_the_globe())), log)?;
                let summary = demand.summary(log)?;
                ends.fetches_cars = matches!(fleet, Fleet::AtHome);
                cells.say_how_it_was_read(&demand.name(), log);
                cells.named_places().iter().for_each(|name| _ = network.add_end(name, Naming::Places, &mut ends));
                (demand, summary, fleet)
            }
        };
        let mode_definitions = spreadsheets::mode_definitions(&demand, &summary, modes, log);
        let languages = mode_definitions.values().filter_map(ModeDefinition::language);
        let supply =
            self.build(network, ends, languages.fold(other, |letters, language| letters | language.letters()), log)?;
        Ok(Scenario { supply, demand, summary, fleet, mode_definitions, outputs: None, updates: None })
    }
}

fn ends_of(names: &[Id], naming: Naming, network: &GmnsNetwork) -> ZoneEnds {
    let mut ends = network.ends();
    names.iter().for_each(|name| _ = network.add_end(name, naming, &mut ends));
    ends
}

fn own_zones(network: &GmnsNetwork) -> Vec<Id> {
    network.zones().map(|(zone, _)| zone.clone()).collect()
}

impl Source for GmnsModel {
    fn supply(&self, log: &InputLog) -> Result<Supply, Fault> {
        let network = self.read_network(log)?;
        let ends = ends_of(&own_zones(&network), Naming::Zones, &network);
        self.build(network, ends, LetterSet::ALL, log)
    }

    fn supply_between(&self, places: &[&str], letters: LetterSet, log: &InputLog) -> Result<Supply, Fault> {
        let names: Vec<Id> = places.iter().map(|place| Id::from(*place)).collect();
        let network = self.read_network(log)?;
        let mut ends = ends_of(&names, Naming::Places, &network);
        // A third place is where the car stands.
        ends.fetches_cars = places.len() > 2;
        self.build(network, ends, letters, log)
    }

    fn supply_with_zones(
        &self,
        listed: Option<&TableFile>,
        letters: LetterSet,
        log: &InputLog,
    ) -> Result<(Supply, ZoneTable), Fault> {
        let network = self.read_network(log)?;
        let own = |(id, line): (&Id, u64)| ListedZone { id: id.clone(), place: ZonePlace::Name(id.to_string()), line };
        let (table, naming) = match listed {
            Some(table) => (
                zones::read(table, zones::Naming::Nodes { takes_points: network.is_on_the_globe() }, log)?,
                Naming::Centroids,
            ),
            None if network.zones().next().is_none() => {
                return Err(Fault::in_file(
                    network.node_file(),
                    "it marks no zones; list the nodes to skim with --zones",
                ));
            }
            None => (
                ZoneTable {
                    name: network.node_file().to_owned(),
                    zones: network.zones().map(own).collect(),
                    amounts: Vec::new(),
                },
                Naming::Zones,
            ),
        };
        let name = |zone: &ListedZone| {
            if let ZonePlace::Name(name) = &zone.place { Some(Id::from(name.as_str())) } else { None }
        };
        let names: Vec<Id> = table.zones.iter().filter_map(name).collect();
        let ends = ends_of(&names, naming, &network);
        Ok((self.build(network, ends, letters, log)?, table))
    }

    fn has_demand(&self) -> bool {
        self.flows.is_some() || self.city.has_demand()
    }

    fn scenario(&self, modes: &Modes, log: &InputLog) -> Result<Scenario, Fault> {
        self.read_scenario(self.read_network(log)?, modes, LetterSet::ALL, log)
    }

    fn scenario_to_route(&self, modes: &Modes, log: &InputLog) -> Result<Scenario, Fault> {
        self.read_scenario(self.read_network(log)?, modes, LetterSet::NONE, log)
    }

    fn scenario_to_assign(&self, modes: &Modes, log: &InputLog) -> Result<Assignable, Fault> {
        let mut network = self.read_network(log)?;
        let capacities = network.take_capacities(log);
        Ok(Assignable { scenario: self.read_scenario(network, modes, LetterSet::NONE, log)?, capacities, flows: None })
    }

    fn settings(&self) -> BTreeMap<String, String> {
        let mut settings = self.city.settings();
        if let Some((_, Spread { departures, .. })) = &self.flows {
            let times = [("--from-time", departures.start), ("--to-time", departures.end)];
            settings.extend(times.map(|(flag, time)| (flag.to_owned(), time.to_string())));
        }
        settings.extend(self.passes_through_centroids.then(|| ("--through-centroids".to_owned(), "true".to_owned())));
        settings
    }
}

/// A zone's or a node's id, and on the globe also what a city's places go by.
struct ZoneNames(Option<CityPlaces>);

impl PlaceNames for ZoneNames {
    fn find(&self, graph: &Graph, text: &str) -> Result<Endpoint, Error> {
        let id = Id::from(text);
        match &self.0 {
            _ if graph.entrances.keys().any(|place| graph.places[place.index()].id == id) => Ok(Endpoint::Location(id)),
            Some(places) if text.contains([',', ':']) && !text.starts_with("node:") => places.find(graph, text),
            _ => Err(unknown("zone or node", &id, graph.streets.own_junctions().iter().map(|junction| &junction.id))),
        }
    }
}
