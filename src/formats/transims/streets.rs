//! The node and link tables.

use std::ops::RangeInclusive;

use super::capacities::CapacityColumns;
use super::control::Control;
use super::index::Index;
use super::uses::{UseCodes, Uses, admitted};
use super::version;
use crate::base::{Duration, Id, Time};
use crate::formats::error::Fault;
use crate::formats::skipped::Unread;
use crate::formats::table::{Column, Names, Row, Table};
use crate::network::{
    Access, Capacity, Classes, Junction, JunctionId, Link, LinkId, Point, RoadId, Streets, VehicleClass,
};

pub const LINK: Names = &["LINK"];
pub const ROUTE: Names = &["ROUTE", "LINE", "ROUTE_ID", "LINE_ID"];
pub const USE: Names = &["USE", "VEHICLE"];
pub const X: Names = &["X_COORD", "EASTING", "X"];
pub const Y: Names = &["Y_COORD", "NORTHING", "Y"];
pub const NAME: Names = &["NAME", "STREET"];

/// By direction. A version 3 suffix names the node that traffic heads to.
const LANES: [Names; 2] = [&["LANES_AB", "PERMLANESB", "LANESAB"], &["LANES_BA", "PERMLANESA", "LANESBA"]];
const LEFT_POCKETS: [Names; 2] = [&["LEFT_AB", "LEFTPCKTSB", "LEFTAB"], &["LEFT_BA", "LEFTPCKTSA", "LEFTBA"]];
const FREE_SPEED: [Names; 2] =
    [&["FSPD_AB", "FREESPDB", "FREESPD_AB", "FSPDAB"], &["FSPD_BA", "FREESPDA", "FREESPD_BA", "FSPDBA"]];
const SPEED_LIMIT: [Names; 2] = [
    &["SPEED_AB", "SPEEDLMTB", "SPD_AB", "SPEEDAB", "SPDAB"],
    &["SPEED_BA", "SPEEDLMTA", "SPD_BA", "SPEEDBA", "SPDBA"],
];
const BEARINGS: [Names; 2] = [&["BEARING_A", "BEARINGA"], &["BEARING_B", "BEARINGB"]];

/// The Router's, for a link that states none.
const USUAL_SPEED: f64 = 15.0;

/// The streets, with what other tables need to refer to them.
pub struct Roads {
    pub streets: Streets,
    pub nodes: Index<JunctionId>,
    pub links: Index<LinkId>,
    /// By road: the numbers of its permanent lanes. Left pockets are counted first.
    pub lanes: Vec<RangeInclusive<usize>>,
    /// By link: its length before `ROUTER_CORR`, which offsets are measured in.
    pub stated_metres: Vec<f64>,
    /// Those that bar through traffic.
    pub restricted: Vec<LinkId>,
    pub use_codes: UseCodes,
    /// By road, where they are asked for.
    pub capacities: Vec<Capacity>,
}

/// The column that gives a direction along a link.
#[derive(Clone, Copy)]
pub enum Heading {
    Node(Column),
    Direction(Column),
    /// There is none, and a negative link id means B to A.
    Sign,
}

impl Heading {
    pub fn of(table: &Table<'_>) -> Result<Heading, Fault> {
        table.require([&["NODE", "DIR"]]).map(|_| Heading::or_sign(table))
    }

    pub fn or_sign(table: &Table<'_>) -> Heading {
        match [table.column(&["NODE"]), table.column(&["DIR"])] {
            [node, _] if node.exists() => Heading::Node(node),
            [_, direction] if direction.exists() => Heading::Direction(direction),
            _ => Heading::Sign,
        }
    }
}

/// The time for a length at the free speed, or at the limit where that is missing or 0, or else at the `usual` speed.
pub fn free_flow(row: &Row<'_>, metres: f64, speeds: [Column; 2], usual: Option<f64>) -> Result<Duration, Fault> {
    for column in speeds {
        match row.optional(column, Row::quantity)? {
            Some(speed) if speed > 0.0 && metres / speed > Time::MAX_INPUT_SECONDS.into() => {
                return Err(row.fault_in(column, "at this speed the link takes longer than the limit of 30 days"));
            }
            Some(speed) if speed > 0.0 => return Ok(Duration::from_fractional_seconds(metres / speed)),
            _ => {}
        }
    }
    let cause = "there are lanes, but neither a free speed nor a speed limit above 0";
    let usual = usual.filter(|_| speeds.iter().any(|column| column.exists()));
    usual
        .map(|speed| Duration::from_fractional_seconds(metres / speed))
        .ok_or_else(|| row.fault_in(speeds[usize::from(!speeds[0].exists())], cause))
}

impl Roads {
    pub fn read(control: &Control<'_>, with_capacities: bool) -> Result<Roads, Fault> {
        let mut roads = Roads {
            streets: Streets::default(),
            nodes: Index::new("node"),
            links: Index::new("link"),
            lanes: Vec::new(),
            stated_metres: Vec::new(),
            restricted: Vec::new(),
            use_codes: UseCodes::of(control),
            capacities: Vec::new(),
        };
        roads.nodes.is_lost |= control.log.or_report(roads.read_nodes(control)).is_none();
        roads.read_links(control, with_capacities)?;
        Ok(roads)
    }

    fn read_nodes(&mut self, control: &Control<'_>) -> Result<(), Fault> {
        let text_file = control.required_text_file("NET_NODE_TABLE")?;
        version::check_columns(&text_file, true)?;
        let (mut table, [id, x, y]) = Table::open(text_file, [&["NODE", "ID"], X, Y])?;
        let junctions = &mut self.streets.junctions;
        table.for_each(control.log, |row| {
            let read = |id| {
                junctions.push(Junction { id: Id::Number(id), at: point(row, [x, y])? });
                Ok(JunctionId::new(junctions.len() - 1))
            };
            self.nodes.add(row, id, read).map(drop)
        });
        Ok(())
    }

    fn read_links(&mut self, control: &Control<'_>, with_capacities: bool) -> Result<(), Fault> {
        let required = [
            &["LINK", "ID"],
            &["ANODE", "NODEA", "A"][..],
            &["BNODE", "NODEB", "B"],
            &["LENGTH", "DISTANCE", "LEN"],
            LANES[0],
            LANES[1],
        ];
        let text_file = control.required_text_file("NET_LINK_TABLE")?;
        version::check_columns(&text_file, false)?;
        let (mut table, [id, a, b, length, lanes @ ..]) = Table::open(text_file, required)?;
        let [pockets, free_speed, limit] =
            [LEFT_POCKETS, FREE_SPEED, SPEED_LIMIT].map(|pair| pair.map(|names| table.column(names)));
        let [name, class, uses] =
            [NAME, &["TYPE", "FUNCTCLASS", "FUNCL", "CLASS"], USE].map(|names| table.column(names));
        let bearings = BEARINGS.map(|names| table.column(names));
        let capacity_columns = with_capacities.then(|| CapacityColumns::new(control, &table, class));
        let mut unread = Unread::default();
        let least_ratio = control.number("ROUTER_CORR", 0.0..=1.0).unwrap_or(0.0);
        table.for_each(control.log, |row| {
            let read = |id| {
                let stated = row.number_in(length, 0.0..=1e7)?;
                let ends = [self.nodes.get(row, a)?, self.nodes.get(row, b)?];
                let [from, to] = ends.map(|end| self.streets.junctions[end.index()].at);
                let straight = self.streets.space.metres(from, to);
                let metres = if stated < least_ratio * straight { straight } else { stated };
                let goes_by_class = row.text(uses).is_empty() && !control.follows_router;
                let uses =
                    if goes_by_class { Uses::of_class(row.text(class)) } else { self.use_codes.read(row, uses)? };
                let has_bicycles = uses.bicycle || (uses.walk && self.use_codes == UseCodes::Chapter);
                let access = |is_open| if is_open { Access::Yes } else { Access::No };
                let mut link = Link {
                    id: Id::Number(id),
                    name: row.optional(name, Row::filled)?.map(Into::into),
                    ends,
                    bearings: unread.tolerate(stated_bearings(row, bearings)),
                    metres,
                    access: [[access(uses.walk); 2], [access(has_bicycles); 2], [Access::No; 2]],
                    free_flow: [Duration::ZERO; 2],
                    classes: admitted(uses.vehicles),
                    has_kerb: true,
                    is_pushed: [false; 2],
                    is_ferry: false,
                };
                let (mut numbers, mut capacities) = (Vec::with_capacity(2), Vec::new());
                for way in 0..2 {
                    let [count, left] = [lanes[way], pockets[way]].map(|column| row.optional(column, Row::count));
                    let (count, left) = (count?.unwrap_or(0), left?.unwrap_or(0));
                    if count > 0 && uses.vehicles.meets(!Classes::of(&[VehicleClass::Rail])) {
                        link.access[2][way] = Access::Yes;
                        link.free_flow[way] = free_flow(
                            row,
                            metres,
                            [free_speed[way], limit[way]],
                            control.follows_router.then_some(USUAL_SPEED),
                        )?;
                    }
                    numbers.push(left + 1..=left + count.min(100));
                    capacities
                        .extend(capacity_columns.as_ref().map(|columns| columns.read(row, way, count)).transpose()?);
                }
                self.capacities.append(&mut capacities);
                self.lanes.append(&mut numbers);
                self.stated_metres.push(stated);
                let id = LinkId::new(self.streets.links.len());
                self.streets.links.push(link);
                self.restricted.extend(uses.is_restricted.then_some(id));
                Ok(id)
            };
            self.links.add(row, id, read).map(drop)
        });
        unread.warn(control.log, "the nodes give the bearings");
        Ok(())
    }

    /// The direction of a link that a row means.
    #[inline]
    pub fn road(&self, row: &Row<'_>, link: Column, heading: Heading) -> Result<RoadId, Fault> {
        match heading {
            Heading::Node(node) => self.road_towards(row, link, node),
            Heading::Sign => {
                let id = row.integer(link)?;
                Ok(RoadId::of(self.links.by_id(row, link, id.saturating_abs())?, id < 0))
            }
            Heading::Direction(direction) => match row.integer(direction)? {
                way @ (0 | 1) => Ok(RoadId::of(self.links.get(row, link)?, way == 1)),
                _ => Err(row.expected(direction, "0 for A to B, or 1 for B to A")),
            },
        }
    }

    pub fn road_towards(&self, row: &Row<'_>, link: Column, node: Column) -> Result<RoadId, Fault> {
        let link = self.links.get(row, link)?;
        let id = row.integer(node)?;
        let heads_there =
            |road: &RoadId| self.streets.junctions[self.streets.head(*road).index()].id.number() == Some(id);
        let not_an_end =
            || row.fault_in(node, format!("node {id} is not an end of link {}", self.streets.links[link.index()].id));
        link.roads().into_iter().find(heads_there).ok_or_else(not_an_end)
    }

    /// The road that leaves the end of `from` along the link in a cell.
    pub fn road_after(&self, row: &Row<'_>, from: RoadId, link: Column) -> Result<RoadId, Fault> {
        let onto = self.links.by_id(row, link, row.integer(link)?.saturating_abs())?;
        let node = self.streets.head(from);
        onto.roads().into_iter().find(|road| self.streets.tail(*road) == node).ok_or_else(|| {
            let onto = &self.streets.links[onto.index()].id;
            let node = &self.streets.junctions[node.index()].id;
            row.fault_in(link, format!("link {onto} does not meet node {node}"))
        })
    }
}

/// Tables that have no bearings fill both columns with 0.
fn stated_bearings(row: &Row<'_>, columns: [Column; 2]) -> Result<Option<[f32; 2]>, Fault> {
    let [a, b] = columns.map(|column| row.optional(column, |row, column| row.number_in(column, -720.0..=720.0)));
    Ok(a?.zip(b?).map(|(a, b)| [a as f32, b as f32]).filter(|bearings| *bearings != [0.0; 2]))
}

pub fn point(row: &Row<'_>, [x, y]: [Column; 2]) -> Result<Point, Fault> {
    Ok(Point { x: row.number_in(x, -1e9..=1e9)?, y: row.number_in(y, -1e9..=1e9)? })
}
