//! MATSim's files: their versions, what is kept of them, and their faults.

use crate::support::plans::{gzip, legs};
use crate::support::{Dice, Folder, assert_has};

const ROUTE: &str = "route --matsim config.xml --out out";

fn scenario() -> Folder {
    Folder::example("matsim", ".")
}

fn without_layout(xml: &str) -> String {
    xml.replace(['\n', '\t'], "")
}

#[test]
fn all_that_is_not_routed_is_kept_and_a_second_run_changes_nothing() {
    let kept = [
        r#"<!-- licence --><population desc="a &amp; b"><attributes><attribute name="n" class="c"> 1 &lt; 2 </attribute></attributes>"#,
        r#"<!-- who --><person id="a&lt;&amp;&quot;'&#10;é"><attributes><attribute name="v" class="c">{"car":"x"}</attribute></attributes>"#,
        r#"<plan score="1.5" selected="no"><activity type="h" link="gone"/><leg mode="drt"><route type="drt">?</route></leg></plan>"#,
        r#"<plan type="t" selected="yes"><attributes><attribute name="p" class="c">q</attribute></attributes>"#,
        r#"<activity type="h" link="ba" z="4" end_time="7:00"><attributes><attribute name="a" class="c">b</attribute></attributes></activity>"#,
        r#"<attribute name="toll" class="c">2</attribute>"#,
        r#" vehicleRefId="van">"#,
        r#"<note>mine</note></leg><extra a="1"><b/></extra><activity type="w" link="cd"/></plan></person><person id="2"></person><stats n="2"/></population>"#,
    ];
    let leg = format!(r#"<leg mode="car" own="1"><attributes>{}</attributes><route{}ba cd</route>"#, kept[5], kept[6]);
    let folder = scenario();
    let plans = folder.write("population.xml", kept[..5].concat() + &leg + kept[7]).route_matsim("");
    for part in kept.into_iter().chain([r#" own="1" "#]) {
        assert_has(&without_layout(&plans), part);
    }
    assert_eq!(legs(&plans, "a<&\"'\né")[1], "car 07:00:00+00:06:40 ba>cd ba ab bc cd");
    assert_eq!(folder.rows("out/trips.csv")[0]["person"], "a<&\"'\né");
    assert_eq!(folder.write("population.xml", &plans).route_matsim(""), plans);
    folder.refuses(&format!("{ROUTE} --set inputPlansFile=out/output_plans.xml.gz"), "would overwrite an input");
}

#[test]
fn ids_stay_text_in_routes() {
    let folder = scenario();
    for file in ["network.xml", "schedule.xml"] {
        folder.edit(file, r#""bc""#, r#""007&amp;&lt;""#);
    }
    let plans = folder.edit("schedule.xml", r#"id="7""#, r#"id="&quot;7\ &amp;""#).route_matsim("");
    assert_has(&legs(&plans, "driver")[0], "ba ab 007&< cd");
    let ride: serde_json::Value = serde_json::from_str(legs(&plans, "rider")[2].split_once(">cd ").unwrap().1).unwrap();
    assert_eq!(ride["transitLineId"], "\"7\\ &");
}

#[test]
fn versions_4_and_5_are_written_as_version_6() {
    let folder = scenario();
    let day = |duration: &str, car: &str| {
        let home = r#"<act type="h" link="ba" end_time="07:00"/>"#;
        let by_car = format!(
            r#"<leg num="0" mode="car" arr_time="07:10"><route dist="9" trav_time="00:10">{car}</route></leg>"#
        );
        let by_bus = r#"<leg mode="transit_walk"/><act type="pt interaction" link="cd"/><leg mode="pt"><route>PT1===square===7===out===green</route></leg>"#;
        format!(r#"{home}{by_car}<act type="w" link="cd" {duration}="09:00"/>{by_bus}<act type="h" link="ba"/>"#)
    };
    let person = |day: String| {
        format!(
            r#"<person id="1" age="30" employed="no"><travelcard type="x"/><plan>{day}</plan><plan>{day}</plan></person>"#
        )
    };
    let version_4 = format!(r#"<plans name="old" xml:lang="de-CH">{}</plans>"#, person(day("dur", "b e c")));
    let version_5 = format!(
        r#"<!DOCTYPE population SYSTEM "population_v5.dtd"><population desc="old">{}</population>"#,
        person(day("max_dur", "ba ab be ec cd"))
    );
    let plans = folder.write("population.xml", version_5).route_matsim("");
    assert_eq!(folder.write("population.xml", version_4.replace("b e c", "a b e c")).route_matsim(""), plans);
    assert_has(&plans, "population_v6.dtd\">\n\n<population desc=\"old\">");
    assert_has(&plans, r#"<attribute name="employed" class="java.lang.Boolean">false</attribute>"#);
    assert_has(&plans, r#"java.lang.String">&lt;travelcard type="x"/&gt;<"#);
    assert_has(
        &plans,
        r#"<route type="links" start_link="ba" end_link="cd" trav_time="00:10" distance="9">ba ab be ec cd<"#,
    );
    assert_has(&plans, r#"<route type="experimentalPt1" start_link="cd" end_link="ba">PT1==="#);
    assert_eq!(["<act ", " dur=", "arr_time", "num="].map(|old| plans.contains(old)), [false; 4]);
    assert_has(&legs(&plans, "1")[1], "walk 16:06:40+");
    assert_has(&folder.write("population.xml", version_4).route_matsim(""), "<!-- nodes: b e c -->");
}

#[test]
fn an_activity_is_at_its_link_or_its_facilitys_or_the_nearest() {
    let folder = scenario();
    folder.write("facilities.xml", r#"<facilities><facility id="f" linkId="ec" x="8000" y="300"/></facilities>"#);
    folder.edit("population.xml", r#"link="cd" x="8000" y="300""#, r#"facility="f""#).edit(
        "population.xml",
        r#"link="ba" x="0""#,
        r#"x="2500""#,
    );
    let plans = folder.route_matsim("--set inputFacilitiesFile=facilities.xml");
    assert_eq!(legs(&plans, "driver")[0], "car 07:00:00+00:00:00 be>ec be ec");
    assert_has(&plans, r#"<activity type="home" x="2500" y="300" end_time="07:00:00" link="be"/>"#);
    assert_has(&plans, r#"<activity type="work" facility="f" end_time="17:00:00"/>"#);
    folder.refuses(ROUTE, "population.xml:8: <activity> has no link, no `x` and `y`, and no facility");
}

#[test]
fn a_file_in_another_system_is_projected_and_written_in_its_own() {
    let folder = scenario();
    // Web Mercator's metres are true at the equator.
    let degrees = |metres: f64| format!("\"{}\"", metres / 111_319.490_793);
    for (from, to) in [("x=\"8000\"", format!("x={}", degrees(8000.0))), ("y=\"300\"", format!("y={}", degrees(299.5)))]
    {
        folder.edit("population.xml", from, &to);
    }
    let system = "--set global.coordinateSystem=EPSG:3857";
    let plans = folder.route_matsim(&format!("{system} --set plans.inputCRS=WGS84 --geojson"));
    assert_eq!(legs(&plans, "rider")[4], "walk 07:25:00+00:03:20 cd>cd");
    assert_has(&plans, r#"link="cd" x="0.07186522" y="0.00089832""#);
    assert_has(&folder.read("out/routes.geojson"), "[0.071865,0.000898]");
    let named = r#"<population><attributes><attribute name="coordinateReferenceSystem" class="c">EPSG:4326</attribute></attributes>"#;
    assert_eq!(
        legs(&folder.edit("population.xml", "<population>", named).route_matsim(system), "rider"),
        legs(&plans, "rider")
    );
    assert_eq!(legs(&folder.route_matsim("--set network.inputCRS=EPSG:3857"), "rider"), legs(&plans, "rider"));
    folder.refuses(
        &format!("{ROUTE} --set coordinateSystem=Narnia"),
        "population.xml:3: <attribute> the coordinate system `Narnia`",
    );
}

#[test]
fn packing_and_encoding_change_nothing() {
    let folder = scenario();
    let text = folder.edit("population.xml", "driver", "chauffeuré").read("population.xml");
    let plans = folder.route_matsim("");
    let latin: Vec<u8> = text.replace("utf-8", "ISO-8859-1").chars().map(|character| character as u8).collect();
    let wide =
        format!("\u{feff}{}", text.replace("utf-8", "UTF-16")).encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in
        [gzip(&text), latin, wide, format!("\u{feff}{}", text.replace('\n', "\r\n").replace('"', "'")).into_bytes()]
    {
        assert_eq!(folder.write("population.xml", bytes).route_matsim(""), plans);
    }
}

#[test]
fn faults_name_their_file_line_and_cause() {
    for (file, from, to, wanted) in [
        (
            "network.xml",
            r#"from="c" to="d""#,
            r#"from="c" to="x""#,
            "network.xml:17: <link> to: the network has no node `x`",
        ),
        ("network.xml", r#"id="dc""#, r#"id="cd""#, "network.xml:18: <link> id: there is another with the id `cd`"),
        (
            "network.xml",
            r#"freespeed="30""#,
            r#"freespeed="fast""#,
            "network.xml:23: <link> freespeed: expected a number",
        ),
        ("network.xml", "</network>", "", "network.xml:27: the file is cut short"),
        ("network.xml", "</nodes>", "</links>", "network.xml:11: the XML is damaged"),
        ("schedule.xml", r#"refId="park" d"#, r#"refId="lark" d"#, "<stop> refId: the schedule has no stop `lark`"),
        (
            "schedule.xml",
            r#"linkRefId="db""#,
            r#"linkRefId="zz""#,
            "schedule.xml:7: <stopFacility> linkRefId: the network has no link",
        ),
        (
            "population.xml",
            r#"link="cd""#,
            r#"link="dd""#,
            "population.xml:8: <activity> link: the network has no link `dd`",
        ),
        (
            "population.xml",
            r#"id="cyclist""#,
            r#"id="driver""#,
            "population.xml:22: <person> id: the person on line 4 has the same",
        ),
        (
            "population.xml",
            r#" end_time="17:00:00""#,
            "",
            "population.xml:8: <activity> is followed by a leg, but has no `end_time`",
        ),
        ("population.xml", "17:00:00", "teatime", "population.xml:8: <activity> end_time: expected a time"),
        (
            "population.xml",
            r#"<leg mode="pt"/>"#,
            "",
            "population.xml:17: <activity> follows another activity with no leg",
        ),
        ("population.xml", "</population>", "</population><population/>", "an element follows the end of the root"),
        (
            "config.xml",
            "network.xml",
            "schedule.xml",
            "<transitSchedule> is the root of this file, but <network> was expected",
        ),
        ("config.xml", "network.xml", "roads.xml", "config.xml:5: inputNetworkFile: there is no file roads.xml"),
        (
            "config.xml",
            "network.xml",
            "https://example.invalid/network.xml",
            "config.xml:5: inputNetworkFile: modec fetches nothing",
        ),
        ("population.xml", "<population>", "<population><!-- a -- b -->", "population.xml:3: the XML is damaged"),
        (
            "population.xml",
            "<population>",
            "<population><1a/>",
            "population.xml:3: the XML is damaged: `1a` is no name",
        ),
        ("population.xml", "driver", "&#xFFFE;", "population.xml:4: there is a control character"),
        (
            "population.xml",
            "<population>",
            "<population><person id='1'><plan><activity type='h' link='z'/></plan></person>",
            "population.xml:3: <activity> link",
        ),
        ("config.xml", "5.2", "-1", "config.xml:22: teleportedModeSpeed: expected a number from"),
    ] {
        let folder = scenario();
        folder.edit(file, from, to).refuses(ROUTE, wanted);
        assert!(!folder.join("out/run.json").exists());
    }
    let folder = scenario();
    folder.refuses("check --matsim .", "it is a folder; name the scenario's config");
    folder.refuses(&format!("{ROUTE} --set transit.useTransti=true"), "did you mean `transit.useTransit`?");
    folder
        .refuses("path --matsim config.xml --from ba --to zz --depart 8:00 --mode car", "the network has no link `zz`");
    folder.write("events.xml", "<events>\n<event time='1' type='left link' link='zz' vehicle='1'/></events>");
    folder.refuses(&format!("{ROUTE} --events events.xml"), "events.xml:2: <event> link: the network has no link `zz`");
    let packed = gzip(&folder.read("population.xml"));
    folder.write("population.xml", &packed[..packed.len() - 30]).refuses(ROUTE, "cut short");
}

#[test]
fn no_entity_is_expanded() {
    let folder = scenario();
    let dtd = r#"<!DOCTYPE population [<!ENTITY near "driver"><!ENTITY file SYSTEM "config.xml">]>"#;
    for person in [r#"<person id="&near;"/>"#, r#"<person id="1"><note>&file;</note></person>"#] {
        folder.write("population.xml", format!("{dtd}\n<population>{person}</population>"));
        assert_has(&folder.refuses(ROUTE, "is no entity of XML's own, and no other is expanded"), "population.xml:2: ");
    }
    folder
        .write("population.xml", format!("<population>{}", "<a>".repeat(100)))
        .refuses(ROUTE, "nested past the limit");
}

#[test]
fn no_damage_makes_it_panic() {
    let (folder, mut dice) = (scenario(), Dice::new(15));
    let values = ["", "0", "-1", "1e308", "NaN", "Infinity", "undefined", "719:59:59", "ab", "park", "&#0;", "\"", "<"];
    let mut refused = 0;
    for _ in 0..80 {
        let file = dice.pick(&["config.xml", "network.xml", "schedule.xml", "population.xml"]);
        let text = folder.read(file);
        let mut parts: Vec<&str> = text.split('"').collect();
        let at = 2 * dice.below(parts.len() / 2) + 1;
        parts[at] = dice.pick(&values);
        let ran = folder.write(file, parts.join("\"")).run(ROUTE);
        assert!(matches!(ran.status, Some(0 | 2)), "{}\n{}", parts.join("\""), ran.err);
        refused += usize::from(ran.status == Some(2));
        folder.write(file, text);
    }
    assert!((20..75).contains(&refused), "{refused}");
}
