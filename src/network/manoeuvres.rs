//! Turn restrictions that reach over several roads, or hold only at certain hours.
//!
//! A road within one gets a *twin* for each set of restrictions that a car can be part of the way through, and the twin
//! has only the turns that those allow. The road itself is left for drives that end along it, and leads nowhere. So no
//! search needs to know where a car has come from.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::conditions::Manoeuvre;
use super::hours::Hours;
use super::layers::Exit;
use super::restricted::add_twin;
use super::streets::{Access, Layer, LinkId, Movement, RoadId, Streets};
use super::traffic::Traffic;
use super::vehicle::Classes;
use crate::base::Rows;

/// How far a car is through a manoeuvre.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Progress {
    manoeuvre: usize,
    /// The place of the road that would come next.
    next: usize,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Twin {
    original: RoadId,
    under_way: Vec<Progress>,
}

struct Unfolder<'a> {
    manoeuvres: &'a [Manoeuvre],
    starting: FxHashMap<RoadId, Vec<Progress>>,
    /// The roads within manoeuvres.
    inner: BTreeSet<RoadId>,
    first_twin: usize,
    twins: Vec<Twin>,
    ids: FxHashMap<Twin, RoadId>,
}

/// Adds the twins to the streets and to their traffic, and gives the turns of all roads. `turns` is by road.
pub fn restrict_manoeuvres(
    manoeuvres: &[Manoeuvre],
    streets: &mut Streets,
    traffic: &mut Traffic,
    hours: &mut Hours,
    turns: Rows<Exit>,
) -> Rows<Exit> {
    let mut unfolder = Unfolder::new(manoeuvres, streets.links.len());
    for road in unfolder.inner.clone() {
        streets.start_twins.insert(road, unfolder.twin(road, Vec::new()));
    }
    let mut unfolded = Rows::default();
    let mut is_involved = vec![false; turns.len()];
    for road in manoeuvres.iter().flat_map(|manoeuvre| &manoeuvre.roads) {
        is_involved[road.index()] = true;
    }
    for road in streets.roads() {
        let own = &turns[road.index()];
        if !is_involved[road.index()] && !own.iter().any(|exit| is_involved[exit.onto.index()]) {
            unfolded.push_row(own.iter().copied());
            continue;
        }
        let exits = if unfolder.inner.contains(&road) { &[] } else { own };
        unfolded.push_row(unfolder.exits(road, Twin { original: road, under_way: Vec::new() }, exits, traffic, hours));
    }
    while let Some(twin) = unfolder.twins.get(streets.twinned.len()).cloned() {
        let original = twin.original;
        let link = add_twin(original.link(), streets, traffic);
        streets.links[link.index()].access[Layer::Street as usize][original.reversed().direction()] = Access::No;
        for road in link.roads() {
            let exits = if road.direction() == original.direction() { &turns[original.index()] } else { &[] };
            unfolded.push_row(unfolder.exits(road, twin.clone(), exits, traffic, hours));
        }
    }
    unfolded
}

impl<'a> Unfolder<'a> {
    fn new(manoeuvres: &'a [Manoeuvre], first_twin: usize) -> Unfolder<'a> {
        let mut starting = FxHashMap::<RoadId, Vec<Progress>>::default();
        let mut inner = BTreeSet::new();
        for (manoeuvre, Manoeuvre { roads, .. }) in manoeuvres.iter().enumerate() {
            starting.entry(roads[0]).or_default().push(Progress { manoeuvre, next: 1 });
            inner.extend(&roads[1..roads.len() - 1]);
        }
        Unfolder { manoeuvres, starting, inner, first_twin, twins: Vec::new(), ids: FxHashMap::default() }
    }

    fn twin(&mut self, original: RoadId, under_way: Vec<Progress>) -> RoadId {
        *self.ids.entry(Twin { original, under_way }).or_insert_with_key(|twin| {
            self.twins.push(twin.clone());
            LinkId::new(self.first_twin + self.twins.len() - 1).roads()[original.direction()]
        })
    }

    /// What is left of the original's `exits` on one road that stands for it, in the order of the roads that they enter.
    fn exits(
        &mut self,
        from: RoadId,
        Twin { original, mut under_way }: Twin,
        exits: &[Exit],
        traffic: &mut Traffic,
        hours: &mut Hours,
    ) -> Vec<Exit> {
        under_way.extend(self.starting.get(&original).into_iter().flatten());
        let manoeuvres = self.manoeuvres;
        let mut allowed = Vec::new();
        for exit in exits {
            let follows = |progress: &&Progress| manoeuvres[progress.manoeuvre].roads[progress.next] == exit.onto;
            let is_last = |progress: &Progress| progress.next + 1 == manoeuvres[progress.manoeuvre].roads.len();
            // Where several are required from one road, any will do.
            let is_alternative = |progress: &Progress, other: &Progress| {
                let (ours, theirs) = (&manoeuvres[progress.manoeuvre], &manoeuvres[other.manoeuvre]);
                theirs.is_required && other.next == progress.next && theirs.hours == ours.hours
            };
            let is_broken = |progress: &&Progress| match manoeuvres[progress.manoeuvre].is_required {
                true => !under_way.iter().filter(follows).any(|other| is_alternative(progress, other)),
                false => follows(progress) && is_last(progress),
            };
            let broken = under_way.iter().filter(is_broken).map(|progress| &manoeuvres[progress.manoeuvre]);
            let for_good = broken.clone().filter(|ban| ban.hours.is_none());
            let barred = for_good.fold(Classes::NONE, |barred, ban| barred | ban.classes);
            if barred == Classes::ALL {
                continue;
            }
            let (bans, turn) = (broken.map(|ban| &ban.hours), traffic.barring(exit.turn, barred));
            let onward = under_way.iter().filter(follows).filter(|progress| !is_last(progress));
            let onward = onward.map(|progress| Progress { next: progress.next + 1, ..*progress });
            let twin = self.inner.contains(&exit.onto).then(|| self.twin(exit.onto, onward.collect()));
            for onto in [exit.onto].into_iter().chain(twin) {
                hours.close_turn(Movement { from, to: onto }, bans.clone().flatten().flatten().copied());
                allowed.push(Exit { onto, turn, ..*exit });
            }
        }
        allowed.sort_by_key(|exit| exit.onto);
        allowed
    }
}
