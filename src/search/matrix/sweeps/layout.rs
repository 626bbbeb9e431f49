//! Laying out the slots and their arcs.

use rustc_hash::FxHashMap;

use super::approach::{Approach, Tail};
use super::layer::{Layer, LayerEdge};
use super::selection::{SelectedArc, Selection};
use super::slots::{GROUP, LiveArc, Slot, SlotArc, SlotArcs, Slots, StageSlots};
use crate::base::{Letter, LetterSet, Rows};
use crate::lang::plan::Car;
use crate::network::{Edge, NodeId};
use crate::search::bounds::Bounds;
use crate::search::costs::Prices;
use crate::search::matrix::streets::{State, Streets, is_street};
use crate::search::matrix::stretch::{Stretch, Weight};
use crate::search::stages::StageId;

/// The states at which something other than a shared street begins or ends.
#[derive(Default)]
pub struct Ends {
    pub entries: Vec<State>,
    pub exits: Vec<State>,
}

/// An edge of the product that no hierarchy stands for.
struct LooseEdge {
    from: State,
    to: State,
    edge: Edge,
    /// `None` for a live drive.
    stretch: Option<Stretch>,
}

struct Builder<W> {
    slots: Slots<W>,
    /// The rising arcs and the falling ones, each with its tail.
    plain: [Vec<(Slot, SlotArc<W>)>; 2],
    listed: [Vec<(Slot, SlotArc<W>)>; 2],
}

impl<W: Weight> Slots<W> {
    pub fn new(
        streets: &Streets<'_>,
        bounds: &Bounds,
        mut ends: Ends,
        approaches: &[Approach],
        weigh: fn(&Stretch) -> W,
    ) -> Self {
        let loose = loose_edges(streets);
        ends.entries.extend(loose.iter().map(|edge| edge.to));
        ends.exits.extend(loose.iter().map(|edge| edge.from));
        for Approach { tails, short_cuts, entries, .. } in approaches {
            ends.exits
                .extend(tails.iter().map(|tail| tail.from).chain(short_cuts.iter().map(|short_cut| short_cut.to)));
            ends.exits.extend(entries);
            ends.entries.extend(short_cuts.iter().map(|short_cut| short_cut.to));
        }
        let mut builder = Builder::new();
        let mut layers = FxHashMap::default();
        for stage in streets.stages() {
            let loops = contracted_letters(streets, stage);
            let layer = (!loops.is_empty())
                .then(|| &*layers.entry(loops).or_insert_with(|| layer(streets, bounds, loops, weigh)));
            builder.add_stage(streets, stage, layer, &ends);
        }
        drop(layers);
        builder.finish(&loose, approaches, weigh)
    }
}

fn looping_letters(streets: &Streets<'_>, stage: StageId) -> LetterSet {
    let loops = streets.program.stage_graph.moves(stage).iter().filter(|next| next.to == stage);
    loops.map(|next| next.letter).collect::<LetterSet>() - LetterSet::TRANSIT
}

fn is_live(streets: &Streets<'_>, stage: StageId) -> bool {
    streets.is_live && looping_letters(streets, stage).meets(LetterSet::STREET)
}

fn contracted_letters(streets: &Streets<'_>, stage: StageId) -> LetterSet {
    if is_live(streets, stage) { LetterSet::NONE } else { looping_letters(streets, stage) }
}

fn layer<W: Weight>(streets: &Streets<'_>, bounds: &Bounds, letters: LetterSet, weigh: fn(&Stretch) -> W) -> Layer<W> {
    let (graph, query) = (streets.graph, streets.plain());
    let driving = (letters & LetterSet::STREET).into_iter().next();
    let stages: Vec<StageId> =
        streets.stages().filter(|stage| contracted_letters(streets, *stage) == letters).collect();
    let mut edges = Vec::new();
    for from in graph.nodes().filter(|node| stages.iter().any(|stage| streets.can_hold((*node, *stage)))) {
        for edge in graph.edges[from.index()].iter().filter(|edge| is_street(edge)) {
            let letter =
                if edge.is_drive() { driving } else { Some(edge.letter).filter(|letter| letters.contains(*letter)) };
            let stretch = letter.and_then(|letter| streets.stretch(&query, from, edge, letter));
            edges.extend(stretch.map(|stretch| LayerEdge { from, to: edge.to, stretch }));
        }
    }
    Layer::new(&edges, graph.node_count(), bounds, bounds.hierarchy(graph, false), weigh)
}

fn loose_edges(streets: &Streets<'_>) -> Vec<LooseEdge> {
    let (graph, query) = (streets.graph, streets.plain());
    let mut loose = Vec::new();
    for stage in streets.stages() {
        let contracted = contracted_letters(streets, stage);
        let moves = streets.program.stage_graph.moves(stage).iter();
        if moves.map(|next| next.letter).all(|letter| (contracted | LetterSet::TRANSIT).contains(letter)) {
            continue;
        }
        for from in graph.nodes().filter(|node| streets.can_hold((*node, stage))) {
            for edge in graph.edges[from.index()].iter().filter(|edge| is_street(edge)) {
                let letter = stage.letter_of(edge);
                if !contracted.contains(letter)
                    && let Some(next) = streets.after(stage, edge)
                    && let Some(stretch) = streets.stretch(&query, from, edge, letter)
                {
                    let stretch = Some(stretch).filter(|_| !(streets.is_live && edge.is_drive()));
                    loose.push(LooseEdge { from: (from, stage), to: (edge.to, next), edge: *edge, stretch });
                }
            }
        }
    }
    loose
}

/// Gives its number.
fn list(stretches: &mut Vec<Stretch>, stretch: Stretch) -> u32 {
    stretches.push(stretch);
    stretches.len() as u32 - 1
}

impl<W: Weight> Builder<W> {
    fn new() -> Self {
        let slots = Slots {
            stages: Vec::new(),
            states: Vec::new(),
            ends: FxHashMap::default(),
            plain: SlotArcs::new(0, &Default::default()),
            listed: SlotArcs::new(0, &Default::default()),
            letters: Vec::new(),
            live: Rows::default(),
            stretches: vec![Stretch::default()],
        };
        Builder { slots, plain: Default::default(), listed: Default::default() }
    }

    fn add_slot(&mut self, state: State) -> Slot {
        self.slots.states.push(state);
        self.slots.states.len() as Slot - 1
    }

    fn add_stage(&mut self, streets: &Streets<'_>, stage: StageId, layer: Option<&Layer<W>>, ends: &Ends) {
        let first = self.slots.states.len();
        let [entries, exits] = [&ends.entries, &ends.exits]
            .map(|states| states.iter().filter(|state| state.1 == stage).map(|(node, _)| *node).collect::<Vec<_>>());
        let letter = contracted_letters(streets, stage).into_iter().next().map_or(Letter::WALK, Letter::plain);
        let by_rank =
            layer.map(|layer| self.add_layer((stage, letter), &streets.program.prices, layer, &entries, &exits));
        for node in entries.into_iter().chain(exits) {
            if !self.slots.ends.contains_key(&(node, stage)) {
                let in_layer = layer.zip(by_rank.as_ref()).and_then(|(layer, slots)| slots[layer.rank(node)?]);
                let slot = in_layer.unwrap_or_else(|| self.add_slot((node, stage)));
                self.slots.ends.insert((node, stage), slot);
            }
        }
        let end = self.slots.states.len().next_multiple_of(GROUP);
        self.slots.letters.resize(end / GROUP, letter);
        self.slots.states.resize(end, (NodeId::default(), stage));
        let starts_car = |letter| letter == Letter::CAR && stage.car() == Car::Waiting;
        let stays = |letter, to| to == stage && !LetterSet::TRANSIT.contains(letter);
        let mut moves = streets.program.stage_graph.moves(stage).iter();
        let is_bound_for_car =
            !streets.accepts(stage) && moves.all(|next| stays(next.letter, next.to) || starts_car(next.letter));
        self.slots.stages.push(StageSlots {
            stage,
            slots: first..end,
            is_live: is_live(streets, stage),
            is_bound_for_car,
        });
    }

    /// Adds what sweeps need of it, and gives the slots by rank.
    fn add_layer(
        &mut self,
        (stage, letter): (StageId, Letter),
        prices: &Prices,
        layer: &Layer<W>,
        entries: &[NodeId],
        exits: &[NodeId],
    ) -> Vec<Option<Slot>> {
        let Selection { ranks, rising, falling } = Selection::new(layer, entries, exits);
        let mut slots = vec![None; layer.nodes.len()];
        for rank in ranks.into_iter().map(|rank| rank as usize) {
            slots[rank] = Some(self.add_slot((layer.nodes[rank], stage)));
        }
        for (side, arcs) in [rising, falling].into_iter().enumerate() {
            for SelectedArc { tail, head, weight, stretch } in arcs {
                let [tail, head] = [tail, head].map(|rank| slots[rank as usize].expect("an arc's ends are selected"));
                let plain = Stretch::plain(prices, letter, weight.cost(), weight.time(), stretch.metres());
                let letters = stretch.letters.into_iter().map(Letter::plain).collect();
                let millimetres = u32::try_from((1000.0 * stretch.metres() + 0.5) as u64).ok();
                let (arcs, content) = match millimetres.filter(|_| plain == Stretch { letters, ..stretch }) {
                    Some(millimetres) => (&mut self.plain, millimetres),
                    None => (&mut self.listed, list(&mut self.slots.stretches, stretch)),
                };
                arcs[side].push((tail, SlotArc { head, weight, content }));
            }
        }
        slots
    }

    fn add_listed(&mut self, from: State, head: Slot, stretch: Stretch, weigh: fn(&Stretch) -> W) {
        let arc = SlotArc { head, weight: weigh(&stretch), content: list(&mut self.slots.stretches, stretch) };
        self.listed[1].push((self.slots.ends[&from], arc));
    }

    fn finish(mut self, loose: &[LooseEdge], approaches: &[Approach], weigh: fn(&Stretch) -> W) -> Slots<W> {
        let mut live = Vec::new();
        for &LooseEdge { from, to, edge, stretch } in loose {
            let head = self.slots.ends[&to];
            match stretch {
                Some(stretch) => self.add_listed(from, head, stretch, weigh),
                None => live.push((from, LiveArc { head, edge, letter: to.1.letter_of(&edge), then: 0 })),
            }
        }
        for (approach, head) in approaches.iter().zip(self.slots.first_sink() as Slot..) {
            for &Tail { from, drive, stretch } in &approach.tails {
                match drive {
                    Some((edge, letter)) => live
                        .push((from, LiveArc { head, edge, letter, then: list(&mut self.slots.stretches, stretch) })),
                    None => self.add_listed(from, head, stretch, weigh),
                }
            }
        }
        let Builder { slots, plain, listed } = self;
        let count = slots.states.len();
        Slots {
            plain: SlotArcs::new(count, &plain),
            listed: SlotArcs::new(count, &listed),
            live: Rows::group(count, live.iter().map(|(from, arc)| (slots.ends[from] as usize, *arc))),
            ..slots
        }
    }
}
