//! What the tests of all layers share, and the tests of draws.

use super::random::Draw;

/// The configuration of a property test: the same cases on every run.
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

#[test]
fn beta_draws_have_the_distributions_mean_and_variance() {
    for (a, b) in [(1.0, 1.0), (2.0, 6.0), (0.5, 0.3)] {
        let draws: Vec<f64> = (0..20_000).map(|key| Draw::from_seed(7).with(key).beta(a, b)).collect();
        let mean = draws.iter().sum::<f64>() / 20_000.0;
        let variance = draws.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / 20_000.0;
        assert!((mean - a / (a + b)).abs() < 0.01, "mean {mean} for {a}, {b}");
        assert!((variance - a * b / ((a + b) * (a + b) * (a + b + 1.0))).abs() < 0.005, "variance {variance}");
    }
}
