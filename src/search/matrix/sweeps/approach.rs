//! How trips come to a destination from the shared streets.

use rustc_hash::FxHashSet;

use crate::base::{Letter, LetterSet};
use crate::network::{Edge, EdgeKind, NodeId};
use crate::search::matrix::explore::Explorer;
use crate::search::matrix::streets::{State, Streets};
use crate::search::matrix::stretch::{Stretch, Weight};
use crate::search::matrix::zone::{OwnEdge, Site};

/// The search back from a destination with a short cut ends after so many states. The tests' towns are small.
const MAX_STATES: usize = if cfg!(test) { 60 } else { 3000 };

/// A way from a shared state to the destination.
pub struct Tail {
    pub from: State,
    /// A drive that is timed as it is driven, and comes before the stretch.
    pub drive: Option<(Edge, Letter)>,
    pub stretch: Stretch,
}

/// A short cut that a trip may take without being on a tail.
pub struct Risk<W> {
    pub from: State,
    /// The least that such a trip weighs from there on, unless it goes on by the origin's edges.
    pub least: W,
}

pub struct Approach<W> {
    pub tails: Vec<Tail>,
    pub risks: Vec<Risk<W>>,
}

/// A state, and whether a ride lies between it and the destination.
type Back = (State, bool);

impl<W: Weight> Approach<W> {
    pub fn new<'a>(streets: &Streets<'a>, site: &Site<'a>, weigh: fn(&Stretch) -> W) -> Approach<W> {
        let query = site.query(streets);
        let short_cuts = site.short_cuts(streets, true, weigh);
        let mut entries: FxHashSet<State> = site.entries(streets).into_iter().collect();
        let ends = streets.stages().filter(|stage| streets.accepts(*stage)).map(|stage| (site.zone.node, stage));
        let mut approach = Approach { tails: Vec::new(), risks: Vec::new() };
        if streets.is_shared(site.zone.node) {
            approach.tails.extend(ends.map(|from| Tail { from, drive: None, stretch: Stretch::default() }));
            return approach;
        }
        // Only a short cut can make it pay to leave the destination's own edges again.
        let searches_around = !short_cuts.is_empty();
        let mut unsettled = unsettled(streets, &short_cuts);
        let mut by_head = site.edges.clone();
        by_head.sort_by_key(|own| own.edge.to);
        let mut explorer = Explorer::<Back, W>::from(ends.map(|end| (end, false)), weigh);
        let mut radius = W::NONE;
        let mut budget = MAX_STATES + site.edges.len() * streets.stages().count();
        while let Some((back @ (state @ (node, stage), rides), weight, way)) = explorer.settle() {
            let is_done = unsettled.is_empty() && entries.iter().all(|entry| !can_end_by_street(streets, *entry));
            if searches_around && (budget == 0 || is_done) {
                radius = weight;
                break;
            }
            budget = budget.saturating_sub(1);
            if unsettled.remove(&back) && rides {
                approach.risks.push(Risk { from: state, least: weight });
            }
            if !rides && entries.remove(&state) {
                approach.tails.push(Tail { from: state, drive: None, stretch: way });
            }
            if rides && node == site.zone.node && streets.accepts(stage) {
                continue;
            }
            let own = by_head[by_head.partition_point(|own| own.edge.to < node)..]
                .iter()
                .take_while(|own| own.edge.to == node);
            let shared = if searches_around { streets.incoming(node) } else { &[] };
            let shared = shared.iter().map(|edge| OwnEdge { from: edge.from, edge: *query.view.edge(edge.edge) });
            for OwnEdge { from, edge } in own.copied().chain(shared) {
                let letter = stage.letter_of(&edge);
                let Some(stretch) = streets.stretch(&query, from, &edge, letter) else { continue };
                for before in preceding(streets, from, &edge, state) {
                    if streets.is_live && edge.is_drive() && !rides {
                        let tail = Tail { from: before, drive: Some((edge, letter)), stretch: way };
                        approach.tails.extend(streets.is_shared(from).then_some(tail));
                    } else {
                        let is_ride = matches!(edge.kind, EdgeKind::Ride { .. });
                        explorer.offer((before, rides || is_ride), stretch + way);
                    }
                }
            }
        }
        let unreached = entries.into_iter().filter(|entry| radius < W::NONE && can_end_by_street(streets, *entry));
        let beyond = unsettled.into_iter().map(|(from, _)| from).chain(unreached);
        approach.risks.extend(beyond.map(|from| Risk { from, least: radius }));
        approach.risks.extend(short_cuts.iter().map(|&from| Risk { from, least: W::NONE }));
        // Then a tail has one drive, and only a search can tell what else may come before it.
        if streets.is_live {
            let is_restricted = |edge: &Edge| edge.is_drive() && (edge.private | edge.has_hours);
            let onto_own_roads =
                site.entries(streets).into_iter().filter(|(node, _)| site.leaving(*node).any(is_restricted));
            approach.risks.extend(onto_own_roads.chain(short_cuts).map(|from| Risk { from, least: W::default() }));
        }
        approach.risks.sort_by_key(|risk| (risk.from, risk.least));
        approach.risks.dedup_by_key(|risk| risk.from);
        approach
    }
}

fn preceding<'a>(
    streets: &'a Streets<'_>,
    from: NodeId,
    edge: &'a Edge,
    (_, stage): State,
) -> impl Iterator<Item = State> {
    let before = streets.stages().filter(move |before| streets.after(*before, edge) == Some(stage));
    before.map(move |before| (from, before)).filter(|state| streets.can_hold(*state))
}

fn can_end_by_street(streets: &Streets<'_>, (_, stage): State) -> bool {
    let ahead = streets.program.stage_graph.ahead(stage);
    !ahead.needs_a_ride() && (ahead.without_car.is_some())
}

/// The short cuts that a ride can follow.
fn unsettled(streets: &Streets<'_>, short_cuts: &[State]) -> FxHashSet<Back> {
    let ahead = |stage| streets.program.stage_graph.ahead(stage).letters.unwrap_or_default() & streets.letters;
    short_cuts.iter().filter(|(_, stage)| ahead(*stage).meets(LetterSet::TRANSIT)).map(|state| (*state, true)).collect()
}
