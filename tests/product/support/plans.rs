//! Reading MATSim's plans back.

use std::io::{Read, Write};

use flate2::read::GzDecoder;
use flate2::write::GzEncoder;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::Folder;

pub fn gzip(text: &str) -> Vec<u8> {
    let mut packer = GzEncoder::new(Vec::new(), Default::default());
    packer.write_all(text.as_bytes()).unwrap();
    packer.finish().unwrap()
}

impl Folder {
    /// Routes the example in this folder into `out`, and gives the plans.
    #[track_caller]
    pub fn route_matsim(&self, options: &str) -> String {
        self.ok(&format!("route --matsim config.xml --out out {options}"));
        self.plans("out")
    }

    pub fn plans(&self, run: &str) -> String {
        let mut text = String::new();
        let file = std::fs::File::open(self.join(run).join("output_plans.xml.gz")).unwrap();
        GzDecoder::new(file).read_to_string(&mut text).unwrap();
        text
    }
}

/// A person's legs, each as `MODE DEPARTURE+TIME START>END ROUTE`, with `(TYPE LINK)` for each interaction between them.
pub fn legs(plans: &str, person: &str) -> Vec<String> {
    let get = |element: &BytesStart<'_>, key: &str| {
        let found = element.try_get_attribute(key).unwrap();
        found.map(|found| found.normalized_value(XmlVersion::Implicit1_0).unwrap().into_owned()).unwrap_or_default()
    };
    let (mut reader, mut legs) = (Reader::from_str(plans), Vec::<String>::new());
    reader.config_mut().expand_empty_elements = true;
    let (mut is_theirs, mut is_in_route) = (false, false);
    loop {
        let more = match reader.read_event().unwrap() {
            Event::Start(element) => match element.name().0 {
                "person" => {
                    is_theirs = get(&element, "id") == person;
                    continue;
                }
                "leg" if is_theirs => {
                    legs.push(get(&element, "mode"));
                    format!(" {}+{}", get(&element, "dep_time"), get(&element, "trav_time"))
                }
                "activity" if is_theirs && get(&element, "type").ends_with("interaction") => {
                    legs.push(String::new());
                    format!("({} {})", get(&element, "type"), get(&element, "link"))
                }
                "route" if is_theirs => {
                    is_in_route = true;
                    format!(" {}>{} ", get(&element, "start_link"), get(&element, "end_link"))
                }
                _ => continue,
            },
            Event::Text(text) if is_in_route => text.to_string(),
            Event::GeneralRef(name) if is_in_route => quick_xml::escape::resolve_xml_entity(&name).unwrap().to_owned(),
            Event::End(_) => {
                is_in_route = false;
                continue;
            }
            Event::Eof => return legs.iter().map(|leg| leg.trim_end_matches([' ', '+']).to_owned()).collect(),
            _ => continue,
        };
        legs.last_mut().unwrap().push_str(&more);
    }
}
