//! `modec demo`.

use std::path::{Path, PathBuf};

use super::sources::SourceArgs;
use super::{Verdict, print, route};
use crate::formats::demo::{self, CONTROL_FILE, MODES_FILE};
use crate::formats::{Error, Intake, report};

#[derive(clap::Args)]
pub struct Args {
    /// Where to write the town. Files that are there already are kept
    #[arg(value_name = "DIR", default_value = "modec-demo")]
    folder: PathBuf,
    /// The town's width
    #[arg(long, value_name = "N", default_value_t = demo::USUAL_BLOCKS, value_parser = clap::value_parser!(u16).range(8..=300))]
    blocks: u16,
    /// How many live there
    #[arg(long, value_name = "N", default_value_t = demo::USUAL_HOUSEHOLDS, value_parser = clap::value_parser!(u32).range(1..=2_000_000))]
    households: u32,
}

pub fn run(args: Args, intake: &Intake) -> Result<Verdict, Error> {
    let [control, modes, out] = [CONTROL_FILE, MODES_FILE, "out"].map(|name| args.folder.join(name));
    match demo::write(&args.folder, args.blocks, args.households)? {
        0 => print(format!("Wrote the demo town to {}\n\n", args.folder.display()))?,
        kept => print(format!(
            "Kept {kept} files of the demo town in {}; remove the folder to start afresh\n\n",
            args.folder.display()
        ))?,
    }
    let sources = SourceArgs { control: Some(control.clone()), modes: Some(modes.clone()), ..SourceArgs::default() };
    route::run(route::Args { sources, out: Some(out.clone()), ..route::Args::default() }, intake)?;
    let [control, modes] = [&control, &modes].map(|path| for_shell(path));
    print(format!(
        "\nNext:\n  modec compile {modes}\n  modec path {control} --from 37 --to 289 --depart 8:00 --mode ParkAndRide\n  \
         edit {modes}, and run the demo again\n\nOpen {}\n",
        report::write(&out, intake)?.display()
    ))
    .map(|()| Verdict::Yes)
}

/// A path as one word of a command that can be pasted.
fn for_shell(path: &Path) -> String {
    let text = path.display().to_string();
    let is_plain = |character: char| {
        character.is_alphanumeric() || "-_./:".contains(character) || std::path::is_separator(character)
    };
    if text.chars().all(is_plain) { text } else { format!("'{}'", text.replace('\'', "'\\''")) }
}
