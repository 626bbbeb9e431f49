//! The subcommand.

use std::path::{Path, PathBuf};

use super::table::DemoFile;
use super::town::Town;
use super::{network, people, transit};
use crate::cli::console::{Verdict, print};
use crate::cli::route;
use crate::cli::sources::SourceArgs;
use crate::formats::{Error, InputLog};
use crate::report::write_report;
use crate::run::folder::write_file;

const CONTROL_FILE: &str = "Router.ctl";
const MODES_FILE: &str = "town.modes";

#[derive(clap::Args)]
pub struct Args {
    /// Where to write the town. Files that are there already are kept
    #[arg(value_name = "DIR", default_value = "modec-demo")]
    folder: PathBuf,
    /// The town's width
    #[arg(long, value_name = "N", default_value_t = 16, value_parser = clap::value_parser!(u16).range(8..=300))]
    blocks: u16,
    /// How many live there
    #[arg(long, value_name = "N", default_value_t = 2000, value_parser = clap::value_parser!(u32).range(1..=2_000_000))]
    households: u32,
}

pub fn run(args: Args, log: &InputLog) -> Result<Verdict, Error> {
    let [control, modes, out] = [CONTROL_FILE, MODES_FILE, "out"].map(|name| args.folder.join(name));
    match write_town(&args)? {
        0 => print(format!("Wrote the demo town to {}\n\n", args.folder.display()))?,
        kept => print(format!(
            "Kept {kept} files of the demo town in {}; remove the folder to start afresh\n\n",
            args.folder.display()
        ))?,
    }
    let sources = SourceArgs { control: Some(control.clone()), modes: Some(modes.clone()), ..SourceArgs::default() };
    route::run(route::Args { sources, out: Some(out.clone()), ..route::Args::default() }, log)?;
    let [control, modes] = [&control, &modes].map(|path| for_shell(path));
    print(format!(
        "\nNext:\n  modec compile {modes}\n  modec path {control} --from 37 --to 289 --depart 8:00 --mode ParkAndRide\n  \
         edit {modes}, and run the demo again\n\nOpen {}\n",
        write_report(&out, log)?.display()
    ))
    .map(|()| Verdict::Yes)
}

/// Writes the files that are not there yet, so that edits survive. Gives the number of those that were kept.
fn write_town(args: &Args) -> Result<usize, Error> {
    let town = Town { blocks: args.blocks.into() };
    let mut files = vec![
        DemoFile { name: CONTROL_FILE, text: include_str!("Router.ctl").to_owned() },
        DemoFile { name: MODES_FILE, text: include_str!("town.modes").to_owned() },
    ];
    files.extend(network::tables(&town));
    files.extend(transit::tables(&town));
    files.extend(people::tables(&town, args.households.into()));
    let mut kept = 0;
    for DemoFile { name, text } in files {
        let path = args.folder.join(name);
        if path.exists() {
            kept += 1;
        } else {
            write_file(path, text.as_bytes())?;
        }
    }
    Ok(kept)
}

/// A path as one word of a command that can be pasted.
fn for_shell(path: &Path) -> String {
    let text = path.display().to_string();
    let is_plain = |character: char| {
        character.is_alphanumeric() || "-_./:".contains(character) || std::path::is_separator(character)
    };
    if text.chars().all(is_plain) { text } else { format!("'{}'", text.replace('\'', "'\\''")) }
}
