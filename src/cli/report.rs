//! `modec report`.

use std::path::PathBuf;

use super::console::{Verdict, print};
use crate::formats::{Error, InputLog};
use crate::report::{write_report, write_skim_report};
use crate::run::skim::options::parse_reach;
use crate::run::skim::{Reach, StoredSkim, is_a_skim, write_reach};

#[derive(clap::Args)]
pub struct Args {
    /// The folder of a finished run, or the file of a skim. The report is written into that, or beside this
    #[arg(value_name = "DIR | FILE")]
    folder: PathBuf,
    /// For a skim: also write how much of a column of its zones each zone can reach in a time, as jobs:45min
    #[arg(long, value_name = "COLUMN:TIME", value_parser = parse_reach)]
    reach: Vec<Reach>,
}

pub fn run(args: Args, log: &InputLog) -> Result<Verdict, Error> {
    let mut text = String::new();
    let page = if is_a_skim(&args.folder) {
        let skim = StoredSkim::open(&args.folder)?;
        if !args.reach.is_empty() {
            text = format!("Written to {}\n", write_reach(&skim, &args.reach)?.display());
        }
        write_skim_report(&skim, &args.reach)?
    } else if args.reach.is_empty() {
        write_report(&args.folder, log)?
    } else {
        return Err(Error::new(format!("--reach needs the file of a skim, and {} is none", args.folder.display())));
    };
    print(format!("{text}Open {}\n", page.display())).map(|()| Verdict::Yes)
}
