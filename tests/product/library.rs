//! The library's public face.

#[path = "../../examples/own_kernel/kernel.rs"]
#[rustfmt::skip]
mod kernel;

use modec::{Language, Method, Network, PlanError};

use crate::support::Folder;
use crate::support::city::village;

const ONE_TRANSFER: &str = "w+ (t+ w+){1,2}";

#[test]
fn the_examples_kernel_is_up_to_date_and_agrees_with_the_reference() {
    let language = Language::compile(ONE_TRANSFER).unwrap();
    assert_eq!(
        language.to_rust("OneTransfer"),
        include_str!("../../examples/own_kernel/kernel.rs").replace("\r\n", "\n")
    );
    let network = Network::from_control(Folder::demo(1).join("Router.ctl")).unwrap();
    let generated = network.router(&language).kernel(kernel::OneTransfer).build().unwrap();
    let reference = network.router(&language).method(Method::Reference).expected_trips(1).build().unwrap();
    for to in (239..400).step_by(34) {
        let [ours, theirs] =
            [&generated, &reference].map(|router| router.plan("37", &to.to_string(), 28_800).unwrap().arrive);
        assert_eq!(ours, theirs);
    }
    assert!(network.router(&Language::compile("Transit").unwrap()).kernel(kernel::OneTransfer).build().is_err());
}

#[test]
fn a_city_gives_plans_reasons_and_errors() {
    let folder = village();
    let language = Language::compile_with(folder.write("m.modes", "Bus = w+ b+ w+\n").join("m.modes"), "Bus").unwrap();
    let network =
        Network::from_city(Some(&folder.join("map.osm")), &[&folder.join("feed")], Some("2024-03-05")).unwrap();
    assert!(network.warnings()[0].contains("1 of 3 stops are more than 1000 m from any street"));
    let router = network.router(&language).build().unwrap();
    assert_eq!(router.plan("stop:A", "0.001,0.009", 0).unwrap().legs[1].line.as_deref(), Some("Ring"));
    assert!(matches!(router.plan("stop:A", "stop:B", 80_000), Err(PlanError::NoPath { status: "no_path", .. })));
    assert!(matches!(router.plan("stop:Z", "stop:B", 0), Err(PlanError::Input(_))));
}

/// As an earlier release generated them: an automaton and no phases.
struct WithoutPhases;

impl modec::Kernel for WithoutPhases {
    fn step(&self, state: u16, letter: u8) -> Option<u16> {
        modec::Kernel::step(&kernel::OneTransfer, state, letter)
    }

    fn accepts(&self, state: u16) -> bool {
        modec::Kernel::accepts(&kernel::OneTransfer, state)
    }
}

#[test]
fn a_kernel_without_phases_still_plans() {
    let language = Language::compile(&format!("{ONE_TRANSFER} with {{ walk: 2, max wait: 1h }}")).unwrap();
    let network = Network::from_control(Folder::demo(1).join("Router.ctl")).unwrap();
    let routers =
        [network.router(&language).kernel(WithoutPhases), network.router(&language).kernel(kernel::OneTransfer)];
    let [old, new] = routers.map(|router| router.build().unwrap().plan("37", "289", 28_800).unwrap().generalised_cost);
    assert_eq!(old, new);
}
