//! The manual's examples, run in the demo town or on their own scenarios.
//!
//! A block marked `modes` is saved as `my.modes`, one marked `trips` as `my-trips.txt`, and one marked `zones` as
//! `my-zones.csv`. In a block marked `console`, each `$ modec` line must print what follows it, and each `$ cat` line shows a file.

use crate::support::Folder;

fn run_examples(page: &str) -> usize {
    run_examples_in(&Folder::demo(1), page)
}

fn run_examples_in(folder: &Folder, page: &str) -> usize {
    let mut commands = 0;
    for (kind, body) in
        page.replace("\r\n", "\n").split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
    {
        match kind {
            "modes" => _ = folder.write("my.modes", body).ok("compile my.modes"),
            "trips" => _ = folder.write("my-trips.txt", body),
            "zones" => _ = folder.write("my-zones.csv", body),
            "console" => {
                for (command, wanted) in
                    format!("\n{body}").split("\n$ ").skip(1).map(|step| step.split_once('\n').unwrap_or((step, "")))
                {
                    let printed = match command.split_once(' ').unwrap() {
                        ("cat", file) => folder.read(file),
                        (_, quiet) if quiet.ends_with(" > /dev/null") => {
                            folder.ok(quiet.trim_end_matches(" > /dev/null")).err
                        }
                        (_, arguments) => Some(folder.run(arguments)).map(|ran| ran.err + &ran.out).unwrap(),
                    };
                    assert_eq!(printed.trim_end(), wanted.trim_end(), "{command}");
                    commands += 1;
                }
            }
            _ => {}
        }
    }
    commands
}

#[test]
fn the_cookbook() {
    assert!(run_examples(include_str!("../../docs/cookbook.md")) >= 7);
}

#[test]
fn the_language_reference() {
    assert!(run_examples(include_str!("../../docs/language.md")) >= 3);
}

#[test]
fn the_page_on_skims() {
    assert!(run_examples(include_str!("../../docs/skims.md")) >= 3);
}

#[test]
fn the_pages_on_matsim_and_gmns() {
    assert!(run_examples_in(&Folder::example("matsim", "examples/matsim"), include_str!("../../docs/matsim.md")) >= 3);
    assert!(run_examples_in(&Folder::example("gmns", "examples/gmns"), include_str!("../../docs/gmns.md")) >= 3);
}

#[test]
fn the_page_on_assignment() {
    assert!(run_examples_in(&Folder::example("tntp", "examples/tntp"), include_str!("../../docs/assignment.md")) >= 2);
}

#[test]
fn the_demo_keeps_edits_and_suggests_commands_that_work() {
    let folder = Folder::new();
    let said = folder.ok("demo 'my town' --households 30").out;
    let suggestions: Vec<&str> = said.lines().filter_map(|line| line.strip_prefix("  modec ")).collect();
    assert_eq!(suggestions.len(), 2);
    for command in &suggestions {
        folder.ok(command);
    }
    assert!(folder.join(said.lines().last().unwrap().trim_start_matches("Open ")).is_file());
    folder.append("my town/town.modes", "2 = Bike\n").ok("demo 'my town'");
    assert!(
        folder.rows("my town/out/trips.csv").iter().filter(|trip| trip["mode"] == "2").all(|trip| trip["modes"] == "i")
    );
}
