//! Assignments of real networks, against published answers. `MODEC_DATA` names their folder.

use std::collections::BTreeMap;

use crate::shared_data::data;
use crate::support::{Folder, assert_has};

/// The numbers of each row of a problem's file.
fn table(name: &str) -> Vec<Vec<f64>> {
    let numbers = |line: &str| {
        line.replace(';', " ").split_whitespace().map(|word| word.parse().ok()).collect::<Option<Vec<_>>>()
    };
    std::fs::read_to_string(data(&format!("tntp/{name}.tntp")))
        .unwrap()
        .lines()
        .filter_map(numbers)
        .filter(|row| !row.is_empty())
        .collect()
}

/// By the ends of each link in `out`.
fn volumes(folder: &Folder) -> BTreeMap<[u32; 2], f64> {
    let mut volumes = BTreeMap::new();
    for row in folder.rows("out/links.csv") {
        *volumes.entry(["from", "to"].map(|end| row[end].parse().unwrap())).or_default() +=
            row["volume"].parse::<f64>().unwrap();
    }
    volumes
}

/// The root mean square error over the mean volume.
fn error(folder: &Folder, problem: &str) -> f64 {
    let (ours, best) = (volumes(folder), table(&format!("{problem}_flow")));
    let squares =
        best.iter().map(|link| (ours.get(&[link[0] as u32, link[1] as u32]).unwrap_or(&0.0) - link[2]).powi(2));
    (squares.sum::<f64>() * best.len() as f64).sqrt() / best.iter().map(|link| link[2]).sum::<f64>()
}

#[test]
#[ignore = "needs MODEC_DATA"]
fn the_test_problems_come_to_their_published_volumes_and_objectives() {
    for (problem, [toll, distance], best_objective, total_cost) in [
        ("siouxfalls/SiouxFalls", [0.0, 0.0], 4_231_335.287, 7_480_225.345),
        ("chicago-sketch/ChicagoSketch", [0.02, 0.04], 17_313_018.739, 18_935_450.262),
    ] {
        let (folder, net) = (Folder::new(), data(&format!("tntp/{problem}_net.tntp")));
        let assign = format!(
            "assign --tntp '{}' --toll-weight {toll} --distance-weight {distance} --out out",
            net.parent().unwrap().display()
        );
        for (gap, most_error) in [(1e-4, 0.02), (1e-9, 1e-4)] {
            assert_has(&folder.ok(&format!("{assign} --gap {gap} --resume")).out, "Converged");
            assert!(error(&folder, problem) < most_error, "{problem} at {gap}: {}", error(&folder, problem));
            let volumes = volumes(&folder);
            let integral = |link: &Vec<f64>| {
                let [from, to, capacity, length, time, b, power, _, fee, ..] = link[..] else { panic!("{link:?}") };
                let volume = volumes[&[from as u32, to as u32]];
                volume
                    * (time * (1.0 + b / (power + 1.0) * (volume / capacity).powf(power))
                        + toll * fee
                        + distance * length)
            };
            // A true gap bounds how far the objective is above the best.
            let excess = table(&format!("{problem}_net")).iter().map(integral).sum::<f64>() - best_objective;
            assert!(
                (-0.01..0.01 + folder.gaps("out").last().unwrap() * total_cost).contains(&excess),
                "{problem}: {excess}"
            );
        }
    }
}

/// The same answer by the loop for households, in which each plan is whole.
#[test]
#[ignore = "needs MODEC_DATA"]
fn sioux_falls_as_single_trips_comes_to_the_published_volumes_too() {
    let folder = Folder::new();
    let node = |row: &Vec<f64>| format!("{0},{1},{2},{0}\n", row[0], row[1], row[2]);
    let link = |(row, id): (&Vec<f64>, u32)| format!("{id},{},{},{},{}\n", row[0], row[1], row[4], row[2] / 24.0);
    let mut demand = "from,to,volume\n".to_owned();
    for block in std::fs::read_to_string(data("tntp/siouxfalls/SiouxFalls_trips.tntp")).unwrap().split("Origin").skip(1)
    {
        let (origin, rest) = block.trim_start().split_once(char::is_whitespace).unwrap();
        for (to, trips) in rest.split(';').filter_map(|entry| entry.split_once(':')) {
            demand += &format!("{origin},{},{}\n", to.trim(), trips.trim().parse::<f64>().unwrap() / 10.0);
        }
    }
    let nodes: String = table("siouxfalls/SiouxFalls_node").iter().map(node).collect();
    let links: String = table("siouxfalls/SiouxFalls_net").iter().zip(1..).map(link).collect();
    let ran = folder
        .write("node.csv", format!("node_id,x_coord,y_coord,zone_id\n{nodes}"))
        .write("link.csv", format!("link_id,from_node_id,to_node_id,VDF_fftt1,VDF_cap1\n{links}"))
        .write("demand.csv", demand)
        .ok("assign --gmns . --demand demand.csv --scale 10 --period 24h --gap 0.001 --out out");
    assert_has(&ran.out, "Converged");
    assert!(error(&folder, "siouxfalls/SiouxFalls") < 0.02, "{}", error(&folder, "siouxfalls/SiouxFalls"));
}

#[test]
#[ignore = "needs MODEC_DATA"]
fn the_chicago_day_converges_and_its_gap_is_that_of_routing_it_again() {
    let (folder, model) = (Folder::new(), format!("'{}'", data("chicago/day/Model.ctl").display()));
    assert_has(&folder.ok(&format!("assign {model} --scale 60 --iterations 5 --out out")).out, "Converged");
    let assignment = &folder.record("out")["assignment"];
    assert!(assignment["roads_over_capacity"].as_u64() > Some(3000) && assignment["misplaced"].as_f64() < Some(0.005));
    folder.assert_gap_is_true(&format!(
        "{model} --set 'LINK_DELAY_FILE={}'",
        folder.join("out/Link_Delay.txt").display()
    ));
}
