//! `modec path`.

use serde::Serialize;

use super::console::{Verdict, print, show_warnings};
use super::sources::{NetworkArgs, Search};
use crate::base::Time;
use crate::formats::arguments::parse_time;
use crate::formats::results::itinerary::Itinerary;
use crate::formats::{Error, InputLog, ModesFile};
use crate::run::{PathRequest, Timing, TripRouter, mode_named};

#[derive(clap::Args)]
pub struct Args {
    /// A location's id, a MATSim link, a zone, a node of GMNS or of an arc file, LAT,LON, stop:ID or lot:ID
    #[arg(long, value_name = "A", allow_hyphen_values = true)]
    from: String,
    /// The same forms as --from
    #[arg(long, value_name = "B", allow_hyphen_values = true)]
    to: String,
    /// Seconds after midnight, or a clock time such as 8:30
    #[arg(long, value_name = "TIME", value_parser = parse_time, required_unless_present = "arrive")]
    depart: Option<Time>,
    /// In place of --depart: leave as late as arrives by then
    #[arg(long, value_name = "TIME", value_parser = parse_time, conflicts_with_all = ["depart", "deadline"])]
    arrive: Option<Time>,
    /// A name, a code, an expression or a MATSim mode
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
    network: NetworkArgs,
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
        #[serde(skip_serializing_if = "Option::is_none")]
        depart: Option<u32>,
        #[serde(skip_serializing_if = "Option::is_none")]
        arrive: Option<u32>,
        status: &'a str,
        reason: &'a str,
    },
}

pub fn run(args: Args, log: &InputLog) -> Result<Verdict, Error> {
    let modes = ModesFile::read(args.network.sources.modes.as_deref(), log)?.modes;
    let source = args.network.open(log)?;
    let (language, rules) = mode_named(&args.mode, &*source, &modes, log)?;
    let places: Vec<&str> = [&args.from, &args.to].into_iter().chain(&args.car).map(|place| place.trim()).collect();
    let supply = log.finish(source.supply_between(&places, language.letters(), log))?;
    show_warnings(log);
    let router = TripRouter::new(&supply, &language, rules, args.search.into(), 1, &[])?;
    let depart = Timing::Depart { at: args.depart.unwrap_or_default(), deadline: args.deadline };
    let timing = args.arrive.map_or(depart, Timing::Arrive);
    let request = PathRequest { from: &args.from, to: &args.to, car: args.car.as_deref(), timing };
    let plan = router.plan(&request)?;
    // The program ends here, and to free a large map takes a twentieth of its time.
    std::mem::forget((router, supply));
    let (answer, text, verdict) = match &plan {
        Ok(itinerary) => (Answer::Found { found: true, itinerary }, itinerary.to_string(), Verdict::Yes),
        Err(problem) => {
            let answer = Answer::NotFound {
                found: false,
                depart: args.depart.map(Time::seconds),
                arrive: args.arrive.map(Time::seconds),
                status: problem.cause.status(),
                reason: &problem.reason,
            };
            (answer, format!("no path: {}\n", problem.reason), Verdict::No)
        }
    };
    print(if args.json { serde_json::to_string(&answer).map_err(Error::new)? + "\n" } else { text }).map(|()| verdict)
}
