//! The product of automaton and streets, cut down to what the zones and the stops need, and laid out for sweeps.
//!
//! Each state that is left has a *slot*. A stage's slots stand together, in the order of its hierarchy, and one for each
//! destination comes last.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::approach::Approach;
use super::layer::{Layer, LayerEdge};
use crate::base::{Letter, LetterSet, Rows};
use crate::lang::plan::Car;
use crate::network::{Edge, NodeId};
use crate::search::bounds::Bounds;
use crate::search::matrix::streets::{State, Streets, is_street};
use crate::search::matrix::stretch::{Stretch, Weight};
use crate::search::stages::StageId;

pub type Slot = u32;

/// A stage's slots fill whole words of a set of bits.
pub const WORD: usize = 64;

#[derive(Clone, Copy)]
pub struct SlotArc<W> {
    pub head: Slot,
    pub weight: W,
}

/// By the slots that they leave, and in the order of their heads.
pub struct SlotArcs<W> {
    pub arcs: Rows<SlotArc<W>>,
    /// Beside those.
    pub stretches: Vec<Stretch>,
}

/// A drive that is timed as it is driven, and a stretch after it.
#[derive(Clone, Copy)]
pub struct LiveArc {
    pub head: Slot,
    pub edge: Edge,
    pub letter: Letter,
    /// Which of [`Slots::after_drives`].
    pub then: u32,
}

pub struct StageSlots {
    pub stage: StageId,
    pub slots: Range<usize>,
    /// Whether it loops on live drives, and so has no hierarchy.
    pub is_live: bool,
    /// Whether all that it leads to is the traveller's own car.
    pub is_bound_for_car: bool,
}

pub struct Slots<W> {
    pub stages: Vec<StageSlots>,
    /// By slot, but for those of the destinations.
    pub states: Vec<State>,
    /// Of the states at which a search can come into a stage, or leave it.
    pub ends: FxHashMap<State, Slot>,
    /// Up a stage's hierarchy.
    pub rising: SlotArcs<W>,
    /// Down it, and on to other stages and the destinations.
    pub falling: SlotArcs<W>,
    pub live: Rows<LiveArc>,
    pub after_drives: Vec<Stretch>,
}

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

type Listed<W> = Vec<(Slot, SlotArc<W>, Stretch)>;

struct Builder<W> {
    slots: Slots<W>,
    rising: Listed<W>,
    falling: Listed<W>,
}

impl<W: Weight> Slots<W> {
    pub fn new(
        streets: &Streets<'_>,
        bounds: &Bounds,
        mut ends: Ends,
        approaches: &[Approach<W>],
        weigh: fn(&Stretch) -> W,
    ) -> Self {
        let loose = loose_edges(streets);
        ends.entries.extend(loose.iter().map(|edge| edge.to));
        ends.exits.extend(loose.iter().map(|edge| edge.from));
        for Approach { tails, short_cuts, entries, .. } in approaches {
            ends.exits.extend(tails.iter().map(|tail| tail.from).chain(short_cuts.iter().map(|short_cut| short_cut.to)));
            ends.exits.extend(entries);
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

    /// The slot of the first destination.
    pub fn first_sink(&self) -> usize {
        self.states.len()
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

impl<W: Weight> Builder<W> {
    fn new() -> Self {
        let slots = Slots {
            stages: Vec::new(),
            states: Vec::new(),
            ends: FxHashMap::default(),
            rising: SlotArcs::new(0, Vec::new()),
            falling: SlotArcs::new(0, Vec::new()),
            live: Rows::default(),
            after_drives: vec![Stretch::default()],
        };
        Builder { slots, rising: Vec::new(), falling: Vec::new() }
    }

    fn add_slot(&mut self, state: State) -> Slot {
        self.slots.states.push(state);
        self.slots.states.len() as Slot - 1
    }

    fn add_stage(&mut self, streets: &Streets<'_>, stage: StageId, layer: Option<&Layer<W>>, ends: &Ends) {
        let first = self.slots.states.len();
        let [entries, exits] = [&ends.entries, &ends.exits]
            .map(|states| states.iter().filter(|state| state.1 == stage).map(|(node, _)| *node).collect::<Vec<_>>());
        let by_rank = layer.map(|layer| self.add_layer(stage, layer, &entries, &exits));
        for node in entries.into_iter().chain(exits) {
            if !self.slots.ends.contains_key(&(node, stage)) {
                let in_layer = layer.zip(by_rank.as_ref()).and_then(|(layer, slots)| slots[layer.rank(node)?]);
                let slot = in_layer.unwrap_or_else(|| self.add_slot((node, stage)));
                self.slots.ends.insert((node, stage), slot);
            }
        }
        let end = self.slots.states.len().next_multiple_of(WORD);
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

    /// Adds what lies above the entries and above the exits, and gives the slots by rank.
    fn add_layer(
        &mut self,
        stage: StageId,
        layer: &Layer<W>,
        entries: &[NodeId],
        exits: &[NodeId],
    ) -> Vec<Option<Slot>> {
        let [rises, falls] = [(entries, &layer.up), (exits, &layer.down)].map(|(nodes, shortcuts)| {
            let mut marks = vec![false; layer.nodes.len()];
            nodes.iter().filter_map(|node| layer.rank(*node)).for_each(|rank| marks[rank] = true);
            shortcuts.close(&mut marks);
            marks
        });
        let slot = |(rank, node): (usize, &NodeId)| (rises[rank] | falls[rank]).then(|| self.add_slot((*node, stage)));
        let slots: Vec<Option<Slot>> = layer.nodes.iter().enumerate().map(slot).collect();
        for (rank, low) in slots.iter().enumerate().filter_map(|(rank, slot)| Some((rank, (*slot)?))) {
            for (is_up, shortcuts) in [(true, &layer.up), (false, &layer.down)] {
                let is_needed = if is_up { rises[rank] } else { falls[rank] };
                for index in shortcuts.arcs.range(rank).filter(|_| is_needed) {
                    let arc = shortcuts.arcs.items()[index];
                    let high = slots[arc.high as usize].expect("what lies above a slot has one");
                    let (list, from, head) =
                        if is_up { (&mut self.rising, low, high) } else { (&mut self.falling, high, low) };
                    list.push((from, SlotArc { head, weight: arc.weight }, shortcuts.stretch(index)));
                }
            }
        }
        slots
    }

    fn finish(mut self, loose: &[LooseEdge], approaches: &[Approach<W>], weigh: fn(&Stretch) -> W) -> Slots<W> {
        let mut slots = self.slots;
        let mut live = Vec::new();
        for LooseEdge { from, to, edge, stretch } in loose {
            let (tail, head) = (slots.ends[from], slots.ends[to]);
            match stretch {
                Some(stretch) => self.falling.push((tail, SlotArc { head, weight: weigh(stretch) }, *stretch)),
                None => {
                    live.push((tail as usize, LiveArc { head, edge: *edge, letter: to.1.letter_of(edge), then: 0 }))
                }
            }
        }
        for (approach, head) in approaches.iter().zip(slots.first_sink() as Slot..) {
            for tail in &approach.tails {
                let from = slots.ends[&tail.from];
                if let Some((edge, letter)) = tail.drive {
                    live.push((from as usize, LiveArc { head, edge, letter, then: slots.after_drives.len() as u32 }));
                    slots.after_drives.push(tail.stretch);
                } else {
                    self.falling.push((from, SlotArc { head, weight: weigh(&tail.stretch) }, tail.stretch));
                }
            }
        }
        let count = slots.states.len();
        let (rising, falling) = (SlotArcs::new(count, self.rising), SlotArcs::new(count, self.falling));
        Slots { rising, falling, live: Rows::group(count, live.iter().copied()), ..slots }
    }
}

impl<W: Weight> SlotArcs<W> {
    fn new(slots: usize, listed: Listed<W>) -> Self {
        let mut order: Vec<(Slot, Slot, W, u32)> =
            listed.iter().zip(0..).map(|((from, arc, _), index)| (*from, arc.head, arc.weight, index)).collect();
        order.sort_unstable();
        order.dedup_by_key(|(from, head, ..)| (*from, *head));
        SlotArcs {
            arcs: Rows::group(
                slots,
                order.iter().map(|&(from, head, weight, _)| (from as usize, SlotArc { head, weight })),
            ),
            stretches: order.iter().map(|(.., index)| listed[*index as usize].2).collect(),
        }
    }

    #[inline]
    pub fn between(&self, from: Slot, head: Slot) -> Option<&Stretch> {
        let place = self.arcs[from as usize].binary_search_by_key(&head, |arc| arc.head).ok()?;
        Some(&self.stretches[self.arcs.range(from as usize).start + place])
    }
}
