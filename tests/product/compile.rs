//! `modec compile`, and its limits.

use crate::support::{Folder, assert_has};

#[test]
fn the_json_has_one_transition_for_each_letter() {
    let json: serde_json::Value =
        serde_json::from_str(&Folder::new().ok("compile w+c+w+|w+b+w+ --emit json").out).unwrap();
    let language = &json["languages"][0];
    assert_eq!((&language["states"], &language["start"], &language["accepting"]), (&5.into(), &0.into(), &[4].into()));
    // Five are `w`, which also matches `x`.
    assert_eq!(language["transitions"].as_array().unwrap().len(), 14);
}

#[test]
fn a_comparison_gives_a_word_that_tells_languages_apart() {
    let folder = Folder::new();
    assert_has(&folder.ok("compile Drive --compare \"wcw\"").out, "equal");
    let ran = folder.run("compile w+b+w+ --compare Transit");
    assert_eq!((ran.status, ran.out.starts_with("subset")), (Some(1), true));
    assert_has(&ran.out, "only `Transit` accepts w");
}

#[test]
fn what_is_past_a_limit_is_refused_briefly() {
    let folder = Folder::new();
    let doubling: String = (1..200).map(|n| format!("A{n} = A{0} A{0}\n", n - 1)).collect();
    let chain: String = (1..1900).map(|n| format!("A{n} = A{} w?\n", n + 1)).collect();
    for text in [
        "A = .*a.{40}".to_owned(),
        "A = ((a{999}){999}){999}".to_owned(),
        "A = a{99999999999999999999}".to_owned(),
        format!("A = {}a{}", "(".repeat(100_000), ")".repeat(100_000)),
        format!("A = {}a", "!".repeat(100_000)),
        format!("A = a{}", "?".repeat(100_000)),
        format!("A = {}", "a".repeat(3_000_000)),
        format!("A0 = ab\n{doubling}"),
        format!("{chain}A1900 = w"),
    ] {
        let said = folder.write("big.modes", &text).refuses("compile big.modes", "limit");
        assert!(said.len() < 1500, "{said}");
    }
}

#[test]
fn completions_name_the_subcommands_and_flags() {
    for shell in ["bash", "zsh", "fish"] {
        let script = Folder::new().ok(&format!("completions {shell}")).out;
        for word in &["merge", "gtfs"] {
            assert_has(&script, word);
        }
    }
}

#[test]
fn a_plan_names_its_phases_and_the_criteria_in_use() {
    let plan = |expression: &str| Folder::new().ok(&format!("compile '{expression}' --emit plan")).out;
    let both = plan("Drive | ParkAndRide with { walk: 2, max walk: 1km }");
    for phrase in ["best of 2 branches", "2. drive to a park-and-ride lot", "time, cost, distance walked and boardings"]
    {
        assert_has(&both, phrase);
    }
    assert_has(&plan("Drive"), "compared by time alone");
    assert_has(&plan("Drive with { parking: adjacent }"), "drive to a lot of the destination");
    assert_has(&plan("w+ (t+ w+){1,2}"), "in the orders that the language allows");
    assert_has(&plan("w c{3} w"), "One phase: the general search");
    assert_has(&plan("Walk & Bike"), "nothing is searched");
}
