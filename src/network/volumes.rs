//! How many plans enter each road in each period, and the times that follow as they come and go.

use rayon::prelude::*;

use super::congestion::{Congestion, Load, Slot};
use super::profile::scaled;
use super::streets::RoadId;
use crate::base::{Duration, Time};

#[derive(Clone, Copy, Default)]
struct Cell {
    plans: u32,
    /// Without plans it is zero, or else was measured.
    time: Duration,
}

pub struct Volumes<'a> {
    pub congestion: &'a Congestion,
    /// By road, then by period as far as the last that was used.
    cells: Vec<Vec<Cell>>,
}

impl<'a> Volumes<'a> {
    /// `plans` may name a slot several times.
    pub fn count(congestion: &'a Congestion, plans: impl Iterator<Item = (Slot, u32)>) -> Volumes<'a> {
        let mut volumes = Volumes { congestion, cells: vec![Vec::new(); congestion.road_count()] };
        for (slot, count) in plans {
            let cell = volumes.cell_mut(slot);
            cell.plans = cell.plans.saturating_add(count);
        }
        volumes.cells.par_iter_mut().enumerate().for_each(|(road, cells)| {
            for (cell, period) in cells.iter_mut().zip(0..).filter(|(cell, _)| cell.plans > 0) {
                cell.time = congestion.time(Slot { road: RoadId::new(road), period }, cell.plans);
            }
        });
        volumes
    }

    #[inline]
    fn cell(&self, slot: Slot) -> Cell {
        self.cells[slot.road.index()].get(slot.period as usize).copied().unwrap_or_default()
    }

    #[inline]
    fn cell_mut(&mut self, slot: Slot) -> &mut Cell {
        let (cells, period) = (&mut self.cells[slot.road.index()], slot.period as usize);
        if cells.len() <= period {
            cells.resize(period + 1, Cell::default());
        }
        &mut cells[period]
    }

    /// A slot keeps this time for as long as it has no plan.
    pub fn set_measured(&mut self, slot: Slot, time: Duration) {
        let cell = self.cell_mut(slot);
        cell.time = if cell.plans == 0 { time } else { cell.time };
    }

    pub fn add(&mut self, slot: Slot) {
        let plans = self.cell(slot).plans.saturating_add(1);
        *self.cell_mut(slot) = Cell { plans, time: self.congestion.time(slot, plans) };
    }

    /// One that was added.
    pub fn remove(&mut self, slot: Slot) {
        let plans = self.cell(slot).plans - 1;
        let time = if plans == 0 { Duration::ZERO } else { self.congestion.time(slot, plans) };
        *self.cell_mut(slot) = Cell { plans, time };
    }

    /// With `more` plans than it has.
    #[inline]
    fn time(&self, slot: Slot, more: u32) -> Duration {
        match self.cell(slot) {
            Cell { plans: 1.., time } if more == 0 => time,
            Cell { plans, .. } => self.congestion.time(slot, plans.saturating_add(more)),
        }
    }

    /// When one who enters a road is through a share of it, if its slot then has `more` plans. As in the graph, nobody
    /// takes longer than they would by waiting for a later period.
    #[inline]
    pub fn arrival(&self, road: RoadId, entry: Time, share: f64, more: u32) -> Time {
        let through = |entry: Time, time: Duration| entry + scaled(f64::from(time.ticks()), share);
        let (slot, mut end) = self.congestion.slot(road, entry);
        let mut best = through(entry, self.time(slot, more));
        while end < best {
            let (slot, next_end) = self.congestion.slot(road, end);
            (best, end) = (best.min(through(end, self.time(slot, 0))), next_end);
        }
        best
    }

    fn used(&self) -> impl Iterator<Item = (Slot, Cell)> {
        let cells = self.cells.iter().enumerate().flat_map(|(road, cells)| {
            cells.iter().zip(0..).map(move |(cell, period)| (Slot { road: RoadId::new(road), period }, *cell))
        });
        cells.filter(|(_, cell)| cell.plans > 0 || cell.time > Duration::ZERO)
    }

    /// What [`Volumes::count`] would make the same of.
    pub fn plans(&self) -> impl Iterator<Item = (Slot, u32)> {
        self.used().map(|(slot, cell)| (slot, cell.plans))
    }

    /// In the order of their roads, and then of their periods.
    pub fn loads(&self) -> impl Iterator<Item = Load> {
        self.used().map(|(slot, Cell { plans, time })| Load {
            slot,
            volume: f64::from(plans) * self.congestion.scale,
            seconds: time.fractional_seconds(),
        })
    }

    /// The share of all entries to roads, in both, that the other does not have in the same slot.
    pub fn difference(&self, other: &Volumes<'_>) -> f64 {
        let (mut shared, mut all) = (0, 0);
        for (ours, theirs) in self.cells.iter().zip(&other.cells) {
            shared += ours.iter().zip(theirs).map(|(a, b)| 2 * u64::from(a.plans.min(b.plans))).sum::<u64>();
            all += ours.iter().chain(theirs).map(|cell| u64::from(cell.plans)).sum::<u64>();
        }
        (all - shared) as f64 / all.max(1) as f64
    }
}
