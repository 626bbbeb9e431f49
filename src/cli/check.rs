//! `modec check`.

use super::console::{Verdict, print};
use super::demand::DemandArgs;
use super::sources::SourceArgs;
use crate::formats::{Error, InputLog, ModesFile};
use crate::run::check;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    sources: SourceArgs,
    #[command(flatten)]
    demand: DemandArgs,
}

pub fn run(args: Args, log: &InputLog) -> Result<Verdict, Error> {
    let source = args.sources.open(args.demand, log)?;
    let modes = ModesFile::read(args.sources.modes.as_deref(), log)?.modes;
    let lines = check::run(&*source, &modes, log)?;
    print(lines.join("\n") + "\n")?;
    log.check()?;
    print("No faults found.\n").map(|()| Verdict::Yes)
}
