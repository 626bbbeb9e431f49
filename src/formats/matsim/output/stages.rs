//! From a journey to MATSim's legs, with the places where they meet.

use crate::base::{Duration, Letter, Time};
use crate::formats::matsim::modes::{BIKE, ModeTable, WALK};
use crate::formats::matsim::supply::Directory;
use crate::network::{Facility, Graph, LinkId, NodeId, PlaceKind, Point, StopEvent, View};
use crate::planner::{Journey, Leg};

/// Where a leg starts or ends.
#[derive(Clone, Copy)]
pub struct Waypoint {
    pub link: LinkId,
    pub at: Point,
}

pub enum Route<'a> {
    Teleported,
    /// Both ends are among them.
    Links(Vec<LinkId>),
    Ride {
        leg: &'a Leg,
        boarded: StopEvent,
    },
}

/// One of MATSim's legs.
pub struct Stage<'a> {
    pub mode: &'a str,
    pub route: Route<'a>,
    pub ends: [Waypoint; 2],
    /// A ride starts as its stop is reached.
    pub depart: Time,
    pub time: Duration,
    /// What its route's time has on top of that.
    pub last_link: Duration,
    pub metres: f64,
}

pub struct Stager<'a> {
    pub graph: &'a Graph,
    pub directory: &'a Directory,
    pub modes: &'a ModeTable,
}

impl<'a> Stager<'a> {
    pub fn waypoint(&self, facility: Facility) -> Waypoint {
        let beelines = self.graph.beelines.as_ref().expect("a scenario has facilities");
        Waypoint { link: beelines.link_of(&self.graph.streets, facility), at: facility.at }
    }

    /// There is at least one. `mode` is the trip's, and `is_teleported` says that its one leg bears that name.
    pub fn stages(
        &self,
        journey: &'a Journey,
        mode: &'a str,
        is_teleported: bool,
        ends: [Waypoint; 2],
    ) -> Vec<Stage<'a>> {
        let walk = if self.modes.is_network_mode(WALK) { "non_network_walk" } else { WALK };
        let view = View::new(self.graph, &journey.extension);
        let mut stages: Vec<Stage<'a>> = Vec::new();
        let (mut depart, [first, last]) = (journey.depart, ends);
        for leg in &journey.legs {
            let arrive = leg.arrive.earlier_by(leg.wait);
            let route = match leg.ride {
                Some(boarded) => Route::Ride { leg, boarded },
                None if leg.steps[0].step.edge.is_drive() => Route::Links(self.links(leg)),
                None => Route::Teleported,
            };
            let mode = match (&route, leg.mode) {
                _ if is_teleported => mode,
                (Route::Ride { .. }, _) => self.modes.ride_mode(mode),
                (Route::Links(_), Letter::DRIVEN) if self.modes.letter_of_drives(mode) != Letter::DRIVEN => {
                    self.modes.passenger_mode()
                }
                (Route::Links(_), _) => self.modes.vehicle_of(mode),
                (_, Letter::BICYCLE) => BIKE,
                _ => walk,
            };
            let mut stage = Stage {
                mode,
                ends: [
                    stages.last().map_or(first, |before| before.ends[1]),
                    self.stop_at(view, leg.to()).unwrap_or(last),
                ],
                depart,
                time: Duration::from_seconds(arrive.seconds() - depart.seconds()),
                last_link: Duration::ZERO,
                metres: leg.metres(self.graph),
                route,
            };
            if let Route::Links(links) = &stage.route {
                let ends = [(links[0], leg.from()), (links[links.len() - 1], leg.to())];
                stage.ends = ends.map(|(link, lot)| Waypoint { link, at: view.point(lot) });
                stages.last_mut().into_iter().for_each(|before| before.ends[1] = stage.ends[0]);
                stage.metres = links[1..].iter().map(|link| self.graph.streets.links[link.index()].metres).sum();
                if !self.modes.is_network_mode(mode) {
                    stage.route = Route::Teleported;
                } else if self.modes.beeline_rules.walks_to_links {
                    let last =
                        leg.steps.last().and_then(|priced| priced.step.edge.part()).filter(|part| part.to == 0.0);
                    stage.last_link =
                        last.map_or(Duration::ZERO, |part| self.graph.streets.link(part.road).free_flow[0]);
                }
            }
            stages.push(stage);
            depart = arrive;
        }
        if stages.is_empty() {
            stages.push(Stage {
                mode: walk,
                route: Route::Teleported,
                ends,
                depart,
                time: Duration::ZERO,
                last_link: Duration::ZERO,
                metres: 0.0,
            });
        }
        self.drop_needless_walks(&mut stages, walk);
        stages
    }

    /// Where the config has no walks to links, those that stay on a vehicle's link are left out.
    fn drop_needless_walks(&self, stages: &mut Vec<Stage<'a>>, walk: &str) {
        let is_needless = |stage: &Stage<'_>, beside: &Stage<'_>| {
            let is_nothing = stage.mode == walk && stage.metres == 0.0 && stage.ends[0].link == stage.ends[1].link;
            is_nothing && !self.modes.beeline_rules.walks_to_links && !matches!(beside.route, Route::Ride { .. })
        };
        if matches!(&stages[..], [.., beside, stage] if is_needless(stage, beside)) {
            stages.pop();
        }
        if matches!(&stages[..], [stage, beside, ..] if is_needless(stage, beside)) {
            stages.remove(0);
        }
    }

    fn stop_at(&self, view: View<'_>, node: NodeId) -> Option<Waypoint> {
        let stop = view.place_at(node).filter(|place| view.place(*place).kind == PlaceKind::Stop)?;
        Some(self.waypoint(Facility { at: view.point(node), link: self.directory.stop_link(stop.index()) }))
    }

    fn links(&self, drive: &Leg) -> Vec<LinkId> {
        let parts = drive.steps.iter().filter_map(|priced| priced.step.edge.part());
        parts.map(|part| self.graph.streets.original(part.road).link()).collect()
    }
}
