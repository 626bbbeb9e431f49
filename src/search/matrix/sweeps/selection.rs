//! The part of a layer that sweeps need between some entries and some exits.
//!
//! Most nodes above an exit only hand a label on to one or two others. Falling arcs *bypass* those, so a sweep comes to one
//! only if it has risen to it.

use super::layer::Layer;
use crate::network::NodeId;
use crate::search::matrix::stretch::{Stretch, Weight};

/// A node takes a sweep about as long as so many arcs.
const ARCS_FOR_A_NODE: usize = 4;
/// A node with more falling arcs is not worth a try.
const MOST_BYPASSED: usize = 16;

/// Between ranks.
#[derive(Clone, Copy)]
pub struct SelectedArc<W> {
    pub tail: u32,
    pub head: u32,
    pub weight: W,
    pub stretch: Stretch,
}

pub struct Selection<W> {
    /// In an order in which the arcs still rise and fall.
    pub ranks: Vec<u32>,
    pub rising: Vec<SelectedArc<W>>,
    pub falling: Vec<SelectedArc<W>>,
}

/// The falling arcs while they are chosen, from the lowest rank up.
struct Descents<'a, W> {
    layer: &'a Layer<W>,
    by_tail: Vec<Vec<SelectedArc<W>>>,
    /// The tails and weights of all that there have been.
    by_head: Vec<Vec<(u32, W)>>,
}

impl<W: Weight> Selection<W> {
    pub fn new(layer: &Layer<W>, entries: &[NodeId], exits: &[NodeId]) -> Self {
        let count = layer.nodes.len();
        let [mut rises, is_exit] = [entries, exits].map(|nodes| {
            let mut marks = vec![false; count];
            nodes.iter().filter_map(|node| layer.rank(*node)).for_each(|rank| marks[rank] = true);
            marks
        });
        let mut descents = Descents { layer, by_tail: vec![Vec::new(); count], by_head: vec![Vec::new(); count] };
        let mut selection = Selection { ranks: Vec::new(), rising: Vec::new(), falling: Vec::new() };
        // No arc leads up to a lower tier. The nodes that sweeps fall to have the odd ones, and so stand together in memory.
        let mut tiers = vec![0u32; count];
        for rank in 0..count {
            let below = descents.take(rank);
            let is_swept = is_exit[rank] || !(below.is_empty() || descents.bypass(rank, &below));
            if is_swept {
                descents.above(rank).for_each(|arc| descents.add(arc));
            } else if !rises[rank] {
                continue;
            }
            let least = below.iter().map(|arc| tiers[arc.head as usize]).fold(tiers[rank], u32::max);
            tiers[rank] = least + u32::from((least % 2 == 1) != is_swept);
            if rises[rank] {
                for (high, weight, stretch) in layer.up.at(rank) {
                    (rises[high as usize], tiers[high as usize]) = (true, tiers[high as usize].max(tiers[rank]));
                    selection.rising.push(SelectedArc { tail: rank as u32, head: high, weight, stretch });
                }
            }
            selection.ranks.push(rank as u32);
            selection.falling.extend(below);
        }
        selection.ranks.sort_by_key(|rank| tiers[*rank as usize]);
        selection
    }
}

impl<'a, W: Weight> Descents<'a, W> {
    /// The layer's arcs that fall to a rank.
    fn above(&self, rank: usize) -> impl ExactSizeIterator<Item = SelectedArc<W>> + use<'a, W> {
        self.layer.down.at(rank).map(move |(tail, weight, stretch)| SelectedArc {
            tail,
            head: rank as u32,
            weight,
            stretch,
        })
    }

    fn add(&mut self, arc: SelectedArc<W>) {
        self.by_head[arc.head as usize].push((arc.tail, arc.weight));
        self.by_tail[arc.tail as usize].push(arc);
    }

    /// Whether there is a lighter way, so that no best way has the arc.
    fn is_beaten(&self, SelectedArc { tail, head, weight, .. }: &SelectedArc<W>) -> bool {
        self.by_head[*head as usize].iter().filter(|(_, last)| last < weight).any(|&(via, last)| {
            via == *tail || self.layer.weight(*tail, via).is_some_and(|first| first + last < *weight)
        })
    }

    /// Those that leave a rank, once all below it have been taken.
    fn take(&mut self, rank: usize) -> Vec<SelectedArc<W>> {
        let mut arcs = std::mem::take(&mut self.by_tail[rank]);
        arcs.retain(|arc| !self.is_beaten(arc));
        arcs.sort_by_key(|arc| (arc.head, arc.weight));
        arcs.dedup_by_key(|arc| arc.head);
        arcs
    }

    /// Joins the arcs to a rank with those from it, if that saves a sweep time.
    fn bypass(&mut self, rank: usize, below: &[SelectedArc<W>]) -> bool {
        if below.len() > MOST_BYPASSED {
            return false;
        }
        let mut spare = self.above(rank).len() + below.len() + ARCS_FOR_A_NODE;
        let mut joined = Vec::new();
        for first in self.above(rank) {
            for second in below {
                let (weight, stretch) = (first.weight + second.weight, first.stretch + second.stretch);
                let arc = SelectedArc { tail: first.tail, head: second.head, weight, stretch };
                if !self.is_beaten(&arc) {
                    let is_new = self.by_head[arc.head as usize].iter().all(|(tail, _)| *tail != arc.tail);
                    let Some(left) = spare.checked_sub(usize::from(is_new)) else { return false };
                    spare = left;
                    joined.push(arc);
                }
            }
        }
        joined.into_iter().for_each(|arc| self.add(arc));
        true
    }
}
