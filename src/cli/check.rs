//! `modec check`.

use super::console::{Verdict, print};
use super::sources::{DemandArgs, SourceArgs};
use crate::formats::{Error, Intake, ModesFile};
use crate::run::check;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    sources: SourceArgs,
    #[command(flatten)]
    demand: DemandArgs,
}

pub fn run(args: Args, intake: &Intake) -> Result<Verdict, Error> {
    let source = args.sources.open(args.demand, intake)?;
    let modes = ModesFile::read(args.sources.modes.as_deref(), intake)?.modes;
    let lines = check::run(&*source, &modes, intake)?;
    print(lines.join("\n") + "\n")?;
    intake.verdict()?;
    print("No faults found.\n").map(|()| Verdict::Yes)
}
