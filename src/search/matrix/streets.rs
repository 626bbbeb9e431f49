//! The streets as all trips of a matrix find them: for one language, one traveller and a few departures.

use std::sync::OnceLock;

use rustc_hash::FxHashSet;

use super::stretch::Stretch;
use crate::base::{Cancellation, Duration, Letter, LetterSet, Rows, Time};
use crate::lang::plan::Car;
use crate::network::{Driver, Edge, EdgeId, EdgeKind, Graph, HeededHours, NodeId, View};
use crate::search::engine::Engine;
use crate::search::overlay::InEdge;
use crate::search::program::Program;
use crate::search::query::{Query, Step};
use crate::search::stages::StageId;

/// For so long after the last departure, it is known which roads stay open and which stay closed.
const FORESIGHT: Duration = Duration::from_seconds(3600);

/// A node of the product of automaton and graph.
pub type State = (NodeId, StageId);

pub struct Streets<'a> {
    pub graph: &'a Graph,
    pub cancellation: &'a Cancellation,
    pub program: &'a Program,
    pub driver: Driver,
    /// In order. The ways of walkers and cyclists that are open at one are open at all.
    pub departures: &'a [Time],
    pub letters: LetterSet,
    /// Whether a drive must be timed as it is driven.
    pub is_live: bool,
    /// Until when the other drives are right. `NEVER` where no road has hours.
    pub horizon: Time,
    /// The least that a tick can cost.
    pub least_rate: u32,
    /// The moments from the first departure to then at which a road may close.
    moments: Vec<Time>,
    /// By node: the letters of the edges into it.
    arriving: Vec<LetterSet>,
    /// By stage: the same.
    entered_by: Vec<LetterSet>,
    origins: FxHashSet<NodeId>,
    incoming: OnceLock<Rows<InEdge>>,
}

pub fn is_street(edge: &Edge) -> bool {
    matches!(edge.kind, EdgeKind::Foot { .. } | EdgeKind::Connector { .. } | EdgeKind::Drive { .. })
}

fn letters_of(edge: &Edge) -> LetterSet {
    if edge.is_drive() { LetterSet::STREET } else { edge.letter.into() }
}

impl<'a> Streets<'a> {
    pub fn new(
        engine: &'a Engine,
        program: &'a Program,
        driver: Driver,
        departures: &'a [Time],
        with_rides: bool,
    ) -> Self {
        let (graph, cancellation) = (engine.graph(), &engine.cancellation);
        let letters = program.letters().unwrap_or_default();
        let letters = if with_rides { letters } else { letters - LetterSet::TRANSIT };
        let drives = letters.meets(LetterSet::STREET);
        let changes = graph.changes_of_hours(letters & LetterSet::STREET);
        let (first, last) = (departures[0], departures[departures.len() - 1]);
        let varies = graph.traffic.depends_on_time() || graph.tolls.vary();
        let is_live = drives && (varies || (!changes.is_empty() && letters.meets(LetterSet::TRANSIT)));
        let horizon = if changes.is_empty() || is_live { Time::NEVER } else { last + FORESIGHT };
        let mut arriving = vec![LetterSet::NONE; graph.node_count()];
        for edge in graph.edges.items() {
            arriving[edge.to.index()] |= letters_of(edge);
        }
        let mut entered_by = vec![LetterSet::NONE; program.dfa.state_count() * StageId::PER_STATE];
        for next in program.stage_graph.stages.iter().flat_map(|stage| program.stage_graph.moves(*stage)) {
            entered_by[next.to.index()] |= next.letter.into();
        }
        Streets {
            graph,
            cancellation,
            program,
            driver: Driver { has_bicycle: program.needs_bicycle_aboard, ..driver },
            departures,
            letters,
            is_live,
            horizon,
            least_rate: letters.into_iter().map(|letter| program.prices.rate_range(letter).least).min().unwrap_or(0),
            moments: changes.into_iter().filter(|time| (first..horizon).contains(time)).chain([first]).collect(),
            arriving,
            entered_by,
            origins: FxHashSet::default(),
            incoming: OnceLock::new(),
        }
    }

    pub fn has_horizon(&self) -> bool {
        self.horizon != Time::NEVER
    }

    pub fn stages(&self) -> impl Iterator<Item = StageId> + Clone + use<'a> {
        self.program.stage_graph.stages.iter().copied()
    }

    pub fn accepts(&self, stage: StageId) -> bool {
        stage.accepts(&self.program.dfa)
    }

    /// What the costs of steps ask for.
    pub fn query<'b>(&self, view: View<'b>) -> Query<'b> {
        let depart = self.departures[0];
        let view = View { hours: HeededHours { by_car: true, on_foot: Some(depart) }, ..view };
        let [from, to] = [NodeId::default(); 2];
        Query { view, from, to, depart, deadline: Time::NEVER, car: None, driver: self.driver }
    }

    pub fn plain(&self) -> Query<'a> {
        self.query(View::plain(self.graph))
    }

    /// Notes an edge that only some trips have.
    pub fn admit(&mut self, edge: &Edge) {
        if let Some(arriving) = self.arriving.get_mut(edge.to.index()) {
            *arriving |= letters_of(edge);
        }
    }

    /// Notes where some trips start.
    pub fn admit_origins(&mut self, origins: impl Iterator<Item = NodeId>) {
        self.origins = origins.filter(|node| self.is_shared(*node)).collect();
    }

    /// False only where no trip can be in a state.
    #[inline]
    pub fn can_hold(&self, (node, stage): State) -> bool {
        let arriving = self.arriving.get(node.index()).copied().unwrap_or(LetterSet::ALL);
        arriving.meets(self.entered_by[stage.index()]) || (stage == StageId::START && self.origins.contains(&node))
    }

    pub fn uses(&self, edge: &Edge) -> bool {
        self.letters.meets(letters_of(edge))
    }

    /// The stage after an edge, for one who does not start their car with it.
    #[inline]
    pub fn after(&self, stage: StageId, edge: &Edge) -> Option<StageId> {
        self.program.stage_graph.after(stage, stage.letter_of(edge))
    }

    /// The same for one who does.
    pub fn after_ignition(&self, stage: StageId, edge: &Edge) -> Option<StageId> {
        self.program.stage_graph.after(stage, Letter::CAR).filter(|_| edge.is_drive() && stage.car() == Car::Waiting)
    }

    /// A step that is entered at a given time.
    pub fn timed(&self, query: &Query<'_>, from: NodeId, edge: &Edge, letter: Letter, enter: Time) -> Option<Stretch> {
        let leave = query.arrival(edge, letter, enter)?;
        Some(Stretch::of(query, &self.program.prices, &Step { from, edge: *edge, letter, enter, leave }))
    }

    /// A step as it is for all departures. A drive that is live, a ride and the wait for it are at their least.
    pub fn stretch(&self, query: &Query<'_>, from: NodeId, edge: &Edge, letter: Letter) -> Option<Stretch> {
        if !is_street(edge) || (self.is_live && edge.is_drive()) {
            let is_open = !edge.private || query.view.is_open(edge);
            return is_open.then(|| Stretch { time: self.graph.least_time(edge), ..Stretch::default() });
        }
        if !(edge.has_hours && edge.is_drive()) {
            return self.timed(query, from, edge, letter, query.depart);
        }
        let any_hour = Query { view: View { hours: HeededHours::default(), ..query.view }, ..*query };
        let stretch = self.timed(&any_hour, from, edge, letter, query.depart)?;
        let leave = |enter| query.view.arrival(edge, letter, enter, self.driver);
        // A turn is judged at the road's end.
        let mut entries = self.moments.iter().flat_map(|time| [*time, time.earlier_by(stretch.time)]);
        let may_be_closed = entries.any(|enter| leave(enter) > enter + stretch.time);
        (leave(query.depart) <= self.horizon).then_some(Stretch { may_be_closed, ..stretch })
    }

    /// The graph's edges into a node.
    pub fn incoming(&self, node: NodeId) -> &[InEdge] {
        let incoming = self.incoming.get_or_init(|| {
            let edges = &self.graph.edges;
            let of_node = |from: NodeId| edges.range(from.index()).map(move |edge| (from, edge));
            let used = self.graph.nodes().flat_map(of_node).filter(|(_, edge)| self.uses(&edges.items()[*edge]));
            let by_head =
                used.map(|(from, edge)| (edges.items()[edge].to.index(), InEdge { from, edge: EdgeId::new(edge) }));
            Rows::group(self.graph.node_count(), by_head)
        });
        if node.index() < incoming.len() { &incoming[node.index()] } else { &[] }
    }

    /// Its edges out of one.
    pub fn outgoing(&self, node: NodeId) -> &'a [Edge] {
        if self.is_shared(node) { &self.graph.edges[node.index()] } else { &[] }
    }

    /// Whether a node is the graph's, and not one zone's.
    pub fn is_shared(&self, node: NodeId) -> bool {
        node.index() < self.graph.node_count()
    }
}
