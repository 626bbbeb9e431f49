//! All that the searches from a matrix's origins share.

use rayon::prelude::*;

use super::short_cuts::{Surroundings, short_cuts};
use crate::base::{Duration, Letter, LetterSet, Time};
use crate::network::{CallId, NodeId, View};
use crate::search::cch::Direction;
use crate::search::costs::Prices;
use crate::search::labels::EarlinessCost;
use crate::search::matrix::streets::Streets;
use crate::search::matrix::zone::{Site, Zone, sites};
use crate::search::overlay::Stops;
use crate::search::program::Program;
use crate::search::query::SearchError;
use crate::search::setup::Preprocessing;
use crate::search::stages::{StageGraph, StageId};
use crate::search::walk::{FootView, MeasuredFootpath, Pedestrian, Survey};

/// Where walks are not limited, every stop has a footpath to every other, and to every zone.
const MAX_FOOTPATHS: usize = 24_000_000;
/// The footpaths of one stop take about as long to find as so many trips: with a limit on walking, and without.
const TRIPS_FOR_A_STOP: [usize; 2] = if cfg!(test) { [0; 2] } else { [1, 8] };

pub struct Bags<'a> {
    pub(super) streets: Streets<'a>,
    pub(super) sites: Vec<Site<'a>>,
    /// It heeds all rules.
    pub(super) program: &'a Program,
    pub(super) preprocessing: &'a Preprocessing,
    pub(super) stops: &'a Stops,
    /// The stage of the walk to the first stop, if there is no other way there.
    pub(super) first_walk: Option<StageId>,
    pub(super) between_rides: EarlinessCost,
    /// By stop.
    pub(super) transfers: Vec<Vec<MeasuredFootpath>>,
    /// By destination.
    pub(super) last_walks: Vec<Vec<MeasuredFootpath>>,
    pub(super) short_cuts: Vec<Surroundings>,
}

/// Whether a stage is a walk of any length that only rides can follow.
fn only_walks(stage_graph: &StageGraph, stage: StageId, letters: LetterSet) -> bool {
    let mut others = stage_graph.moves(stage).iter().map(|next| next.letter);
    (letters & LetterSet::WALK).into_iter().all(|letter| stage_graph.after(stage, letter) == Some(stage))
        && others.all(|letter| (LetterSet::WALK | LetterSet::TRANSIT).contains(letter))
}

/// `None` unless every ride is of any length, and leads to such a walk.
fn stages_after_rides(stage_graph: &StageGraph, letters: LetterSet) -> Option<Vec<StageId>> {
    let mut stages = Vec::new();
    let moves = stage_graph.stages.iter().flat_map(|stage| stage_graph.moves(*stage));
    for ride in moves.filter(|next| LetterSet::TRANSIT.contains(next.letter)) {
        stage_graph.after(ride.to, ride.letter).filter(|next| *next == ride.to)?;
        stages.extend(stage_graph.after(ride.to, Letter::WALK));
    }
    stages.sort_unstable();
    stages.dedup();
    stages.iter().all(|stage| only_walks(stage_graph, *stage, letters)).then_some(stages)
}

/// Those that can come before the first ride, and lead to one.
fn stages_before_rides(stage_graph: &StageGraph) -> Vec<StageId> {
    let mut stages = vec![StageId::START];
    let mut done = 0;
    while let Some(&stage) = stages.get(done) {
        done += 1;
        for next in stage_graph.moves(stage).iter().filter(|next| !LetterSet::TRANSIT.contains(next.letter)) {
            stages.extend((!stages.contains(&next.to)).then_some(next.to));
        }
    }
    stages.retain(|stage| stage_graph.ahead(*stage).letters.is_some_and(|letters| letters.meets(LetterSet::TRANSIT)));
    stages
}

fn first_walk(stage_graph: &StageGraph, letters: LetterSet) -> Option<StageId> {
    let walking =
        stage_graph.after(StageId::START, Letter::WALK).filter(|stage| only_walks(stage_graph, *stage, letters))?;
    let moves = stage_graph.moves(StageId::START).iter().filter(|next| !LetterSet::TRANSIT.contains(next.letter));
    let starts_on_foot = (letters & LetterSet::WALK).into_iter().map(|letter| (letter, walking));
    moves.map(|next| (next.letter, next.to)).eq(starts_on_foot).then_some(walking)
}

impl<'a> Bags<'a> {
    /// `None` where the language is not of a kind that it serves, or single trips would be quicker.
    pub fn new(
        mut streets: Streets<'a>,
        program: &'a Program,
        preprocessing: &'a Preprocessing,
        zones: &'a [Zone],
    ) -> Option<Self> {
        let (graph, stage_graph) = (streets.graph, &program.stage_graph);
        let after_rides = stages_after_rides(stage_graph, graph.letters)?;
        let can_ride =
            |stage: &&StageId| stage_graph.moves(**stage).iter().any(|next| LetterSet::TRANSIT.contains(next.letter));
        let mut leads =
            after_rides.iter().filter(can_ride).map(|stage| program.objective.dominance.earliness(*stage, Time::NEVER));
        let between_rides = leads.next().unwrap_or(EarlinessCost::WORTHLESS);
        let stops = preprocessing.stops(graph);
        let is_unlimited = program.prices.max_length(Letter::WALK).is_none();
        let trips = zones.len() * zones.len() * streets.departures.len();
        if leads.any(|earliness| earliness != between_rides)
            || trips < TRIPS_FOR_A_STOP[usize::from(is_unlimited)] * stops.len()
            || (is_unlimited && stops.len() * (stops.len() + zones.len()) > MAX_FOOTPATHS)
        {
            return None;
        }
        let mut bags = Bags {
            sites: sites(&mut streets, zones),
            first_walk: first_walk(stage_graph, graph.letters),
            transfers: Vec::new(),
            last_walks: Vec::new(),
            short_cuts: Vec::new(),
            streets,
            program,
            preprocessing,
            stops,
            between_rides,
        };
        // A thread that waited for these could not take up other work.
        preprocessing.walk_tables(graph, Letter::WALK);
        let from_stop = |survey: &mut Survey, stop| bags.transfers_from(View::plain(graph), stops.node(stop), survey);
        let transfers = Vec::from_iter(stops.all()).into_par_iter().map_init(Survey::default, from_stop);
        let transfers = transfers.collect::<Result<_, _>>().ok()?;
        let to_zone = |survey: &mut Survey, zone: &Zone| {
            let view = View::new(graph, &zone.extension);
            bags.footpaths(view, zone.arrival, Direction::Backward, EarlinessCost::IRRELEVANT, survey)
        };
        bags.last_walks = zones.par_iter().map_init(Survey::default, to_zone).collect::<Result<_, _>>().ok()?;
        bags.transfers = transfers;
        let general = if bags.first_walk.is_some() { Vec::new() } else { stages_before_rides(stage_graph) };
        let walks = |stage| bags.first_walk.is_some() || after_rides.contains(&stage);
        bags.short_cuts = short_cuts(&bags.streets, &bags.sites, stops, bags.prices(), walks, &general);
        Some(bags)
    }

    pub(super) fn prices(&self) -> &'a Prices {
        &self.program.objective.prices
    }

    /// The limit on walking.
    pub(super) fn limit(&self) -> Duration {
        self.prices().length_left(Letter::WALK, Duration::ZERO)
    }

    /// The stage after a whole ride from a call, for one who waits there in a stage.
    #[inline]
    pub(super) fn after_ride(&self, waiting: StageId, call: CallId) -> Option<StageId> {
        let stage_graph = &self.program.stage_graph;
        stage_graph.after(stage_graph.after(waiting, self.stops.compact_calls()[call.index()].letter)?, Letter::WALK)
    }

    pub(super) fn transfers_from(
        &self,
        view: View<'_>,
        stop: NodeId,
        survey: &mut Survey,
    ) -> Result<Vec<MeasuredFootpath>, SearchError> {
        let mut footpaths = self.footpaths(view, stop, Direction::Forward, self.between_rides, survey)?;
        footpaths.retain(|footpath| !self.stops.departures(footpath.stop).is_empty());
        footpaths.shrink_to_fit();
        Ok(footpaths)
    }

    pub(super) fn footpaths(
        &self,
        view: View<'_>,
        node: NodeId,
        direction: Direction,
        earliness: EarlinessCost,
        survey: &mut Survey,
    ) -> Result<Vec<MeasuredFootpath>, SearchError> {
        let overlay = &self.preprocessing.bounds.overlay;
        let footways = &self.preprocessing.walk_tables(view.graph, Letter::WALK).footways;
        let ways = &FootView::new(self.streets.query(view).view, footways, overlay);
        let pedestrian = Pedestrian { ways, overlay, prices: self.prices(), driver: self.streets.driver };
        survey.footpaths(pedestrian, self.stops, node, direction, earliness)
    }
}
