//! `modec path`.

use std::path::PathBuf;

use serde::Serialize;

use super::console::{Verdict, print, show_warnings};
use super::sources::{DemandArgs, Search, SourceArgs};
use crate::base::Time;
use crate::formats::results::itinerary::Itinerary;
use crate::formats::table::value::{self, TimeUnit};
use crate::formats::{Error, InputLog, ModesFile};
use crate::lang::Compilation;
use crate::run::{PathRequest, TripRouter};
use crate::scenario::ArcFile;

#[derive(clap::Args)]
pub struct Args {
    /// A plain arc file: from,to,label,time[,slope][,start][,end]
    #[arg(long, value_name = "CSV", conflicts_with_all = ["control", "city"])]
    arcs: Option<PathBuf>,
    /// A location's id, a node of an arc file, LAT,LON, stop:ID or lot:ID
    #[arg(long, value_name = "A", allow_hyphen_values = true)]
    from: String,
    /// The same forms as --from
    #[arg(long, value_name = "B", allow_hyphen_values = true)]
    to: String,
    /// Seconds after midnight, or a clock time such as 8:30
    #[arg(long, value_name = "TIME", value_parser = parse_time)]
    depart: Time,
    /// A name, a code or an expression
    #[arg(long, value_name = "EXPR")]
    mode: String,
    /// The latest arrival that counts
    #[arg(long, value_name = "TIME", value_parser = parse_time)]
    deadline: Option<Time>,
    /// Where the traveller's car stands, in the same forms as --from [default: at the origin]
    #[arg(long, value_name = "C", allow_hyphen_values = true)]
    car: Option<String>,
    #[arg(long, value_enum, default_value = "auto")]
    search: Search,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    sources: SourceArgs,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Answer<'a> {
    Found {
        found: bool,
        #[serde(flatten)]
        itinerary: &'a Itinerary,
    },
    NotFound {
        found: bool,
        depart: u32,
        status: &'a str,
        reason: &'a str,
    },
}

pub fn run(args: Args, log: &InputLog) -> Result<Verdict, Error> {
    let modes = ModesFile::read(args.sources.modes.as_deref(), log)?.modes;
    let Compilation { language, warnings } = modes.compile("--mode", &args.mode)?;
    log.warn_of(&warnings);
    let source = match args.arcs {
        Some(path) => Box::new(ArcFile(path)),
        None => args.sources.open(DemandArgs::default(), log)?,
    };
    let supply = log.finish(source.supply_for(language.letters(), log))?;
    show_warnings(log);
    let router = TripRouter::new(&supply, &language, args.search.into(), 1, &[])?;
    let request = PathRequest {
        from: &args.from,
        to: &args.to,
        car: args.car.as_deref(),
        depart: args.depart,
        deadline: args.deadline,
    };
    let plan = router.plan(&request)?;
    // The program ends here, and to free a large map takes a twentieth of its time.
    std::mem::forget((router, supply));
    let (answer, text, verdict) = match &plan {
        Ok(itinerary) => (Answer::Found { found: true, itinerary }, itinerary.to_string(), Verdict::Yes),
        Err(problem) => {
            let answer = Answer::NotFound {
                found: false,
                depart: args.depart.seconds(),
                status: problem.cause.status(),
                reason: &problem.reason,
            };
            (answer, format!("no path: {}\n", problem.reason), Verdict::No)
        }
    };
    print(if args.json { serde_json::to_string(&answer).map_err(Error::new)? + "\n" } else { text }).map(|()| verdict)
}

/// A time on the command line, where a bare number is seconds.
fn parse_time(text: &str) -> Result<Time, String> {
    value::time(text.trim(), TimeUnit::Seconds)
}
