//! The direction of imports, read from the source.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// Each may import only those of earlier rows.
const LAYERS: [&[&str]; 10] = [
    &["base"],
    &["lang", "network"],
    &["search"],
    &["planner"],
    &["formats"],
    &["scenario"],
    &["run"],
    &["report"],
    &["cli", "api"],
    &["lib", "main"],
];
/// The parts of `formats` that are no format, and that all formats may use.
const SHARED_BY_FORMATS: [&str; 15] = [
    "arguments",
    "crs",
    "demand",
    "demand_rows",
    "equation",
    "error",
    "input_log",
    "modes",
    "output",
    "packing",
    "parquet",
    "repeats",
    "skipped",
    "table",
    "table_file",
];

/// A file's path below `src`, without its ending.
type File = Vec<String>;

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Import {
    by: File,
    of: File,
}

fn split(path: &str, separator: &str) -> Vec<String> {
    path.split(separator).map(str::to_owned).collect()
}

fn read_sources(folder: &Path, above: &[String], sources: &mut BTreeMap<File, String>) {
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let file = [above, &[path.file_stem().unwrap().to_str().unwrap().to_owned()]].concat();
        if path.is_dir() {
            read_sources(&path, &file, sources);
        } else if path.extension().is_some_and(|ending| ending == "rs") {
            sources.insert(file, std::fs::read_to_string(path).unwrap());
        }
    }
}

/// The paths in a text, whether in `use` or in code. A list in braces gives one for each of its items.
fn paths(text: &str) -> Vec<Vec<String>> {
    let code = text.lines().take_while(|line| *line != "mod tests {").map(|line| line.split("//").next().unwrap());
    let code = code.collect::<Vec<_>>().join(" ");
    let mut paths = Vec::new();
    let mut prefixes: Vec<String> = Vec::new();
    for piece in code.split_inclusive(|character: char| !character.is_alphanumeric() && !"_:".contains(character)) {
        let word = piece.trim_end_matches(|character: char| !character.is_alphanumeric() && !"_:".contains(character));
        let path = format!("{}{word}", prefixes.last().map_or("", String::as_str));
        if piece.ends_with("::{") {
            prefixes.push(path);
            continue;
        }
        if !word.is_empty() && path.contains("::") {
            paths.push(split(&path, "::"));
        }
        if piece.ends_with('}') {
            prefixes.pop();
        }
    }
    paths
}

fn imports(sources: &BTreeMap<File, String>) -> BTreeSet<Import> {
    let file_of = |module: &[String]| {
        let candidates = [module.to_vec(), [module, &["mod".to_owned()]].concat()];
        candidates.into_iter().find(|file| sources.contains_key(file))
    };
    let mut imports = BTreeSet::new();
    for (file, text) in sources {
        let module = file.strip_suffix(&["mod".to_owned()]).unwrap_or(file);
        for path in paths(text) {
            let ups = path.iter().take_while(|part| *part == "super").count();
            let whole = match path[0].as_str() {
                "crate" => path[1..].to_vec(),
                _ => [&module[..module.len() - ups], &path[ups..]].concat(),
            };
            // What the crate's root offers comes from the layers below it.
            let of = (1..=whole.len()).rev().find_map(|length| file_of(&whole[..length]));
            let of = of.unwrap_or_else(|| vec!["lib".to_owned()]);
            if of != *file {
                imports.insert(Import { by: file.clone(), of });
            }
        }
    }
    imports
}

fn goes_upwards(Import { by, of }: &Import) -> bool {
    let layer = |file: &File| {
        let row = LAYERS.iter().position(|row| row.contains(&file[0].as_str()));
        row.unwrap_or_else(|| panic!("{} is in no layer", file[0]))
    };
    by[0] != of[0] && layer(of) >= layer(by)
}

fn reaches_another_format(Import { by, of }: &Import) -> bool {
    let is_within_formats = by[0] == "formats" && of[0] == "formats" && by[1] != "mod";
    is_within_formats && by[1] != of[1] && !SHARED_BY_FORMATS.contains(&of[1].as_str())
}

/// The entries of any folder that import each other in a circle, or import such a circle. A folder inside it counts as
/// one entry, so no circle can hide by crossing folders.
fn in_circles(imports: &BTreeSet<Import>) -> BTreeSet<String> {
    let mut edges = BTreeSet::new();
    for Import { by, of } in imports {
        let shared = by.iter().zip(of).take_while(|(ours, theirs)| ours == theirs).count();
        edges.insert([by, of].map(|file| file[..=shared].join("/")));
    }
    // What imports nothing is in no circle, and nor is what imports only such entries.
    loop {
        let importers: BTreeSet<String> = edges.iter().map(|[by, _]| by.clone()).collect();
        let before = edges.len();
        edges.retain(|[_, of]| importers.contains(of));
        if edges.len() == before {
            return importers;
        }
    }
}

fn own_sources() -> BTreeMap<File, String> {
    let mut sources = BTreeMap::new();
    read_sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[], &mut sources);
    sources
}

#[test]
fn imports_point_one_way_and_make_no_circle() {
    let imports = imports(&own_sources());
    assert!(imports.len() > 500, "only {} imports were found", imports.len());
    let wrong: Vec<_> =
        imports.iter().filter(|import| goes_upwards(import) || reaches_another_format(import)).collect();
    assert!(wrong.is_empty(), "{wrong:?}");
    assert_eq!(in_circles(&imports), BTreeSet::new());
}

#[test]
fn the_jobs_name_no_source_and_no_format_of_one() {
    let sources = own_sources();
    let implementations = sources.values().flat_map(|text| text.split("impl Source for ").skip(1));
    let mut names: Vec<&str> = implementations.filter_map(|after| after.split([' ', '<']).next()).collect();
    assert!(names.contains(&"City"), "{names:?}");
    let formats = sources.keys().filter(|file| file[0] == "formats").map(|file| file[1].as_str());
    names.extend(formats.filter(|name| !SHARED_BY_FORMATS.contains(name) && !["mod", "results"].contains(name)));
    for (file, text) in sources.iter().filter(|(file, _)| ["run", "report"].contains(&file[0].as_str())) {
        let named = paths(text).concat().into_iter().find(|part| names.contains(&part.as_str()));
        assert_eq!(named, None, "in {file:?}");
    }
}

#[test]
fn wrong_imports_are_noticed() {
    let with = |file: &str, line: &str| {
        let mut sources = own_sources();
        sources.get_mut(&split(file, "/")).unwrap().insert_str(0, line);
        imports(&sources)
    };
    assert!(with("base/time", "use crate::{base::Id, run::{batch, check}};").iter().any(goes_upwards));
    assert!(with("network/graph", "fn f() { crate::lang::f() }").iter().any(goes_upwards));
    assert!(with("search/query", "use crate::Router;").iter().any(goes_upwards));
    assert!(with("formats/osm/map", "use super::super::gtfs::Feed;").iter().any(reaches_another_format));
    assert!(in_circles(&with("search/costs/prices", "use crate::search::walk::Footways;")).contains("search/walk"));
}
