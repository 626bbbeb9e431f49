//! The files of an assignment, beside those of every run.

use std::path::Path;

use super::travellers::Results;
use crate::formats::Error;
use crate::formats::results::links;
use crate::network::{Congestion, Load};
use crate::planner::{Planner, Recall};
use crate::run::batch::{Observer, OpenRun, Planned, Population, Totals};
use crate::run::folder::{Iteration, iterations_table, names, write_file};
use crate::scenario::{Content, OwnFile, OwnOutputs, Scenario};

/// Those that are written with the last plans.
pub fn files(scenario: &Scenario, has_paths: bool) -> Vec<OwnFile> {
    let file = |name: &str, text: &str| OwnFile { path: name.into(), content: Content::Fixed(text.to_owned()) };
    let mut files = vec![file(names::LINKS, "")];
    files.extend(has_paths.then(|| file(names::PATHS, "")));
    if let Some(delays) = scenario.outputs.as_deref().and_then(OwnOutputs::delay_file) {
        files.extend([file(delays.name, ""), file(&format!("{}.def", delays.name), delays.definition)]);
    }
    files
}

pub fn write_iterations(folder: &Path, iterations: &[Iteration]) -> Result<(), Error> {
    write_file(folder.join(names::ITERATIONS), &iterations_table(iterations))
}

/// The planner has the times of the results' loads.
pub fn write(
    run: &mut OpenRun,
    planner: &Planner,
    population: &Population,
    congestion: &Congestion,
    Results { loads, days, paths, .. }: Results,
    observer: &mut dyn Observer,
) -> Result<Totals, Error> {
    let streets = &planner.graph().streets;
    links::write(streets, congestion, &loads, &mut |bytes| run.write_to(names::LINKS, bytes))?;
    run.write_to(names::PATHS, &paths)?;
    if let Some(delays) = population.outputs.as_deref().and_then(OwnOutputs::delay_file) {
        (delays.write)(streets, congestion, &loads, &mut |bytes| run.write_to(delays.name, bytes))?;
    }
    let (count, mut writer) = (days.len() as u64, run.writer(population, observer)?);
    writer.write(planner, days.into_iter().zip(0..).map(Ok), count, |chunk, scratch| {
        let days = chunk.iter().map(|((household, routes), _)| (household, routes));
        let plans = planner.plan_again(days, Recall::FollowAndExplain, scratch);
        let all = chunk.into_iter().zip(plans);
        all.map(|(((household, _), ordinal), (plans, _))| Planned { household, ordinal, plans }).collect()
    })?;
    writer.finish(planner)
}

/// In any period.
pub fn roads_over_capacity(congestion: &Congestion, loads: &[Load]) -> u64 {
    let is_over = |load: &Load| load.volume > congestion.curve(load.slot).capacity;
    loads.chunk_by(|a, b| a.slot.road == b.slot.road).filter(|loads| loads.iter().any(is_over)).count() as u64
}
