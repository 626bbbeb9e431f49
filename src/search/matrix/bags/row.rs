//! The searches from one origin.

use rustc_hash::FxHashMap;

use super::access::{Access, Accesses};
use super::allowances::{Allowances, Bands};
use super::feasible::Feasible;
use super::labels::{Rank, Source};
use super::network::Bags;
use super::rounds::{RoundLabels, Rounds};
use super::short_cuts::Surroundings;
use crate::base::Duration;
use crate::search::costs::Cost;
use crate::search::labels::Walk;
use crate::search::matrix::measures::{Answer, Measures, Progress};
use crate::search::query::{Query, SearchError};
use crate::search::walk::{MeasuredFootpath, Survey};

/// A destination that the hasty search misses gives no allowance. So few are left to searches of their own, and more
/// are allowed anything.
const FEW_MISSED: usize = if cfg!(test) { 1 } else { 24 };

/// An origin with a short cut has footpaths of its own. To find more without a limit takes longer than its trips do.
const MAX_UNLIMITED_SURVEYS: usize = 100;

/// The best way to a destination.
#[derive(Clone, Copy)]
struct Best {
    rank: Rank,
    alighted: u32,
    footpath: usize,
}

#[derive(Default)]
pub struct BagScratch {
    survey: Survey,
    accesses: Accesses,
    allowances: Allowances,
    labels: RoundLabels,
    /// By alighting.
    progress: FxHashMap<u32, Progress>,
    /// By departure, then by destination.
    pub answers: Vec<Answer>,
    pub measures: Vec<Measures>,
}

/// One origin at one departure.
struct Row<'a, 'b> {
    bags: &'b Bags<'a>,
    origin: usize,
    query: Query<'a>,
    /// By stop.
    transfers: &'b [&'b [MeasuredFootpath]],
    own_short_cut: Option<&'b Surroundings>,
}

impl Bags<'_> {
    pub fn search(&self, origin: usize, scratch: &mut BagScratch) {
        let cells = self.streets.departures.len() * self.sites.len();
        scratch.answers.clear();
        scratch.measures.clear();
        if self.search_departures(origin, scratch).is_err() {
            scratch.answers.resize(cells, Answer::Unknown);
            scratch.measures.resize(cells, Measures::default());
        }
    }

    fn search_departures(&self, origin: usize, scratch: &mut BagScratch) -> Result<(), SearchError> {
        let query = self.sites[origin].query(&self.streets);
        let own_short_cut = self.short_cuts.iter().find(|short_cut| short_cut.zone == origin && short_cut.is_on_foot);
        let near = own_short_cut.map_or(&[][..], |short_cut| &short_cut.before.stops);
        if self.limit() == Duration::FOREVER && near.len() > MAX_UNLIMITED_SURVEYS {
            return Err(SearchError::TooManyLabels);
        }
        let personal =
            near.iter().map(|(stop, _)| self.transfers_from(query.view, self.stops.node(*stop), &mut scratch.survey));
        let personal: Vec<_> = personal.collect::<Result<_, _>>()?;
        let mut transfers: Vec<&[MeasuredFootpath]> = self.transfers.iter().map(Vec::as_slice).collect();
        for ((stop, _), footpaths) in near.iter().zip(&personal) {
            transfers[stop.index()] = footpaths;
        }
        self.survey_origin(&query, &mut scratch.accesses, &mut scratch.survey)?;
        for &depart in self.streets.departures {
            self.streets.cancellation.check();
            Row { bags: self, origin, query: Query { depart, ..query }, transfers: &transfers, own_short_cut }
                .search(scratch)?;
        }
        Ok(())
    }
}

impl Row<'_, '_> {
    fn search(&self, scratch: &mut BagScratch) -> Result<(), SearchError> {
        let bags = self.bags;
        let zones = 0..bags.sites.len();
        bags.find_accesses(&self.query, &mut scratch.accesses)?;
        scratch.labels.clear(bags);
        scratch.allowances.allow_all(bags);
        self.rounds(true, scratch)?;
        let mut ceilings: Vec<Option<Cost>> =
            zones.clone().map(|zone| Some(self.best(zone, &scratch.labels)?.rank.cost)).collect();
        let mut missed = self.missed(&ceilings, &scratch.accesses.all);
        if missed.len() > FEW_MISSED {
            missed.drain(..).for_each(|zone| ceilings[zone] = Some(Cost::UNLIMITED));
        }
        self.allow(&ceilings, &mut scratch.allowances);
        self.rounds(false, scratch)?;
        scratch.progress.clear();
        let first = scratch.answers.len();
        for zone in zones {
            let best = self.best(zone, &scratch.labels);
            ceilings[zone] = best.map(|best| best.rank.cost);
            let progress = best.map(|best| {
                let mut progress = self.progress(best.alighted, scratch);
                bags.add_walk(&mut progress, &bags.last_walks[zone][best.footpath]);
                progress
            });
            scratch.measures.push(progress.map(|progress| progress.measures(self.query.depart)).unwrap_or_default());
            scratch.answers.push(match progress {
                Some(Progress { is_doubtful: true, .. }) => Answer::Unknown,
                Some(progress) => Answer::Arrival(progress.time),
                None => Answer::NoPath,
            });
        }
        let neighbours = bags.sites[self.origin].neighbours.iter().map(|zone| *zone as usize);
        for zone in missed.into_iter().chain(neighbours).chain(self.by_short_cuts(&ceilings, &scratch.labels)) {
            scratch.answers[first + zone] = Answer::Unknown;
        }
        Ok(())
    }

    fn rounds(
        &self,
        is_hasty: bool,
        BagScratch { allowances, labels, accesses, .. }: &mut BagScratch,
    ) -> Result<(), SearchError> {
        Rounds { bags: self.bags, is_hasty, allowances, transfers: self.transfers, labels }.run(&accesses.all)
    }

    fn best(&self, zone: usize, labels: &RoundLabels) -> Option<Best> {
        let limit = self.bags.limit();
        let mut best: Option<Best> = None;
        for (footpath, &MeasuredFootpath { stop, walk, .. }) in self.bags.last_walks[zone].iter().enumerate() {
            if best.is_some_and(|best| labels.least_costs[stop.index()] + walk.cost > best.rank.cost) {
                continue;
            }
            for last in labels.finals[stop.index()].iter().filter(|last| last.walked + walk.length <= limit) {
                let rank = Rank { cost: last.rank.cost + walk.cost, time: last.rank.time + walk.time, ..last.rank };
                if best.is_none_or(|best| rank < best.rank) {
                    best = Some(Best { rank, alighted: last.alighted, footpath });
                }
            }
        }
        best
    }

    /// The destinations with no way yet that may have one.
    fn missed(&self, found: &[Option<Cost>], accesses: &[Access]) -> Vec<usize> {
        let feasible = found.contains(&None).then(|| Feasible::new(self.bags, accesses, self.transfers));
        let is_missed = |zone: &usize| {
            found[*zone].is_none() && feasible.as_ref().is_some_and(|feasible| feasible.may_reach(self.bags, *zone))
        };
        (0..found.len()).filter(is_missed).collect()
    }

    /// `ceilings` are by destination.
    fn allow(&self, ceilings: &[Option<Cost>], allowances: &mut Allowances) {
        let (bags, bands) = (self.bags, Bands::new(self.bags.limit()));
        for (last_walks, ceiling) in
            bags.last_walks.iter().zip(ceilings).filter_map(|(walks, ceiling)| Some((walks, (*ceiling)?)))
        {
            last_walks.iter().for_each(|last| allowances.allow_ending(last.stop, last.walk, ceiling, bands));
        }
        // The labels that could gain by a short cut must be there to show it.
        for (short_cut, zone, after) in self.short_cuts_to_zones() {
            for &(stop, before) in short_cut.before.stops.iter().filter(|_| ceilings[zone].is_some()) {
                allowances.allow_ending(
                    stop,
                    Walk { cost: before + after, ..Walk::default() },
                    ceilings[zone].unwrap_or_default(),
                    bands,
                );
            }
        }
        allowances.spread(bags, |stop| self.transfers[stop.index()]);
    }

    /// Each short cut that a trip may take after a ride, with its destination and the least that it costs from there.
    fn short_cuts_to_zones(&self) -> impl Iterator<Item = (&Surroundings, usize, Cost)> {
        let bags = self.bags;
        let of_origin = self
            .own_short_cut
            .into_iter()
            .flat_map(|own| own.after.zones.iter().map(move |(zone, cost)| (own, *zone as usize, *cost)));
        let of_destinations = bags.short_cuts.iter().filter_map(|short_cut| {
            Some((short_cut, short_cut.zone, self.by_a_ride(short_cut)? + bags.prices().least_boarding(true)))
        });
        of_origin.chain(of_destinations)
    }

    /// The least that the walks cost from a zone's short cut to a ride, and from a ride to that zone.
    fn by_a_ride(&self, short_cut: &Surroundings) -> Option<Cost> {
        Some(short_cut.after.stops.first()?.1 + self.bags.last_walks[short_cut.zone].first()?.walk.cost)
    }

    /// The destinations whose best ways may take a short cut that the footpaths lack.
    fn by_short_cuts(&self, costs: &[Option<Cost>], labels: &RoundLabels) -> Vec<usize> {
        let origin = self.origin as u32;
        let may_match = |zone: usize, cost: Cost| costs[zone].is_none_or(|best| cost <= best);
        let after_a_ride = self.short_cuts_to_zones().filter(|&(short_cut, zone, after)| {
            // Where no way is known, no label was kept to show it.
            let least =
                short_cut.before.stops.iter().map(|(stop, before)| labels.least_costs[stop.index()] + *before).min();
            least.is_some_and(|least| {
                may_match(zone, least + after) && (least != Cost::UNLIMITED || !labels.alighted.is_empty())
            })
        });
        let otherwise = self.bags.short_cuts.iter().filter(|short_cut| {
            let before = short_cut.before.zones.get(&origin);
            let first_walk = before
                .zip(self.by_a_ride(short_cut))
                .map(|(before, after)| *before + after + self.bags.prices().least_boarding(false));
            let are_near = |own: &Surroundings| {
                short_cut.after.zones.contains_key(&origin) || own.after.zones.contains_key(&(short_cut.zone as u32))
            };
            short_cut.is_by_vehicle
                || first_walk.is_some_and(|cost| may_match(short_cut.zone, cost))
                || self.own_short_cut.is_some_and(are_near)
        });
        after_a_ride.map(|(_, zone, _)| zone).chain(otherwise.map(|short_cut| short_cut.zone)).collect()
    }

    fn progress(&self, index: u32, scratch: &mut BagScratch) -> Progress {
        if let Some(known) = scratch.progress.get(&index) {
            return *known;
        }
        let alighted = scratch.labels.alighted[index as usize];
        let mut progress = match alighted.rider.source {
            Source::Access(access) => self.bags.progress_of_access(&self.query, &scratch.accesses, access as usize),
            Source::Transfer { alighted: before, footpath } => {
                let mut progress = self.progress(before, scratch);
                let stop = scratch.labels.alighted[before as usize].stop;
                self.bags.add_walk(&mut progress, &self.transfers[stop.index()][footpath as usize]);
                progress
            }
        };
        progress.add_ride(&self.query, &self.bags.program.prices, alighted.boarding(), alighted.call);
        scratch.progress.insert(index, progress);
        progress
    }
}
