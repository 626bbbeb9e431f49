//! `modec assign`.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use clap::ValueEnum;

use super::console::{Verdict, on_interrupt, print, tell};
use super::demand::DemandArgs;
use super::progress::Progress;
use super::route::BatchArgs;
use super::sources::SourceArgs;
use crate::base::Duration;
use crate::formats::{Error, InputLog, parse_equation};
use crate::network::Equation;
use crate::run::assign::options::{GAP, SCALE, USUAL_GAP, USUAL_ITERATIONS, parse_period};
use crate::run::assign::{self, Interrupt, Options, Selection};
use crate::run::batch::Finished;
use crate::run::folder::Stop;

#[derive(clap::Args)]
#[command(
    after_help = "Ctrl-C writes the last whole iteration, and ends with status 130. A second Ctrl-C ends at once."
)]
pub struct Args {
    /// The folder for all outputs
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Stop when the plans cost at most this share more than the cheapest
    #[arg(long, value_name = "G", default_value_t = USUAL_GAP, value_parser = |text: &str| GAP.parse(text))]
    gap: f64,
    /// Stop after so many iterations in any case
    #[arg(long, value_name = "N", default_value_t = USUAL_ITERATIONS, value_parser = clap::value_parser!(u32).range(1..))]
    iterations: u32,
    /// The vehicles that one plan stands for [default: 1, or as the model says]
    #[arg(long, value_name = "S", value_parser = |text: &str| SCALE.parse(text))]
    scale: Option<f64>,
    /// Count vehicles in periods of this length: 1h, 30min or 900s [default: 15min]
    #[arg(long, value_name = "TIME", conflicts_with = "tntp", value_parser = parse_period)]
    period: Option<Duration>,
    /// One volume-delay function for all links, as EQUATION_PARAMETERS has it: "BPR, 0.15, 4, 1" [default: the model's]
    #[arg(long, value_name = "TEXT", value_parser = parse_equation)]
    equation: Option<Equation>,
    /// Go on from the last whole iteration in --out
    #[arg(long)]
    resume: bool,
    /// For the benchmark, which compares the rules.
    #[arg(long, value_enum, default_value = "in-turn", hide = true, conflicts_with = "tntp")]
    select: Rule,
    #[command(flatten)]
    batch: BatchArgs,
    #[command(flatten)]
    sources: SourceArgs,
    #[command(flatten)]
    demand: DemandArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum Rule {
    InTurn,
    GreatestGains,
    Averages,
    Thresholds,
}

pub fn run(args: Args, log: &InputLog) -> Result<Verdict, Error> {
    let (started, interrupt) = (Instant::now(), Arc::new(Interrupt::default()));
    let asked = interrupt.clone();
    on_interrupt(move || {
        let is_heeded = asked.ask();
        if is_heeded {
            tell("writing the last whole iteration; interrupt again to end at once");
        }
        is_heeded
    });
    let options = Options {
        gap: args.gap,
        iterations: args.iterations as usize,
        scale: args.scale,
        period: args.period,
        equation: args.equation,
        selection: match args.select {
            Rule::InTurn => Selection::InTurn,
            Rule::GreatestGains => Selection::GreatestGains,
            Rule::Averages => Selection::Averages,
            Rule::Thresholds => Selection::Thresholds,
        },
        resumes: args.resume,
    };
    options.check_against(&args.sources.named())?;
    let source = args.sources.open(args.demand, log)?;
    let job = args.batch.job(Some(args.out), None, &args.sources, started, log)?;
    let Finished { record, folder } = assign::run(&*source, job, &options, &interrupt, log, &mut Progress::new(log))?;
    print(format!("{record}Written to {}\n", folder.display()))?;
    let was_interrupted = record.assignment.is_some_and(|assignment| assignment.stop == Stop::Interrupt);
    Ok(if was_interrupted { Verdict::Interrupted } else { Verdict::Yes })
}
