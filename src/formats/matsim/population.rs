//! The population, in versions 4 to 6: one person at a time, each a household of one.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::config::Config;
use super::facilities::{self, Facilities, ListedFacility};
use super::modes::ModeTable;
use super::plan::{self, PlannedTrip};
use super::projection::Projection;
use super::supply::Directory;
use super::xml::{Content, Element, PutXml, Tree, XmlFile};
use crate::base::{Duration, Id, Time};
use crate::formats::demand::Demand;
use crate::formats::demand_rows::{DemandRow, DemandRows, DemandSource, Entry, RowPlace};
use crate::formats::error::{Fault, quoted};
use crate::formats::input_log::InputLog;
use crate::formats::repeats::Repeats;
use crate::lang::Modes;
use crate::network::Facility;
use crate::planner::{Conventions, Deadline, Endpoint, Travel, Trip};

/// A person takes some kilobytes, so few are planned at once.
const PEOPLE_AT_ONCE: u64 = 32;

#[derive(Clone, Copy)]
enum ActivityEnd {
    EndTimeThenDuration,
    Sooner,
    EndTimeOnly,
}

/// What is handed through the planner.
pub struct KeptPerson {
    pub tree: Tree,
    /// What stands between the person before and this one, as XML.
    pub before: Vec<u8>,
}

/// What a file holds besides its people.
#[derive(Default)]
pub struct Frame {
    /// 4, 5 or 6.
    pub version: u8,
    /// The comments before its root, as XML.
    pub head: Vec<u8>,
    pub root_attributes: Vec<(String, String)>,
    /// Its own `<attributes>`.
    pub properties: Option<Tree>,
    /// What follows the last person, as XML.
    pub tail: Vec<u8>,
    pub projection: Projection,
}

pub struct Population {
    path: PathBuf,
    pub(super) directory: Arc<Directory>,
    pub(super) mode_table: Arc<ModeTable>,
    modes: Modes,
    facilities: Option<Facilities>,
    projection: Projection,
    activity_end: ActivityEnd,
    /// Once it has been read through.
    pub(super) frame: OnceLock<Frame>,
}

impl Population {
    pub fn open(
        config: &Config,
        directory: Arc<Directory>,
        mode_table: Arc<ModeTable>,
        modes: &Modes,
        log: &InputLog,
    ) -> Result<Arc<Population>, Fault> {
        let read_facilities = |path: PathBuf| {
            facilities::read(
                &path,
                directory.projection.for_file(config, "facilities", "inputCRS")?,
                &directory.link_ids,
                log,
            )
        };
        let ends = [
            ("tryEndTimeThenDuration", ActivityEnd::EndTimeThenDuration),
            ("minOfDurationAndEndTime", ActivityEnd::Sooner),
            ("endTimeOnly", ActivityEnd::EndTimeOnly),
        ];
        Ok(Arc::new(Population {
            path: config.required_file("plans", "inputPlansFile", log)?,
            facilities: config.file("facilities", "inputFacilitiesFile", log)?.map(read_facilities).transpose()?,
            projection: directory.projection.for_file(config, "plans", "inputCRS")?,
            activity_end: config.module("plans").keyword("activityDurationInterpretation", &ends)?.unwrap_or(ends[0].1),
            directory,
            mode_table,
            modes: modes.clone(),
            frame: OnceLock::new(),
        }))
    }

    pub fn demand(self: Arc<Self>) -> Demand {
        let name = self.path.display().to_string();
        let rows = move || {
            let mut reading = Reading::start(self.clone())?;
            let people = std::iter::from_fn(move || reading.next_person().transpose());
            let rows = people.flat_map(|person| {
                person.map_or_else(|fault| vec![Err(fault)], |rows| rows.into_iter().map(Ok).collect())
            });
            Ok(Box::new(rows) as DemandRows)
        };
        Demand {
            conventions: Conventions { counts_whole_seconds: true, ..Conventions::PLAIN },
            is_grouped: true,
            households_at_once: PEOPLE_AT_ONCE,
            ..Demand::of(DemandSource { name, unique: None, rows: Box::new(rows) })
        }
    }

    /// Where an activity is: by its own link and point, or else by its facility's.
    pub(super) fn locate(&self, activity: Element<'_>, projection: &Projection) -> Result<Facility, Fault> {
        activity.require("type")?;
        let (link, at) = (self.directory.link_ids.named_by(activity, "link")?, projection.point(activity)?);
        let listed = match (activity.get("facility"), &self.facilities) {
            (Some(id), Some(facilities)) => *facilities
                .get(id)
                .ok_or_else(|| activity.fault(format!("facility: there is no facility {}", quoted(id))))?,
            _ => ListedFacility::default(),
        };
        let link = link.or(listed.link);
        let at = at.or(listed.at).or(link.map(|link| self.directory.middle(link)));
        let nowhere = || activity.fault("has no link, no `x` and `y`, and no facility that gives them");
        Ok(Facility { at: at.ok_or_else(nowhere)?, link })
    }

    /// The moment at which a trip starts, and how long after the arrival before it: whichever comes first.
    fn departure(&self, PlannedTrip { from, legs, .. }: &PlannedTrip<'_>) -> Result<(Time, Duration), Fault> {
        let lasts = from.time("max_dur")?.or(from.time("dur")?).map(|time| time - Time::ZERO);
        match (from.time("end_time")?, lasts, self.activity_end) {
            (Some(end), Some(lasts), ActivityEnd::Sooner) => Ok((end, lasts)),
            (Some(end), ..) => Ok((end, Duration::FOREVER)),
            (None, Some(lasts), ActivityEnd::EndTimeThenDuration | ActivityEnd::Sooner) => Ok((Time::NEVER, lasts)),
            (None, lasts, _) => {
                let lacks =
                    if lasts.is_some() { "`end_time`, which endTimeOnly asks for" } else { "`end_time` or `max_dur`" };
                let never_ends = || from.fault(format!("is followed by a leg, but has no {lacks}"));
                Ok((legs[0].time("dep_time")?.ok_or_else(never_ends)?, Duration::FOREVER))
            }
        }
    }
}

/// One pass through the file.
struct Reading {
    population: Arc<Population>,
    /// `None` after its end, or after a fault in its XML.
    file: Option<XmlFile>,
    frame: Frame,
    has_people: bool,
    /// Only the first pass looks for ids that come twice.
    ids: Option<Repeats>,
    /// By mode.
    travels: FxHashMap<String, Travel>,
}

impl Reading {
    fn start(population: Arc<Population>) -> Result<Reading, Fault> {
        if !population.path.is_file() {
            return Err(Fault::unreadable(&population.path, "it has to be read twice, so it must be a file"));
        }
        let file = XmlFile::open(&population.path, &["population", "plans"])?;
        let version = match file.root().name() {
            "plans" if ["v0.dtd", "v1.dtd"].iter().any(|old| file.doctype.contains(old)) => {
                return Err(file.root().fault("is of a version before 4, which is not read"));
            }
            "plans" => 4,
            _ => 6 - u8::from(file.doctype.contains("population_v5")),
        };
        let mut head = Vec::new();
        file.comments.iter().for_each(|comment| _ = head.copy(comment.top()).indent(0));
        let root_attributes =
            file.root().attributes().map(|(name, value)| (name.to_owned(), value.to_owned())).collect();
        Ok(Reading {
            frame: Frame {
                version,
                head,
                root_attributes,
                projection: population.projection.clone(),
                ..Frame::default()
            },
            ids: population.frame.get().is_none().then(Repeats::default),
            population,
            file: Some(file),
            has_people: false,
            travels: FxHashMap::default(),
        })
    }

    /// A person's rows: the person as read, and then each trip.
    fn next_person(&mut self) -> Result<Option<Vec<DemandRow>>, Fault> {
        while let Some(mut file) = self.file.take() {
            let Some(tree) = file.next(&[])?.cloned() else { return self.finish().map(|()| None) };
            self.file = Some(file);
            match tree.top() {
                Content::Element(element) if element.name() == "person" => return self.rows(tree).map(Some),
                Content::Element(element) if element.name() == "attributes" && !self.has_people => {
                    self.frame.projection.heed(element)?;
                    self.frame.properties = Some(tree);
                }
                other => _ = self.frame.tail.indent(1).copy(other),
            }
        }
        Ok(None)
    }

    fn finish(&mut self) -> Result<(), Fault> {
        let Some(ids) = self.ids.take() else { return Ok(()) };
        let name = self.population.path.display().to_string();
        if let Some([first, again]) = ids.first().map_err(|error| unchecked(&name, error))? {
            return Err(Fault::at(&name, again, format!("<person> id: the person on line {first} has the same")));
        }
        self.population.frame.get_or_init(|| std::mem::take(&mut self.frame));
        Ok(())
    }

    fn rows(&mut self, tree: Tree) -> Result<Vec<DemandRow>, Fault> {
        self.has_people = true;
        let kept = Arc::new(KeptPerson { tree, before: std::mem::take(&mut self.frame.tail) });
        let person = kept.tree.top().element().ok_or(Fault::KNOWN)?;
        let id = Id::from(person.require("id")?);
        if let Some(ids) = &mut self.ids {
            ids.note(&id, person.line())
                .map_err(|error| unchecked(&self.population.path.display().to_string(), error))?;
        }
        let row = |number, line, entry| DemandRow {
            household: id.clone(),
            person: id.clone(),
            order: [number, 0],
            place: RowPlace::on_line(line),
            entry,
        };
        let mut rows = vec![row(0, person.line(), Entry::Record(kept.clone()))];
        let selected = plan::selected_plan(person);
        let trips = selected.map(plan::trips).transpose()?.unwrap_or_default();
        if let Some(only) = selected
            .filter(|_| trips.is_empty())
            .and_then(|plan| plan.children().find(|child| plan::is_real_activity(*child)))
        {
            self.population.locate(only, &self.frame.projection)?;
        }
        for (planned, number) in trips.iter().zip(1..) {
            let [from, to] = [planned.from, planned.to].map(|end| self.population.locate(end, &self.frame.projection));
            let (from, to) = (Endpoint::Facility(from?), Endpoint::Facility(to?));
            let (depart, starts_within) = self.population.departure(planned)?;
            let travel = Travel { starts_within, ..self.travel(planned.mode()) };
            let trip = Trip { number, from, to, depart, due: depart, deadline: Deadline::None, travel };
            rows.push(row(number, planned.main_leg().line(), Entry::Trip(trip)));
        }
        Ok(rows)
    }

    fn travel(&mut self, mode: String) -> Travel {
        let Population { mode_table, modes, .. } = &*self.population;
        let travel = |mode: &String| {
            let definition = mode_table.definition(mode, modes);
            Travel {
                may_borrow_car: !definition.as_ref().is_some_and(ModeTable::leaves_car_behind),
                ..Travel::new(mode.as_str().into(), Some(mode_table.vehicle_of(mode).into()))
            }
        };
        self.travels.entry(mode).or_insert_with_key(travel).clone()
    }
}

fn unchecked(file: &str, error: std::io::Error) -> Fault {
    Fault::in_file(file, format!("its ids cannot be checked in a temporary file: {error}"))
}
