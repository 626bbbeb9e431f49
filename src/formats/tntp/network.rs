//! `NAME_net.tntp`.

use super::files::{Line, ProblemFiles};
use super::nodes;
use crate::base::{Duration, Id, Window};
use crate::formats::error::Fault;
use crate::formats::input_log::InputLog;
use crate::lang::{Term, Terms};
use crate::network::{
    Access, Capacities, Capacity, Classes, Description, Equation, JunctionId, Layer, Link, LinkId, RoadId, Streets,
    Toll, ZoneEnds,
};

const METRES_A_MILE: f64 = 1609.344;
const MAX_NODES: usize = 10_000_000;
/// As far as they are read. Speed is not used, and it may be left out with those after it.
const COLUMNS: [&str; 9] = ["from", "to", "capacity", "length", "free-flow time", "B", "power", "speed", "toll"];
const REQUIRED_COLUMNS: usize = 7;

/// The time that a unit of toll and one of length are worth.
#[derive(Clone, Copy, Default)]
pub struct Weights {
    pub toll: f64,
    pub distance: f64,
}

impl Weights {
    pub fn terms(self) -> Terms {
        let mut terms = Terms::default();
        let seconds = [(Term::Cent, self.toll * 60.0), (Term::Kilometre, self.distance * 60_000.0 / METRES_A_MILE)];
        seconds.into_iter().filter(|(_, seconds)| *seconds > 0.0).for_each(|(term, seconds)| terms.set(term, seconds));
        terms
    }
}

struct ListedLink {
    ends: [JunctionId; 2],
    capacity: f64,
    length: f64,
    seconds: f64,
    equation: Equation,
    toll: f64,
}

pub struct TntpNetwork {
    pub file: String,
    pub zones: usize,
    first_through: usize,
    links: Vec<ListedLink>,
    /// With no links yet.
    streets: Streets,
}

impl ListedLink {
    fn read(line: Line<'_>, words: &[&str], nodes: usize) -> Result<ListedLink, Fault> {
        let end =
            |index: usize| line.ordinal(COLUMNS[index], words[index], nodes).map(|node| JunctionId::new(node - 1));
        let number =
            |index: usize| words.get(index).map_or(Ok(0.0), |word| line.number(COLUMNS[index], word, 0.0..=1e15));
        let (ends, capacity, b) = ([end(0)?, end(1)?], number(2)?, number(5)?);
        if capacity == 0.0 && b > 0.0 {
            return Err(line.fault("capacity: it is 0, so the link has no time unless B is 0 too"));
        }
        Ok(ListedLink {
            ends,
            capacity: if capacity > 0.0 { capacity } else { f64::INFINITY },
            length: number(3)?,
            seconds: number(4)? * 60.0,
            equation: Equation::bpr(b, line.number(COLUMNS[6], words[6], 0.0..=100.0)?),
            toll: number(8)?,
        })
    }
}

impl TntpNetwork {
    pub fn read(files: &ProblemFiles, log: &InputLog) -> Result<TntpNetwork, Fault> {
        let mut file = files.require("net", log)?;
        let nodes = file.count("NUMBER OF NODES", MAX_NODES)?;
        let (zones, stated) = (file.count("NUMBER OF ZONES", nodes)?, file.count("NUMBER OF LINKS", 10 * MAX_NODES)?);
        let first_through =
            file.stated("FIRST THRU NODE").map(|_| file.count("FIRST THRU NODE", nodes + 1)).transpose()?;
        let (mut links, mut columns) = (Vec::new(), None);
        file.for_each(log, |line| {
            for row in line.text.split(';').filter(|row| !row.trim().is_empty()) {
                let words: Vec<&str> = row.split_whitespace().collect();
                if words.len() < REQUIRED_COLUMNS {
                    let wanted = COLUMNS[..REQUIRED_COLUMNS].join(", ");
                    return Err(
                        line.fault(format!("expected {wanted} and perhaps more, but there are {} values", words.len()))
                    );
                }
                let (count, first) = *columns.get_or_insert((words.len(), line.number));
                if words.len() != count {
                    return Err(line.fault(format!("it has {} values, and line {first} has {count}", words.len())));
                }
                links.push(ListedLink::read(line, &words, nodes)?);
            }
            Ok(())
        })?;
        if let Some(line) = file.stated("NUMBER OF LINKS").filter(|_| links.len() != stated) {
            return Err(line.fault(format!("<NUMBER OF LINKS> is {stated}, but the file has {}", links.len())));
        }
        let streets = nodes::read(files, nodes, log)?;
        Ok(TntpNetwork {
            file: file.name().to_owned(),
            zones,
            first_through: first_through.unwrap_or(1),
            links,
            streets,
        })
    }

    /// The one period is the day.
    pub fn capacities(&self) -> Capacities {
        let roads = self.links.iter().flat_map(|link| {
            [
                Capacity { per_hour: link.capacity / 24.0, equation: link.equation, free_flow: Some(link.seconds) },
                Capacity::UNLIMITED,
            ]
        });
        Capacities { period: Duration::DAY, span: Some(Window::FIRST_DAY), ..Capacities::new(roads.collect()) }
    }

    /// By road: what its toll and its length are worth, in seconds.
    pub fn charges(&self, weights: Weights) -> Vec<f64> {
        self.links
            .iter()
            .flat_map(|link| [60.0 * (weights.toll * link.toll + weights.distance * link.length), 0.0])
            .collect()
    }

    pub fn describe(self) -> Description {
        let mut description = Description { streets: self.streets, ..Description::default() };
        for (listed, number) in self.links.iter().zip(1..) {
            let road = RoadId::of(LinkId::new(description.streets.links.len()), false);
            let mut access = [[Access::No; 2]; 3];
            access[Layer::Street as usize][0] = Access::Yes;
            description.streets.bends.end_row();
            description.streets.links.push(Link {
                id: Id::Number(number),
                name: None,
                ends: listed.ends,
                bearings: None,
                metres: (listed.length * METRES_A_MILE).min(1e9),
                access,
                free_flow: [Duration::from_fractional_seconds(listed.seconds).min(Duration::DAY); 2],
                classes: Classes::ALL,
                has_kerb: true,
                is_pushed: [false; 2],
                is_ferry: false,
            });
            let cents = listed.toll.round() as u32;
            description.tolls.extend((cents > 0).then_some(Toll {
                road,
                window: Window::ALWAYS,
                classes: Classes::ALL,
                cents,
            }));
        }
        let mut turns = description.streets.all_turns();
        turns.retain(|turn| description.streets.head(turn.from).index() + 1 >= self.first_through);
        description.turns = Some(turns);
        let zones = (1..).zip(0..self.zones).map(|(zone, node)| (Id::Number(zone), vec![JunctionId::new(node)]));
        let places = ZoneEnds { nodes: zones.collect(), ..ZoneEnds::default() }.add_stubs(&mut description);
        places.add_to(&mut description, false);
        description
    }
}
