//! The demo town's streets and timetables.

use crate::base::Draw;
use crate::formats::output::Put;

const BLOCK_METRES: f64 = 450.0;
const AVENUE_EVERY: i64 = 4;
const TREES: [&str; 13] =
    ["Alder", "Birch", "Cedar", "Elm", "Fir", "Hazel", "Larch", "Maple", "Oak", "Pine", "Rowan", "Willow", "Yew"];
const TRADES: [&str; 11] =
    ["Baker", "Cooper", "Dyer", "Forge", "Glover", "Market", "Mason", "Mill", "Potter", "Tanner", "Weaver"];

pub type Table = (&'static str, Vec<u8>);

/// A junction, in blocks east and north.
pub type Corner = (i64, i64);

/// A link runs from a corner to the next one east or north. Its location, its lot and any stop share its id.
#[derive(Clone, Copy)]
pub struct Block {
    pub corner: Corner,
    pub northward: bool,
}

pub struct Town {
    /// Along each side.
    pub blocks: i64,
}

impl Block {
    fn far_corner(self) -> Corner {
        (self.corner.0 + i64::from(!self.northward), self.corner.1 + i64::from(self.northward))
    }

    /// The number of the street that it is part of.
    fn street(self) -> i64 {
        if self.northward { self.corner.0 } else { self.corner.1 }
    }

    fn is_avenue(self) -> bool {
        self.street() % AVENUE_EVERY == 0
    }

    fn speed(self) -> f64 {
        if self.is_avenue() { 13.0 } else { 8.0 }
    }
}

fn street_name(northward: bool, street: i64) -> String {
    let names: &[&str] = if northward { &TREES } else { &TRADES };
    let (name, round) = (names[street as usize % names.len()], street as usize / names.len());
    let quarter = ["", "Upper ", "New ", "Far "][round % 4];
    format!("{quarter}{name} {}", if street % AVENUE_EVERY == 0 { "Avenue" } else { "Street" })
}

impl Town {
    pub fn new(blocks: i64) -> Town {
        Town { blocks }
    }

    pub fn centre(&self) -> i64 {
        self.blocks / 2 / AVENUE_EVERY * AVENUE_EVERY
    }

    fn node(&self, (x, y): Corner) -> i64 {
        1 + x + y * (self.blocks + 1)
    }

    pub fn id(&self, block: Block) -> i64 {
        2 * self.node(block.corner) - i64::from(!block.northward)
    }

    /// Only avenues bridge the river.
    pub fn has(&self, block: Block) -> bool {
        let ((x, y), (far_x, far_y)) = (block.corner, block.far_corner());
        let crosses_river = block.northward && y == self.centre() - 3;
        x >= 0 && y >= 0 && far_x <= self.blocks && far_y <= self.blocks && (!crosses_river || block.is_avenue())
    }

    fn all(&self) -> impl Iterator<Item = Block> {
        let corners = (0..=self.blocks).flat_map(|y| (0..=self.blocks).map(move |x| (x, y)));
        corners
            .flat_map(|corner| [false, true].map(|northward| Block { corner, northward }))
            .filter(|block| self.has(*block))
    }

    fn point(&self, corner @ (x, y): Corner) -> [f64; 2] {
        let jitter = |axis| Draw::from_seed(axis).with(self.node(corner) as u64).unit() * 0.16;
        let (x, y) = (x as f64, y as f64);
        [x + 0.45 * (y / 3.5).sin() + jitter(1), y + 0.55 * (x / 3.0).cos() + jitter(2)]
            .map(|blocks| (BLOCK_METRES * (blocks + 1.0)).round())
    }

    fn metres(&self, block: Block) -> f64 {
        let ([ax, ay], [bx, by]) = (self.point(block.corner), self.point(block.far_corner()));
        (ax - bx).hypot(ay - by).ceil()
    }

    pub fn tables(&self) -> Vec<Table> {
        let table = |header: &str| header.replace(' ', "\t").into_bytes();
        let (mut nodes, mut links) = (
            table("NODE X_COORD Y_COORD\n"),
            table("LINK NAME ANODE BNODE LENGTH LANES_AB LANES_BA FSPD_AB FSPD_BA USE\n"),
        );
        let (mut locations, mut lots) =
            (table("LOCATION LINK NODE OFFSET\n"), table("PARKING LINK NODE OFFSET TYPE\n"));
        let (mut stops, mut access) =
            (table("STOP NAME LINK NODE OFFSET\n"), table("FROM_ID FROM_TYPE TO_ID TO_TYPE TIME COST\n"));
        let mut delays = table("LINK DIR START_TIME END_TIME AVG_TIME\n");
        for corner in (0..=self.blocks).flat_map(|y| (0..=self.blocks).map(move |x| (x, y))) {
            let [x, y] = self.point(corner);
            nodes.line("\t", &[self.node(corner), x as i64, y as i64]);
        }
        for block in self.all() {
            let (id, metres, speed, name) =
                (self.id(block), self.metres(block), block.speed(), street_name(block.northward, block.street()));
            let (a, b, along) = (
                self.node(block.corner),
                self.node(block.far_corner()),
                block.corner.0 + block.corner.1 - block.street(),
            );
            links.format(format_args!("{id}\t{name}\t{a}\t{b}\t{metres}\t1\t1\t{speed}\t{speed}\tANY\n"));
            let position = format!("{id}\t{b}\t{}", metres / 2.0);
            let is_outer_station = block.street() == self.centre()
                && self.is_station(along)
                && (along - self.centre()).abs() > self.blocks / 4;
            locations.format(format_args!("{id}\t{position}\n"));
            lots.format(format_args!("{id}\t{position}\t{}\n", if is_outer_station { "PARKRIDE" } else { "LOT" }));
            // Parking in the centre is slow, and costs money.
            let (search, fee) = if self.crowding(block) > 0.5 { (240, 400) } else { (30, 0) };
            access.format(format_args!(
                "{id}\tACTIVITY\t{id}\tPARKING\t30\t0\n{id}\tPARKING\t{id}\tACTIVITY\t{search}\t{fee}\n"
            ));
            if block.is_avenue() {
                let crossing = street_name(!block.northward, along);
                stops.format(format_args!(
                    "{id}\t{} / {}\t{position}\n",
                    name.trim_end_matches(" Avenue"),
                    crossing.rsplit_once(' ').map_or("", |(name, _)| name)
                ));
                access.format(format_args!(
                    "{id}\tACTIVITY\t{id}\tTRANSIT\t10\t0\n{id}\tTRANSIT\t{id}\tACTIVITY\t10\t0\n"
                ));
            }
            for (start, direction) in (24..80).map(|quarter| quarter * 900).flat_map(|start| [(start, 0), (start, 1)]) {
                let peak = [8.0, 17.25].map(|hour: f64| (-((f64::from(start) / 3600.0 - hour) / 1.1).powi(2)).exp());
                let excess = 2.2 * self.crowding(block) * (peak[0] + peak[1]);
                if excess > 0.05 {
                    delays.format(format_args!(
                        "{id}\t{direction}\t{start}\t{}\t{:.1}\n",
                        start + 900,
                        metres / speed * (1.0 + excess)
                    ));
                }
            }
        }
        let (routes, schedule) = self.transit();
        vec![
            ("network/Node.txt", nodes),
            ("network/Link.txt", links),
            ("network/Location.txt", locations),
            ("network/Parking.txt", lots),
            ("network/Stop.txt", stops),
            ("network/Process_Link.txt", access),
            ("network/Link_Delay.txt", delays),
            ("network/Route.txt", routes),
            ("network/Schedule.txt", schedule),
        ]
    }

    /// 1 in the centre, falling to nothing at the edge.
    fn crowding(&self, block: Block) -> f64 {
        let [dx, dy] =
            [block.corner.0, block.corner.1].map(|along| (along - self.centre()) as f64 / self.blocks as f64);
        (-(dx * dx + dy * dy) * 18.0).exp()
    }

    fn is_station(&self, along: i64) -> bool {
        along % 2 == 0 || along == self.blocks - 1
    }

    fn transit(&self) -> (Vec<u8>, Vec<u8>) {
        let (mut routes, mut schedule) =
            (b"ROUTE\tNSTOPS\tMODE\tNAME\nSTOP\tZONE\n".to_vec(), b"ROUTE\tTIME\tSTOP\n".to_vec());
        let buses = (0..=self.blocks).step_by(AVENUE_EVERY as usize).map(|street| (street, false));
        let lines = [(self.centre(), true)].into_iter().chain(buses).flat_map(|line| [(line, false), (line, true)]);
        for (((street, is_rail), northward), number) in lines.zip(0..) {
            let (mode, seconds_a_block, headway, last) =
                if is_rail { ("RAPIDRAIL", 30, 360, 85_200) } else { ("BUS", 75, 720, 79_200) };
            let name =
                if is_rail { ["Red", "Blue"][usize::from(northward)].to_owned() } else { (number - 1).to_string() };
            let mut calls: Vec<i64> = (0..self.blocks).filter(|along| !is_rail || self.is_station(*along)).collect();
            for route in [2 * number + 1, 2 * number + 2] {
                let stop = |along: &i64| {
                    self.id(Block { corner: if northward { (street, *along) } else { (*along, street) }, northward })
                };
                routes.format(format_args!("{route}\t{}\t{mode}\t{name}\n", calls.len()));
                calls.iter().for_each(|along| _ = routes.line("\t", &[stop(along), 0]));
                for start in (18_000 + route * 97 % headway..=last).step_by(headway as usize) {
                    calls.iter().for_each(|along| {
                        _ = schedule
                            .line("\t", &[route, start + (along - calls[0]).abs() * seconds_a_block, stop(along)])
                    });
                }
                calls.reverse();
            }
        }
        (routes, schedule)
    }
}
