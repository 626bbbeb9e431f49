//! Which files are written, and each traveller's part of them.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::anomalies::AnomalyFile;
use super::attributes::{self, Attributes};
use super::counts::RouterCounts;
use super::frames::frame;
use super::problems::{ProblemFile, ProblemRow};
use super::style::PlanStyle;
use crate::base::Id;
use crate::formats::demand::DemandSummary;
use crate::formats::error::Fault;
use crate::formats::output::Put;
use crate::formats::transims::control::Control;
use crate::formats::transims::demand_cells::{location, number, trip_mode};
use crate::formats::transims::drivers::Drivers;
use crate::formats::transims::mode_map::ModeStrings;
use crate::formats::transims::plans::{PlanKey, PlanLayouts, TripPlan};
use crate::formats::transims::settings::Dialect;
use crate::network::Graph;
use crate::planner::{Outcome, Planner, TravellerDay, Trip};

pub struct Outputs {
    plan_path: Option<PathBuf>,
    problem_path: Option<PathBuf>,
    attribute_path: Option<PathBuf>,
    /// Whether to say how the run goes, and how each trip came out.
    pub logs_progress: bool,
    logs_trips: bool,
    follows_router: bool,
    pub(super) style: PlanStyle,
    problem_file: ProblemFile,
    anomaly_file: AnomalyFile,
    /// Whether the plans are to be merged into old ones. Each trip's then [go in a frame](frame).
    merges: bool,
    /// With the error for more.
    most_problems: Option<(u64, Fault)>,
    counts: Mutex<RouterCounts>,
}

/// A file that gets a block for each household.
pub struct GrowingFile<'a> {
    pub path: &'a Path,
    pub header: String,
    /// The text of its `.def` file.
    pub definition: Option<String>,
}

/// A block of each file that is written, and the counts that go with them.
pub struct Buffers<'a> {
    pub plans: Option<&'a mut Vec<u8>>,
    pub problems: Option<&'a mut Vec<u8>>,
    pub attributes: Option<&'a mut Vec<u8>>,
    pub counts: RouterCounts,
}

impl Outputs {
    pub fn new(
        control: &Control<'_>,
        layouts: &PlanLayouts,
        summary: &DemandSummary,
        mode_strings: ModeStrings,
    ) -> Result<Outputs, Fault> {
        let style = PlanStyle::new(control, layouts.new)?;
        let is_chapter = style.dialect == Dialect::Chapter;
        if !is_chapter && summary.highest_person >= layouts.new.scaling_factor {
            let cause = format!(
                "there is a person {}, so travellers' ids would collide; set a factor above that",
                summary.highest_person
            );
            return Err(control.fault("TRAVELER_SCALING_FACTOR", cause));
        }
        // The Router writes only the files that are named.
        let usual = |path: PathBuf| Some(path).filter(|_| control.call.is_none());
        let plan_path = match control.output("PLAN_FILE") {
            path if is_chapter => path,
            Some(_) => control.output("NEW_PLAN_FILE"),
            None => control.output("NEW_PLAN_FILE").or(usual(control.beside("Plan.txt"))),
        };
        let is_on = |key| control.integer_or_flag(key) > 0;
        Ok(Outputs {
            problem_path: control
                .output("NEW_PROBLEM_FILE")
                .or_else(|| usual(plan_path.as_ref()?.with_file_name("Problem.txt"))),
            plan_path,
            attribute_path: control.output("NEW_PATH_ATTRIBUTE_FILE"),
            logs_progress: is_on("LOG_ROUTING") || is_on("LOG_ROUTER_DETAIL"),
            follows_router: control.follows_router,
            logs_trips: is_on("LOG_ROUTER_DETAIL"),
            style,
            problem_file: ProblemFile::new(control, layouts.new.scaling_factor),
            anomaly_file: AnomalyFile {
                mode_strings,
                warns: control.integer("ROUTER_MESSAGE_LEVEL", -2..=9).unwrap_or(1) >= 1,
            },
            merges: layouts.old.is_some(),
            most_problems: most_problems(control),
            counts: Mutex::default(),
        })
    }

    pub fn highest_traveller(&self, summary: &DemandSummary) -> i64 {
        self.style.traveller(&Id::Number(summary.highest_household), &Id::Number(summary.highest_person))
    }

    /// The 1999 dialect has neither headers nor `.def` files.
    pub fn files(&self) -> Vec<GrowingFile<'_>> {
        let in_version_4 = |text: String| Some(text).filter(|_| self.style.dialect == Dialect::Version4);
        let files = [
            (&self.plan_path, None, in_version_4(self.style.layout.definition())),
            (
                &self.problem_path,
                in_version_4(self.problem_file.header()),
                in_version_4(self.problem_file.definition()),
            ),
            (&self.attribute_path, Some(attributes::HEADER.to_owned()), None),
        ];
        files
            .into_iter()
            .filter_map(|(path, header, definition)| {
                Some(GrowingFile { path: path.as_ref()?, header: header.unwrap_or_default(), definition })
            })
            .collect()
    }

    /// `blocks` has one for each of the [files](Outputs::files).
    pub(super) fn buffers<'a>(&self, blocks: &'a mut [Vec<u8>]) -> Buffers<'a> {
        let mut blocks = blocks.iter_mut();
        let [plans, problems, attributes] = [&self.plan_path, &self.problem_path, &self.attribute_path]
            .map(|path| path.as_ref().and_then(|_| blocks.next()));
        Buffers { plans, problems, attributes, counts: RouterCounts::default() }
    }

    pub fn write_traveller(
        &self,
        planner: &Planner,
        day: TravellerDay<'_>,
        blocks: &mut [Vec<u8>],
        messages: &mut Vec<u8>,
    ) -> Result<(), Fault> {
        let mut out = self.buffers(blocks);
        self.style.for_each_plan(planner, day, |key, plan| self.write_new_plan(key, plan, &mut out))?;
        out.counts.activities += day.person.stays.iter().filter(|stay| !stay.activity.is_omitted).count() as u64;
        let traveller = self.style.traveller(day.household, &day.person.id);
        for (trip, outcome) in day.trips() {
            let key = PlanKey { traveller, trip: trip.number };
            out.counts.trips += 1;
            if self.logs_trips {
                log_trip(traveller, trip, outcome, messages);
            }
            match (&outcome.plan, &mut out.attributes) {
                (Ok(journey), Some(block)) => Attributes::of(journey, &self.style).write(key, &self.style, block),
                (Ok(_), None) => {}
                (Err(problem), _) => {
                    let ends = [&trip.from, &trip.to].map(location);
                    self.write_problem(
                        &ProblemRow {
                            key,
                            mode: if self.follows_router { trip_mode(&trip.travel) } else { number(&trip.travel.mode) },
                            code: problem.cause.into(),
                            times: [outcome.depart, trip.due],
                            ends,
                        },
                        &mut out,
                    );
                }
            }
        }
        if let (Dialect::Chapter, Some(block)) = (self.style.dialect, out.problems) {
            self.anomaly_file.write(day, &planner.conventions, block, messages);
        }
        self.count(out.counts)
    }

    pub fn write_drivers(&self, drivers: &Drivers, graph: &Graph, blocks: &mut [Vec<u8>]) -> Result<(), Fault> {
        let mut out = self.buffers(blocks);
        let mut plan = TripPlan::default();
        drivers.for_each_run(graph, self.style.layout.lists_nodes, |leg, vehicle_type, tokens| {
            plan.clear();
            self.style.add(&mut plan, leg, Some(vehicle_type), tokens);
            self.write_new_plan(leg.key, &plan, &mut out)
        })?;
        self.count(out.counts)
    }

    fn write_new_plan(&self, key: PlanKey, plan: &TripPlan, out: &mut Buffers<'_>) -> Result<(), Fault> {
        out.counts.add_drives(plan);
        let Some(block) = &mut out.plans else { return Ok(()) };
        out.counts.add_plan(plan);
        if self.merges { frame(key, block, |block| self.write_legs(plan, block)) } else { self.write_legs(plan, block) }
    }

    pub(super) fn write_legs(&self, plan: &TripPlan, out: &mut Vec<u8>) -> Result<(), Fault> {
        for (leg, tokens) in plan.legs() {
            if !self.style.layout.is_binary {
                leg.write_text(tokens, out);
            } else if leg.write_binary(tokens, out).is_err() {
                let PlanKey { traveller, trip } = leg.key;
                let cause = format!(
                    "trip {trip} of traveller {traveller} has a number that is too large for a binary plan; use VERSION3"
                );
                return Err(Fault::in_file(&self.plan_path.clone().unwrap_or_default().display().to_string(), cause));
            }
        }
        Ok(())
    }

    pub(super) fn write_problem(&self, row: &ProblemRow, out: &mut Buffers<'_>) {
        out.counts.add_problem(row.code);
        if let (Dialect::Version4, Some(block)) = (self.style.dialect, &mut out.problems) {
            self.problem_file.write(row, block);
        }
    }

    /// Fails once there are too many problems.
    pub(super) fn count(&self, more: RouterCounts) -> Result<(), Fault> {
        let mut counts = self.counts.lock().unwrap_or_else(PoisonError::into_inner);
        counts.add(more);
        self.most_problems
            .as_ref()
            .filter(|(most, _)| counts.problems() > *most)
            .map_or(Ok(()), |(_, fault)| Err(fault.clone()))
    }

    /// What has been written, in the words of the Router's report.
    pub fn summary(&self, households: u64) -> Vec<String> {
        self.counts.lock().unwrap_or_else(PoisonError::into_inner).lines(households)
    }
}

fn most_problems(control: &Control<'_>) -> Option<(u64, Fault)> {
    const KEY: &str = "MAX_ROUTING_PROBLEMS";
    let most = (control.follows_router && !control.is_lifted(KEY))
        .then(|| control.integer(KEY, 0..=i64::MAX).unwrap_or(100_000))
        .filter(|most| *most > 0)?;
    Some((
        most.cast_unsigned(),
        control.fault(KEY, format!("more than {most} trips have problems; raise the limit, or set 0 for none")),
    ))
}

fn log_trip(traveller: i64, trip: &Trip, outcome: &Outcome, messages: &mut Vec<u8>) {
    let (from, to) = (location(&trip.from), location(&trip.to));
    messages
        .format(format_args!("traveler {traveller} trip {} from {from} to {to} at {}: ", trip.number, outcome.depart));
    match &outcome.plan {
        Ok(journey) => messages.format(format_args!("arrives {}\n", journey.arrive)),
        Err(problem) => messages.text(&problem.reason).text("\n"),
    };
}
