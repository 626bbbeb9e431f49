//! How trips come to a destination from the shared streets.

use crate::base::Letter;
use crate::network::Edge;
use crate::search::matrix::explore::Explorer;
use crate::search::matrix::streets::{State, Streets};
use crate::search::matrix::stretch::{Stretch, Weight};
use crate::search::matrix::zone::{OwnEdge, ShortCut, Site};

/// A way from a shared state to the destination, by its own edges alone.
pub struct Tail {
    pub from: State,
    /// A drive that is timed as it is driven, and comes before the stretch.
    pub drive: Option<(Edge, Letter)>,
    pub stretch: Stretch,
}

pub struct Approach {
    pub entries: Vec<State>,
    pub tails: Vec<Tail>,
    pub short_cuts: Vec<ShortCut>,
    /// Whether it has live drives that only its own trips may take, which no tail stands for.
    pub has_own_drives: bool,
}

impl Approach {
    pub fn new<'a, W: Weight>(streets: &Streets<'a>, site: &Site<'a>, weigh: fn(&Stretch) -> W) -> Approach {
        let is_own_drive = |OwnEdge { edge, .. }: &OwnEdge| edge.is_drive() && (edge.private | edge.has_hours);
        let entries = site.entries(streets);
        Approach {
            tails: tails(streets, site, &entries, weigh),
            short_cuts: site.short_cuts(streets, true, weigh),
            has_own_drives: streets.is_live && site.edges.iter().any(is_own_drive),
            entries,
        }
    }
}

/// `entries` are in order.
fn tails<'a, W: Weight>(
    streets: &Streets<'a>,
    site: &Site<'a>,
    entries: &[State],
    weigh: fn(&Stretch) -> W,
) -> Vec<Tail> {
    let query = site.query(streets);
    let mut by_head = site.edges.clone();
    by_head.sort_by_key(|own| own.edge.to);
    let ends = streets.stages().filter(|stage| streets.accepts(*stage)).map(|stage| (site.zone.arrival, stage));
    let mut explorer = Explorer::from(ends, weigh);
    let mut tails = Vec::new();
    while let Some((state @ (node, stage), _, stretch)) = explorer.settle() {
        if entries.binary_search(&state).is_ok() || (node == site.zone.arrival && streets.is_shared(node)) {
            tails.push(Tail { from: state, drive: None, stretch });
        }
        let into = by_head[by_head.partition_point(|own| own.edge.to < node)..].iter();
        for &OwnEdge { from, edge } in into.take_while(|own| own.edge.to == node) {
            let letter = stage.letter_of(&edge);
            let Some(step) = streets.stretch(&query, from, &edge, letter) else { continue };
            let stages = streets.stages().filter(|before| streets.after(*before, &edge) == Some(stage));
            for before in stages.map(|before| (from, before)).filter(|state| streets.can_hold(*state)) {
                if !(streets.is_live && edge.is_drive()) {
                    explorer.offer(before, step + stretch);
                } else if streets.is_shared(from) {
                    tails.push(Tail { from: before, drive: Some((edge, letter)), stretch });
                }
            }
        }
    }
    tails
}
