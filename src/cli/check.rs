//! `modec check`.

use super::sources::{DemandArgs, SourceArgs};
use super::{Verdict, print};
use crate::formats::{Error, Intake, check, read_modes};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    sources: SourceArgs,
    #[command(flatten)]
    demand: DemandArgs,
}

pub fn run(args: Args, intake: &Intake) -> Result<Verdict, Error> {
    let sources = args.sources.open(args.demand, intake)?;
    let (modes, _) = read_modes(args.sources.modes.as_deref(), intake)?;
    let lines = if sources.has_demand() {
        let scenario = sources.scenario(&modes, intake)?;
        intake.keep(check::references(&scenario, intake));
        let demand = format!("{} households, {} trips", scenario.survey.households, scenario.survey.trips);
        [vec![demand], check::islands(&scenario.ground.graph)].concat()
    } else {
        check::islands(&sources.ground(intake)?.graph)
    };
    print(lines.join("\n") + "\n")?;
    intake.verdict()?;
    print("No faults found.\n").map(|()| Verdict::Yes)
}
