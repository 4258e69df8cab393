//! Seeded tests of the whole evaluator, through the language.
//!
//! `SEQALG_ROUNDS=100 cargo test --lib properties` runs a hundred times as many random cases, and
//! `SEQALG_SEED` chooses other ones.

mod equations;
mod everyday;
mod fast_paths;
mod formula;
mod fuzz;
mod history;
mod holonomic;
mod laws;
mod lines;
mod memory;
mod plain;
mod program;
mod rings;
mod shortcuts;
mod sums;
mod user;

use fastrand::Rng;

fn setting(name: &str) -> Option<u64> {
    std::env::var(name).ok().map(|value| value.parse().expect("the setting is a whole number"))
}

/// Runs `case` with `count` generators, each with a seed of its own.
fn for_seeds(count: u64, mut case: impl FnMut(&mut Rng)) {
    let mut seeds = Rng::with_seed(setting("SEQALG_SEED").unwrap_or(0));
    for _ in 0..count * setting("SEQALG_ROUNDS").unwrap_or(1) {
        case(&mut seeds.fork());
    }
}

fn pick<T: Clone>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())].clone()
}
