//! Questions about where a trip can get at all, whatever the time. They explain a missing path.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::cch::Direction;
use super::program::Program;
use super::query::Query;
use super::stages::StageId;
use crate::base::{LetterSet, Rows, strong_components};
use crate::network::{ExtensionEdge, Graph, NodeId, View};

/// The largest part of a graph within which some letters lead everywhere, and which nodes lead to and from it.
pub struct MainComponent {
    letters: LetterSet,
    /// By node.
    leads_in: Vec<bool>,
    leads_out: Vec<bool>,
}

impl MainComponent {
    pub fn new(graph: &Graph, letters: LetterSet) -> MainComponent {
        let letters =
            if letters.meets(LetterSet::STREET) && !graph.is_plain() { letters | LetterSet::STREET } else { letters };
        // The search jumps about, so it is given no more than the edges' heads to read.
        let mut heads = Rows::default();
        for edges in graph.edges.iter() {
            heads.push_row(edges.iter().filter(|edge| letters.contains(edge.letter)).map(|edge| edge.to));
        }
        let onward = |node: usize| heads[node].iter().map(|head| head.index());
        let component = strong_components(graph.node_count(), onward);
        let mut sizes = vec![0; component.len()];
        for component in &component {
            sizes[*component as usize] += 1;
        }
        let largest = (0..sizes.len()).rev().max_by_key(|component| sizes[*component]);
        let mut leads_in: Vec<bool> = component.iter().map(|component| Some(*component as usize) == largest).collect();
        let mut leads_out = leads_in.clone();
        let between = (0..component.len()).flat_map(|from| onward(from).map(move |to| (from, to)));
        let between: Vec<_> = between.filter(|(from, to)| !(leads_in[*from] && leads_in[*to])).collect();
        spread(&mut leads_out, between.iter().copied());
        spread(&mut leads_in, between.iter().map(|(from, to)| (*to, *from)));
        MainComponent { letters, leads_in, leads_out }
    }

    pub fn can_be_reached_from(&self, view: View<'_>, node: NodeId) -> bool {
        self.holds_near(view, node, &self.leads_in, Direction::Forward)
    }

    pub fn leads_to(&self, view: View<'_>, node: NodeId) -> bool {
        self.holds_near(view, node, &self.leads_out, Direction::Backward)
    }

    /// Follows the extension's edges as far as the graph's own nodes.
    fn holds_near(&self, view: View<'_>, node: NodeId, table: &[bool], direction: Direction) -> bool {
        let mut reached = vec![node];
        let mut done = 0;
        while let Some(&node) = reached.get(done) {
            done += 1;
            for ExtensionEdge { from, edge, .. } in
                view.added_edges().filter(|added| self.letters.contains(added.edge.letter))
            {
                let (near, far) = if direction == Direction::Forward { (from, edge.to) } else { (edge.to, from) };
                if near == node && !reached.contains(&far) {
                    reached.push(far);
                }
            }
        }
        reached.iter().any(|node| table.get(node.index()) == Some(&true))
    }
}

fn spread(holds: &mut [bool], pairs: impl Iterator<Item = (usize, usize)> + Clone) {
    let onward = Rows::group(holds.len(), pairs);
    let mut open: Vec<usize> = (0..holds.len()).filter(|node| holds[*node]).collect();
    while let Some(node) = open.pop() {
        open.extend(onward[node].iter().filter(|next| !std::mem::replace(&mut holds[**next], true)));
    }
}

impl Program {
    /// If no path from the origin spells a whole word, wherever it ends: the letters that it never gets to take next.
    pub fn stuck_before(&self, query: &Query<'_>) -> Option<LetterSet> {
        let mut seen = FxHashSet::from_iter([(query.from, StageId::START)]);
        let mut queue = VecDeque::from([(query.from, StageId::START)]);
        let mut stages = FxHashSet::default();
        while let Some((node, stage)) = queue.pop_front() {
            if stage.accepts(&self.dfa) {
                return None;
            }
            stages.insert(stage);
            for (_, edge) in query.view.edges(node) {
                let live = stage
                    .moves(&self.dfa, query, node, edge)
                    .filter(|next| self.stage_graph.ahead(*next).letters.is_some());
                queue.extend(live.map(|next| (edge.to, next)).filter(|pair| seen.insert(*pair)));
            }
        }
        let moves = stages.iter().flat_map(|stage| self.stage_graph.moves(*stage));
        Some(moves.filter(|next| !stages.contains(&next.to)).map(|next| next.letter).collect())
    }
}
