//! `modec router`, which is called and ends as the TRANSIMS 4 Router is and does.

use std::ffi::OsString;
use std::fs::OpenOptions;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Instant;

use super::console::{clean_up_on_interrupt, print, tell};
use super::progress::Progress;
use crate::formats::table::find_on_disk;
use crate::formats::transims::{Control, Ending, Partition, Report, RouterCall, keys};
use crate::formats::{Error, InputLog, quoted};
use crate::run::batch::{self, Observer};
use crate::run::folder::{cannot_write, link_target, refuse_overwrites, write_file};
use crate::scenario::TransimsModel;

const USAGE: &str = "Usage: modec router [-B] [-K] [-Q] CONTROL_FILE [PARTITION]

Takes the place of the TRANSIMS 4 Router, with its paths, defaults and rules. So does this program under the name Router.

  PARTITION  0 to 675: adds .tAA, .tAB and so on to the names of the household list, the plans and the problems
  -K         Warn of unknown and repeated keys
  -Q         Print nothing but errors
  -H         Print this, and the keys
  -B -N -P   Accepted: modec never waits for a key

Exit status: 0 done, 1 error, 2 done with warnings.
";

const DONE: u8 = 0;
const FAILED: u8 = 1;
const DONE_WITH_WARNINGS: u8 = 2;

#[derive(Default)]
struct Args {
    control: Option<PathBuf>,
    call: RouterCall,
    is_quiet: bool,
    wants_help: bool,
}

/// The process's arguments, if it was called as the Router. Only the first letter of a flag counts there, in either
/// case, and a bad one has its own exit status, so these are not clap's to parse.
pub fn arguments(all: &[OsString]) -> Option<Vec<OsString>> {
    let mut arguments = all.iter().cloned();
    let is_named_so = Path::new(&arguments.next()?).file_stem().is_some_and(|name| name.eq_ignore_ascii_case("router"));
    (is_named_so || arguments.next()? == "router").then(|| arguments.collect())
}

impl Args {
    fn parse(arguments: Vec<OsString>) -> Result<Args, String> {
        let mut args = Args::default();
        for argument in arguments {
            let text = argument.to_string_lossy();
            match text.to_uppercase().as_bytes() {
                [b'-', b'B' | b'N' | b'P', ..] => {}
                [b'-', b'K', ..] => args.call.checks_keys = true,
                [b'-', b'Q', ..] => args.is_quiet = true,
                [b'-', b'H', ..] | b"--HELP" => args.wants_help = true,
                [b'-', ..] => return Err(format!("unknown flag {}", quoted(&text))),
                _ if args.control.is_none() => args.control = Some(control_path(argument)),
                _ if args.call.partition.is_some() => return Err(format!("unexpected argument {}", quoted(&text))),
                _ => {
                    let partition = text.parse().ok().and_then(Partition::new);
                    args.call.partition = Some(partition.ok_or_else(|| {
                        format!("expected a partition from 0 to {}, found {}", Partition::COUNT - 1, quoted(&text))
                    })?);
                }
            }
        }
        Ok(args)
    }
}

/// Scripts may write backslashes, and another letter case than the disk's.
fn control_path(argument: OsString) -> PathBuf {
    let portable = argument.to_str().and_then(|text| find_on_disk(Path::new(&text.replace('\\', "/"))));
    portable.filter(|_| !Path::new(&argument).exists()).unwrap_or(argument.into())
}

pub fn main(arguments: Vec<OsString>) -> u8 {
    let misuse = |cause: &str| Error::new(format!("{cause}\n\n{}", USAGE.trim_end()));
    let status = Args::parse(arguments).map_err(|cause| misuse(&cause)).and_then(|args| {
        if args.wants_help {
            print(format!("{USAGE}\nKeys:\n{}", keys::all().map(|key| format!("  {key}\n")).collect::<String>()))?;
        }
        match &args.control {
            Some(control) => run(control, &args),
            None if args.wants_help => Ok(DONE),
            None => Err(misuse("no control file was given")),
        }
    });
    status.unwrap_or_else(|error| {
        tell(error);
        FAILED
    })
}

fn run(control_file: &Path, args: &Args) -> Result<u8, Error> {
    let started = Instant::now();
    clean_up_on_interrupt();
    let log = InputLog::default();
    let control = Control::read(control_file, &[], Some(args.call), &log);
    let report = Report::new(control_file, args.call, control.as_ref().ok());
    let mut listener =
        Listener { progress: (!args.is_quiet).then(|| Progress::new(&log)), log: &log, warnings: Vec::new() };
    let outcome = control
        .map_err(Error::from)
        .and_then(|control| batch::run_without_folder(&TransimsModel(control), &report.path, &log, &mut listener));
    let warnings = listener.finish();
    let text =
        report.text(&log.inputs(), Ending { warnings: &warnings, outcome: &outcome, elapsed: started.elapsed() });
    let written = if control_file.is_file() { write_report(&report, &text, &log) } else { Ok(()) };
    let counts = outcome?;
    written?;
    if !args.is_quiet {
        print(counts.join("\n") + "\n")?;
    }
    Ok(if warnings.is_empty() { DONE } else { DONE_WITH_WARNINGS })
}

fn write_report(report: &Report, text: &str, log: &InputLog) -> Result<(), Error> {
    let others: Vec<PathBuf> = log.input_paths().into_iter().chain(report.others.clone()).collect();
    refuse_overwrites(std::slice::from_ref(&report.path), &others)?;
    if !report.appends {
        return write_file(link_target(&report.path), text.as_bytes());
    }
    let file = OpenOptions::new().append(true).create(true).open(&report.path);
    file.and_then(|mut file| file.write_all(text.as_bytes())).map_err(|error| cannot_write(&report.path, error))
}

/// Keeps the warnings for the report.
struct Listener<'a> {
    /// `None` in a quiet run.
    progress: Option<Progress<'a>>,
    log: &'a InputLog,
    warnings: Vec<String>,
}

impl Listener<'_> {
    fn finish(mut self) -> Vec<String> {
        self.loaded();
        self.warnings
    }
}

impl Observer for Listener<'_> {
    fn loaded(&mut self) {
        let warnings = self.log.take_warnings();
        if self.progress.is_some() {
            warnings.iter().for_each(tell);
        }
        self.warnings.extend(warnings);
    }

    fn start(&mut self, households: u64, logs_progress: bool) {
        if let Some(progress) = &mut self.progress {
            progress.start(households, logs_progress);
        }
    }

    fn advance(&mut self, households: u64, messages: &str) {
        if let Some(progress) = &mut self.progress {
            progress.advance(households, messages);
        }
    }
}
