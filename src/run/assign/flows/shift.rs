//! Moving trips from the dearer paths of a pair of zones to its cheapest.

use serde::{Deserialize, Serialize};

use crate::network::{Congestion, Curve, RoadId, Slot};

/// A step that overshoots is taken back so many times at most.
const CORRECTIONS: usize = 20;

#[derive(Clone, Serialize, Deserialize)]
pub struct PathFlow {
    pub trips: f64,
    /// The indices of its edges, and of its roads.
    pub edges: Box<[u32]>,
    pub roads: Box<[u32]>,
}

/// All by road.
pub struct RoadCosts {
    curves: Vec<Curve>,
    charges: Vec<f64>,
    pub volumes: Vec<f64>,
    pub costs: Vec<f64>,
    /// 1 on the path that trips leave, -1 on that which they take, and 0 on both or neither.
    sides: Vec<i8>,
    differing: Vec<usize>,
}

impl RoadCosts {
    pub fn new(congestion: &Congestion, charges: Vec<f64>) -> RoadCosts {
        let count = congestion.road_count();
        let curves = (0..count).map(|road| congestion.curve(Slot { road: RoadId::new(road), period: 0 })).collect();
        let mut roads = RoadCosts {
            curves,
            charges,
            volumes: Vec::new(),
            costs: Vec::new(),
            sides: vec![0; count],
            differing: Vec::new(),
        };
        roads.load([].iter());
        roads
    }

    /// In place of all others.
    pub fn load<'a>(&mut self, paths: impl Iterator<Item = &'a PathFlow>) {
        self.volumes = vec![0.0; self.curves.len()];
        for path in paths {
            path.roads.iter().for_each(|road| self.volumes[*road as usize] += path.trips);
        }
        self.costs = (0..self.curves.len()).map(|road| self.cost_with(road, 0.0)).collect();
    }

    pub fn seconds(&self, road: usize) -> f64 {
        self.curves[road].seconds(self.volumes[road])
    }

    fn cost_with(&self, road: usize, more: f64) -> f64 {
        self.curves[road].seconds((self.volumes[road] + more).max(0.0)) + self.charges[road]
    }

    pub fn cost(&self, path: &PathFlow) -> f64 {
        path.roads.iter().map(|road| self.costs[*road as usize]).sum()
    }

    /// Gives the excess cost that its trips had.
    pub fn equalise(&mut self, paths: &mut [PathFlow]) -> f64 {
        let costs = paths.iter().map(|path| self.cost(path)).enumerate();
        let Some((cheapest, _)) = costs.min_by(|a, b| a.1.total_cmp(&b.1)) else { return 0.0 };
        let mut excess = 0.0;
        for index in 0..paths.len() {
            if let Ok([dear, cheap]) = paths.get_disjoint_mut([index, cheapest])
                && dear.trips > 0.0
            {
                excess += dear.trips * self.shift(dear, cheap);
            }
        }
        excess
    }

    /// Gives by how much the first was dearer.
    fn shift(&mut self, dear: &mut PathFlow, cheap: &mut PathFlow) -> f64 {
        for (path, side) in [(&*dear, 1), (&*cheap, -1)] {
            path.roads.iter().for_each(|road| self.sides[*road as usize] += side);
        }
        let both = dear.roads.iter().chain(&cheap.roads).map(|road| *road as usize);
        self.differing.extend(both.filter(|road| self.sides[*road] != 0));
        let difference: f64 = self.differing.iter().map(|road| f64::from(self.sides[*road]) * self.costs[*road]).sum();
        let moved = if difference > 0.0 { self.balance(difference, dear.trips) } else { 0.0 };
        while let Some(road) = self.differing.pop() {
            self.volumes[road] -= f64::from(std::mem::take(&mut self.sides[road])) * moved;
            self.costs[road] = self.cost_with(road, 0.0);
        }
        dear.trips -= moved;
        cheap.trips += moved;
        difference.max(0.0)
    }

    /// About how many trips must move, of at `most` so many, to take a `difference` away: by Newton's step, and then by
    /// bisection if that goes too far.
    fn balance(&self, difference: f64, most: f64) -> f64 {
        let after = |moved: f64| -> f64 {
            let sides = self.differing.iter().map(|road| (*road, f64::from(self.sides[*road])));
            sides.map(|(road, side)| side * self.cost_with(road, -side * moved)).sum()
        };
        let probe = most / 1024.0;
        let slope = (difference - after(probe)) / probe;
        let mut moved = if slope > 0.0 { most.min(difference / slope) } else { most };
        for _ in 0..CORRECTIONS {
            if after(moved) > -difference / 2.0 {
                break;
            }
            moved /= 2.0;
        }
        moved
    }
}
