//! `movement.csv` and `movement_tod.csv`. At a node that has movements, vehicles may make only those.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::folder::{Folder, given};
use super::links::Links;
use super::nodes::Nodes;
use super::periods::{Calendar, PeriodColumns, Timed, in_force, spans};
use super::uses::{ALLOWED_USES, UseReader, Uses};
use crate::base::{Duration, Id, Window};
use crate::formats::error::{Fault, quoted};
use crate::formats::skipped::Unread;
use crate::formats::table::{Column, Names, Row, Table, value};
use crate::network::{
    Classes, JunctionId, Layer, Movement, RoadId, Rule, Streets, Turn, TurnClass, TurnRule, VehicleClass,
};

const MOVEMENT_ID: Names = &["MVMT_ID"];
const CLASSES: [(&str, TurnClass); 6] = [
    ("left", TurnClass::Left),
    ("right", TurnClass::Right),
    ("uturn", TurnClass::UTurn),
    ("thru", TurnClass::Through),
    ("merge", TurnClass::Through),
    ("diverge", TurnClass::Through),
];

#[derive(Clone, Copy)]
struct State {
    uses: Option<Uses>,
    penalty: Option<Duration>,
}

/// One row, which may stand for one lane of a turn.
struct Lane {
    class: Option<TurnClass>,
    usual: State,
    changes: Vec<Timed<State>>,
}

pub struct Movements {
    lanes: Vec<Lane>,
    /// The lanes of each turn.
    turns: BTreeMap<Movement, Vec<usize>>,
    /// By junction.
    is_listed: Vec<bool>,
}

fn state_reader(table: &Table<'_>) -> impl Fn(&Row<'_>, &mut UseReader) -> Result<State, Fault> + use<> {
    let [allowed, penalty] = [table.column(ALLOWED_USES), table.column(&["PENALTY"])];
    move |row, uses| {
        Ok(State {
            uses: uses.uses(row, allowed),
            penalty: given(row, penalty).map(|_| row.duration(penalty)).transpose()?,
        })
    }
}

impl Movements {
    pub fn read(
        folder: &Folder<'_>,
        nodes: &Nodes,
        links: &Links,
        uses: &mut UseReader,
        calendar: &Calendar,
    ) -> Result<Movements, Fault> {
        let mut movements =
            Movements { lanes: Vec::new(), turns: BTreeMap::new(), is_listed: vec![false; nodes.all.len()] };
        let mut by_id = FxHashMap::<Id, Vec<usize>>::default();
        if let Some((mut table, [node, inbound, outbound])) =
            folder.optional("movement", [&["NODE_ID"], &["IB_LINK_ID"], &["OB_LINK_ID"]])?
        {
            let ([id, kind], state) = ([table.column(MOVEMENT_ID), table.column(&["TYPE"])], state_reader(&table));
            let mut against = Unread::default();
            table.for_each(folder.log, |row| {
                let junction = nodes.named_by(row, node)?;
                let movement = Movement {
                    from: road_at(junction, 1, links, row, inbound)?,
                    to: road_at(junction, 0, links, row, outbound)?,
                };
                let class = value::meaning(row.text(kind), &CLASSES);
                let usual = state(row, uses)?;
                let is_against = |road: RoadId| road.direction() == 1 && links.all[road.link().index()].is_directed;
                if (is_against(movement.from) || is_against(movement.to))
                    && usual.uses.is_none_or(|uses| uses.admits(Layer::Street))
                {
                    against.add(row.fault("it goes against a directed link"));
                }
                movements.lanes.push(Lane { class, usual, changes: Vec::new() });
                movements.is_listed[junction.index()] = true;
                movements.turns.entry(movement).or_default().push(movements.lanes.len() - 1);
                by_id.entry(row.id_text(id).into()).or_default().push(movements.lanes.len() - 1);
                Ok(())
            });
            against.warn(folder.log, "no car can make the movement");
            if folder.log.has_faults_in(table.name()) {
                return Err(Fault::KNOWN);
            }
        }
        if let Some((mut table, [id])) = folder.optional("movement_tod", [MOVEMENT_ID])? {
            let (period, state) = (PeriodColumns::of(&table), state_reader(&table));
            table.for_each(folder.log, |row| {
                let unknown = || row.fault_in(id, format!("movement.csv has no movement {}", quoted(row.text(id))));
                for lane in by_id.get(&row.id(id)?).ok_or_else(unknown)? {
                    movements.lanes[*lane]
                        .changes
                        .push(Timed { windows: calendar.windows(row, period)?, change: state(row, uses)? });
                }
                Ok(())
            });
        }
        Ok(movements)
    }

    /// All that vehicles may make, at the junctions that are `open`.
    pub fn turns(&self, streets: &Streets, is_open: impl Fn(JunctionId) -> bool) -> (Vec<Turn>, Vec<TurnRule>) {
        let (mut turns, mut rules) = (Vec::new(), Vec::new());
        let leaving = streets.leaving(Layer::Street);
        for &from in leaving.items().iter().filter(|from| is_open(streets.head(**from))) {
            let junction = streets.head(from).index();
            for &to in &leaving[junction] {
                match self.turns.get(&Movement { from, to }) {
                    Some(lanes) => turns.extend(self.listed_turn(Movement { from, to }, lanes, &mut rules)),
                    None if self.is_listed[junction] => {}
                    None => turns.push(Turn { from, to, delay: Duration::ZERO, class: None }),
                }
            }
        }
        (turns, rules)
    }

    /// Its delay is the least that any vehicle ever has. The `rules` add the rest.
    fn listed_turn(&self, movement: Movement, lanes: &[usize], rules: &mut Vec<TurnRule>) -> Option<Turn> {
        let lanes = || lanes.iter().map(|lane| &self.lanes[*lane]);
        let penalty = |window: Window, class: VehicleClass| {
            let of_lane = |lane: &Lane| {
                let change = |state: State, change: &State| State {
                    uses: change.uses.or(state.uses),
                    penalty: change.penalty.or(state.penalty),
                };
                let state = in_force(&lane.changes, window).fold(lane.usual, change);
                state.uses.is_none_or(|uses| uses.classes.contains(class)).then(|| state.penalty.unwrap_or_default())
            };
            lanes().filter_map(of_lane).min()
        };
        let spans = spans(lanes().flat_map(|lane| &lane.changes).flat_map(|timed| &timed.windows));
        let mut penalties = BTreeMap::<(Window, Option<Duration>), Classes>::new();
        for (window, class) in spans.into_iter().flat_map(|window| VehicleClass::ALL.map(|class| (window, class))) {
            let classes = penalties.entry((window, penalty(window, class))).or_default();
            *classes = *classes | Classes::of(&[class]);
        }
        let least = penalties.keys().filter_map(|(_, penalty)| *penalty).min()?;
        for ((window, penalty), classes) in penalties.into_iter().filter(|((_, penalty), _)| *penalty != Some(least)) {
            rules.push(TurnRule {
                movement,
                rule: Rule { window, classes, delay: penalty.map(|penalty| penalty - least) },
            });
        }
        Some(Turn { from: movement.from, to: movement.to, delay: least, class: lanes().find_map(|lane| lane.class) })
    }
}

/// The direction of a row's link that has a junction at its tail (0) or its head (1). Walkers go against directed links.
fn road_at(junction: JunctionId, end: usize, links: &Links, row: &Row<'_>, column: Column) -> Result<RoadId, Fault> {
    let link = links.named_by(row, column)?;
    let ends = links.all[link.index()].ends;
    let backward = [end, 1 - end].iter().position(|end| ends[*end] == junction);
    let apart = || row.fault_in(column, format!("link {} does not meet this row's node", quoted(row.text(column))));
    backward.map(|backward| RoadId::of(link, backward == 1)).ok_or_else(apart)
}
