//! `modec merge`.

use std::path::PathBuf;

use super::console::{Verdict, clean_up_on_interrupt, print};
use crate::formats::{Error, InputLog};
use crate::run::{merge, skim};

#[derive(clap::Args)]
pub struct Args {
    /// The folders of all shards, or the files of a skim's, in any order
    #[arg(value_name = "DIR | FILE", required = true)]
    shards: Vec<PathBuf>,
    /// The folder for the joined run, or the file for the joined skim
    #[arg(long, value_name = "DIR | FILE")]
    out: PathBuf,
}

pub fn run(args: Args, log: &InputLog) -> Result<Verdict, Error> {
    clean_up_on_interrupt();
    let record = match skim::is_a_skim(&args.shards[0]) {
        true => skim::merge(&args.shards, &args.out, log)?.to_string(),
        false => merge(&args.shards, &args.out, log)?.to_string(),
    };
    print(format!("{record}Written to {}\n", args.out.display())).map(|()| Verdict::Yes)
}
