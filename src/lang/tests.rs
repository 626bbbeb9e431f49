use std::collections::BTreeSet;
use std::sync::Arc;

use proptest::prelude::*;

use super::*;
use crate::base::tests::seeded;
use crate::base::{Duration, Letter, LetterSet};

pub fn language(text: &str) -> Arc<Language> {
    Modes::standard().compile("test", text).unwrap_or_else(|error| panic!("{error}")).language
}

pub fn dfa(text: &str) -> Arc<Dfa> {
    language(text).alternatives[0].dfa.clone()
}

fn accepts(text: &str, word: &str) -> bool {
    dfa(text).accepts(word.bytes().map(Letter::of))
}

/// An expression that can match words by itself, with no automaton.
#[derive(Clone, Debug)]
pub enum Naive {
    Letter(u8),
    Binary(Box<Naive>, &'static str, Box<Naive>),
    Repeat(Box<Naive>, usize, Option<usize>),
    Not(Box<Naive>),
}

impl Naive {
    pub fn over(letters: &'static str) -> impl Strategy<Value = Naive> {
        let leaf = prop::sample::select(letters.as_bytes()).prop_map(Naive::Letter);
        leaf.prop_recursive(4, 14, 2, |inner| {
            let operator = prop::sample::select(&["", "", "", "|", "|", "&", "-"][..]);
            let times = prop::sample::select(&[(0, None), (1, None), (1, None), (0, Some(1)), (2, None), (1, Some(3))][..]);
            prop_oneof![
                6 => (inner.clone(), operator, inner.clone()).prop_map(|(a, op, b)| Naive::Binary(a.into(), op, b.into())),
                5 => (inner.clone(), times).prop_map(|(body, (min, max))| Naive::Repeat(body.into(), min, max)),
                1 => inner.prop_map(|body| Naive::Not(body.into())),
            ]
        })
    }

    pub fn text(&self) -> String {
        match self {
            Naive::Letter(letter) => char::from(*letter).to_string(),
            Naive::Binary(a, operator, b) => format!("({} {operator} {})", a.text(), b.text()),
            Naive::Repeat(body, min, max) => {
                format!("{}{{{min},{}}}", body.text(), max.map(|max| max.to_string()).unwrap_or_default())
            }
            Naive::Not(body) => format!("(!{})", body.text()),
        }
    }

    pub fn matches(&self, word: &[u8]) -> bool {
        match self {
            Naive::Letter(b'.') => word.len() == 1,
            Naive::Letter(letter) => matches!(word, [only] if Letter::of(*letter).family().contains(Letter::of(*only))),
            Naive::Binary(a, "|", b) => a.matches(word) || b.matches(word),
            Naive::Binary(a, "&", b) => a.matches(word) && b.matches(word),
            Naive::Binary(a, "-", b) => a.matches(word) && !b.matches(word),
            Naive::Binary(a, _, b) => (0..=word.len()).any(|cut| a.matches(&word[..cut]) && b.matches(&word[cut..])),
            Naive::Not(body) => !body.matches(word),
            Naive::Repeat(body, min, max) => {
                let mut ends = BTreeSet::from([0]);
                (0..=max.unwrap_or(min + word.len())).any(|count| {
                    let done = count >= *min && ends.contains(&word.len());
                    ends = (0..=word.len())
                        .filter(|to| ends.range(..=to).any(|at| body.matches(&word[*at..*to])))
                        .collect();
                    done
                })
            }
        }
    }
}

/// Moore's refinement. The dead state is the last, so a minimal automaton has one class more than it has states.
fn equivalence_classes(dfa: &Dfa) -> usize {
    let dead = dfa.state_count();
    let mut class: Vec<usize> = dfa.states().map(|state| dfa.is_accepting(state).into()).chain([0]).collect();
    for _ in 0..=dead {
        let row = |state: Option<State>| -> Vec<usize> {
            let next = LetterSet::ALL.into_iter().map(|letter| state.and_then(|state| dfa.step(state, letter)));
            next.chain([state]).map(|state| class[state.map_or(dead, State::index)]).collect()
        };
        let rows: Vec<_> = dfa.states().map(Some).chain([None]).map(row).collect();
        class = rows.iter().map(|row| rows.iter().position(|other| other == row).unwrap()).collect();
    }
    class.iter().collect::<BTreeSet<_>>().len()
}

proptest! {

    #![proptest_config(seeded(300))]

    #[test]
    fn automata_are_minimal_and_accept_what_their_expressions_match(
        naive in Naive::over("wxbrtp."),
        words in prop::collection::vec("[wxbpr]{0,5}", 30),
    ) {
        let dfa = dfa(&naive.text());
        for word in words.iter().chain(dfa.examples(3).iter().filter(|word| word.len() < 8)) {
            prop_assert_eq!(dfa.accepts(word.bytes().map(Letter::of)), naive.matches(word.as_bytes()), "{}", word);
        }
        prop_assert_eq!(equivalence_classes(&dfa), dfa.state_count() + usize::from(!dfa.is_empty()));
    }

    #[test]
    fn a_comparison_gives_words_that_tell_languages_apart(a in Naive::over("wb"), b in Naive::over("wb")) {
        let (left, right) = (dfa(&a.text()), dfa(&b.text()));
        let Relation { only_left, only_right } = left.compare(&right);
        prop_assert_eq!(only_left.is_none() && only_right.is_none(), left == right);
        for (word, inside, outside) in [(only_left, &a, &b), (only_right, &b, &a)] {
            if let Some(word) = word.filter(|word| word.len() < 8) {
                prop_assert!(inside.matches(word.as_bytes()) && !outside.matches(word.as_bytes()));
            }
        }
    }

    #[test]
    fn no_text_panics(noise in "\\PC{0,40}", near in r#"([wctxA-D(){}\[\]|&!>*+?.,:=^"\n#%é0-9 -]|with|within|Drive|min|walk){0,24}"#) {
        for text in [noise, format!("A = {near}"), near] {
            let outcomes =
                [Modes::standard().compile("test", &text).map(drop), Modes::standard().extend("test", &text).map(drop)];
            for error in outcomes.into_iter().filter_map(Result::err) {
                prop_assert!(error.to_string().starts_with("error: "));
            }
        }
    }
}

#[test]
fn equal_languages_have_equal_automata() {
    for (a, b) in [
        ("\"wcw\"", "w+c+w+"),
        ("\"wtw\"", "w+(t+w+)+"),
        ("\"wiw\"", "w* i+ w*"),
        ("w+c+w+|w+b+w+", "w+(c+|b+)w+"),
        ("Transit & .* r .*", "Transit - [^r]*"),
        ("!(.* b .*)", "[^b]*"),
        ("a b & a . | c", "((ab) & (a.)) | c"),
        ("!a+ b", "(!(a+)) b"),
        ("t", "[trbyslpgfo]"),
        ("3", "(w|t)+"),
    ] {
        assert_eq!(dfa(a), dfa(b), "{a} and {b}");
    }
    assert_eq!(dfa("w+c+w+|w+b+w+").state_count(), 5);
}

#[test]
fn families_match_their_members_and_not_the_reverse() {
    assert!(accepts("w r t", "xgf") && accepts("t", "r"));
    assert!(!accepts("x", "w") && !accepts("r", "b") && !accepts("[^w]", "x") && !accepts("b", "t"));
}

#[test]
fn remark_1_words_do_not_cross_over() {
    let verdicts = ["abce", "adcf", "abcf", "adce"].map(|word| accepts("abce|adcf", word));
    assert_eq!(verdicts, [true, true, false, false]);
}

#[test]
fn definitions_continue_come_in_any_order_and_redefine_built_in_names() {
    let text = "# mine\r\n7 = Either\r\nEither = (Walk\n | i+) |\n  b+\n  | f+\n\nDrive = Drive - .*x.*\n";
    let modes = Modes::standard().extend("my.modes", text).unwrap();
    let get = |name| modes.get(name).unwrap().alternatives[0].dfa.clone();
    assert_eq!(get("7"), dfa("w+|i+|b+|f+"));
    assert_eq!(get("2"), dfa("w+c+w+ & [^x]*"));
    assert_eq!(modes.own().map(|language| language.name.as_str()).collect::<Vec<_>>(), ["7", "Either", "Drive"]);
}

#[test]
fn preferences_keep_their_margins_and_terms() {
    let text = "Easy = Transit with { bus: 3, ride: 2, max walk: 0.8km }\nA = Easy with { wait: 2 } > Drive within 10 min > Walk";
    let modes = Modes::standard().extend("my.modes", text).unwrap();
    let [easy, drive, walk] = &modes.get("A").unwrap().alternatives[..] else { panic!("three alternatives") };
    assert_eq!(easy.terms.to_string(), "ride: 2, bus: 3, wait: 2, max walk: 800m");
    assert_eq!([easy.margin, drive.margin, walk.margin], [None, Some(Duration::from_seconds(600)), None]);
}

#[test]
fn built_in_automata() {
    let languages: Vec<&Language> = Modes::standard().own().map(|language| &**language).collect();
    insta::assert_snapshot!(emit::table(&languages));
}

#[test]
fn pictures_and_json() {
    let language = language("\"wc\" & .*");
    insta::assert_snapshot!([emit::dot, emit::json, emit::svg].map(|emit| emit(&[&language])).join("\n"));
}

#[test]
fn diagnostics() {
    let texts = [
        "A = w+ (c+ w+\nB = w+",
        "A = w+ | | c+",
        "A = w+ c+)",
        "A = w+ |\nB = c",
        "A = Walk\nB = Drvie | Walk",
        "A = W+",
        "drive = w+c+w+",
        "A = w{3,1}",
        "A = w+ $",
        "A = \"w+c\"",
        "A = w\nA = c",
        "A = B w\nB = A",
        "A = (Walk > Bike)",
        "A = Walk > Bike\nB = A c",
        "A = Walk > Bike within 10",
        "A = Transit with { max wlak: 800m }",
        "A = Transit with { max walk: 8min }",
        "A = wcw",
        "A = drive",
        "A = Walk & Bike",
        "A = Transit > w+ b+ w+",
    ];
    let report = |text: &str| match Modes::standard().extend("my.modes", text) {
        Ok(modes) => modes.warnings()[0].to_string(),
        Err(error) => error.to_string(),
    };
    insta::assert_snapshot!(texts.map(|text| format!("----- {text:?}\n{}\n", report(text))).join("\n"));
}

#[test]
fn sound_expressions_get_no_warning() {
    for text in
        ["wcccw", "abc|ac", "w+b+w+ > Transit", "Transit with { max walk: 1km } > Transit", "Walk > Bike within 1h"]
    {
        assert!(Modes::standard().compile("test", text).unwrap().warnings.is_empty(), "{text}");
    }
}

#[test]
fn oversized_expressions_are_refused_by_name_of_the_limit() {
    let chain: String = (0..500).map(|n| format!("N{n} = N{}\n", n + 1)).collect();
    let doubling: String = (0..60).map(|n| format!("D{} = D{n} D{n}\n", n + 1)).collect();
    for text in [
        "A = .*a.{40}".to_owned(),
        "A = ((a{999}){999}){999}".to_owned(),
        "A = a{99999999999999999999}".to_owned(),
        format!("A = {}a{}", "(".repeat(100_000), ")".repeat(100_000)),
        format!("A = {}a", "!".repeat(9_000)),
        format!("A = a{}", "+".repeat(9_000)),
        format!("A = a{}", "&a".repeat(4_000)),
        format!("A = {}", "a".repeat(500_000)),
        format!("{chain}N500 = a"),
        format!("D0 = a\n{doubling}"),
    ] {
        let error = Modes::standard().extend("big.modes", &text).unwrap_err().to_string();
        assert!(error.contains("limit") && error.len() < 2_000, "{error}");
    }
}
