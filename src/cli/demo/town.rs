//! The demo town's plan: its corners and blocks, their ids and their names.

use crate::base::Draw;
use crate::network::Point;

const BLOCK_METRES: f64 = 450.0;
pub const AVENUE_EVERY: i64 = 4;
const TREES: [&str; 13] =
    ["Alder", "Birch", "Cedar", "Elm", "Fir", "Hazel", "Larch", "Maple", "Oak", "Pine", "Rowan", "Willow", "Yew"];
const TRADES: [&str; 11] =
    ["Baker", "Cooper", "Dyer", "Forge", "Glover", "Market", "Mason", "Mill", "Potter", "Tanner", "Weaver"];

/// A junction, in blocks east and north.
#[derive(Clone, Copy)]
pub struct Corner {
    pub x: i64,
    pub y: i64,
}

/// A link runs from a corner to the next one east or north. Its location, its lot and any stop share its id.
#[derive(Clone, Copy)]
pub struct Block {
    pub corner: Corner,
    pub northward: bool,
}

#[derive(Clone, Copy)]
pub struct Street {
    pub northward: bool,
    pub number: i64,
}

pub struct Town {
    /// Along each side.
    pub blocks: i64,
}

impl Block {
    pub fn far_corner(self) -> Corner {
        Corner { x: self.corner.x + i64::from(!self.northward), y: self.corner.y + i64::from(self.northward) }
    }

    pub fn street(self) -> Street {
        Street { northward: self.northward, number: if self.northward { self.corner.x } else { self.corner.y } }
    }

    /// The one that it starts at.
    pub fn cross_street(self) -> Street {
        Block { northward: !self.northward, ..self }.street()
    }
}

impl Street {
    pub fn block(self, along: i64) -> Block {
        let corner =
            if self.northward { Corner { x: self.number, y: along } } else { Corner { x: along, y: self.number } };
        Block { corner, northward: self.northward }
    }

    pub fn is_avenue(self) -> bool {
        self.number % AVENUE_EVERY == 0
    }

    /// In metres a second.
    pub fn speed(self) -> f64 {
        if self.is_avenue() { 13.0 } else { 8.0 }
    }

    pub fn short_name(self) -> String {
        let names: &[&str] = if self.northward { &TREES } else { &TRADES };
        let number = self.number as usize;
        let quarter = ["", "Upper ", "New ", "Far "][number / names.len() % 4];
        format!("{quarter}{}", names[number % names.len()])
    }

    pub fn name(self) -> String {
        self.short_name() + if self.is_avenue() { " Avenue" } else { " Street" }
    }
}

impl Town {
    /// The number of the avenues that cross there.
    pub fn centre(&self) -> i64 {
        self.blocks / 2 / AVENUE_EVERY * AVENUE_EVERY
    }

    pub fn node(&self, corner: Corner) -> i64 {
        1 + corner.x + corner.y * (self.blocks + 1)
    }

    pub fn id(&self, block: Block) -> i64 {
        2 * self.node(block.corner) - i64::from(!block.northward)
    }

    /// Only avenues bridge the river.
    pub fn has(&self, block: Block) -> bool {
        let (near, far) = (block.corner, block.far_corner());
        let is_inside = near.x >= 0 && near.y >= 0 && far.x <= self.blocks && far.y <= self.blocks;
        let crosses_river = block.northward && near.y == self.centre() - 3;
        is_inside && (!crosses_river || block.street().is_avenue())
    }

    pub fn corners(&self) -> impl Iterator<Item = Corner> {
        (0..=self.blocks).flat_map(|y| (0..=self.blocks).map(move |x| Corner { x, y }))
    }

    pub fn all_blocks(&self) -> impl Iterator<Item = Block> {
        let blocks = self.corners().flat_map(|corner| [false, true].map(|northward| Block { corner, northward }));
        blocks.filter(|block| self.has(*block))
    }

    pub fn point(&self, corner: Corner) -> Point {
        let jitter = |axis| Draw::from_seed(axis).with(self.node(corner) as u64).unit() * 0.16;
        let metres = |blocks: f64| (BLOCK_METRES * (blocks + 1.0)).round();
        let (x, y) = (corner.x as f64, corner.y as f64);
        Point { x: metres(x + 0.45 * (y / 3.5).sin() + jitter(1)), y: metres(y + 0.55 * (x / 3.0).cos() + jitter(2)) }
    }

    pub fn metres(&self, block: Block) -> f64 {
        let (near, far) = (self.point(block.corner), self.point(block.far_corner()));
        (near.x - far.x).hypot(near.y - far.y).ceil()
    }

    /// 1 in the centre, falling to nothing at the edge.
    pub fn crowding(&self, block: Block) -> f64 {
        let [dx, dy] =
            [block.corner.x, block.corner.y].map(|along| (along - self.centre()) as f64 / self.blocks as f64);
        (-(dx * dx + dy * dy) * 18.0).exp()
    }

    /// Whether the rail lines stop so many blocks along.
    pub fn is_station(&self, along: i64) -> bool {
        along % 2 == 0 || along == self.blocks - 1
    }
}
