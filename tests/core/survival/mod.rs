//! Damaged and excessive input gets an answer: never a panic, a hang or a runaway allocation.

mod dropped;
#[cfg(target_os = "linux")]
mod limits;
mod seeds;

use entrospect::numeric::random::Random;
use std::fs;
use std::path::Path;

#[test]
fn every_seed_is_read_and_is_left_for_the_fuzzer() {
    for (index, (parser, folder)) in seeds::all().iter().enumerate() {
        let (bundle, corpus) =
            (seeds::bundle(folder), Path::new(env!("CARGO_TARGET_TMPDIR")).join("corpus").join(parser));
        let fates = dropped::take(&bundle, false);
        assert!(fates.iter().any(Result::is_ok), "{:?}: {fates:?}", folder.keys());
        fs::create_dir_all(&corpus).unwrap();
        fs::write(corpus.join(format!("seed-{index}")), bundle).unwrap();
    }
}

#[test]
fn damaged_bytes_never_cause_a_panic() {
    let (mut random, mut fates) = (Random::seeded(2), Vec::new());
    for (_, folder) in seeds::all() {
        for trial in 0..150 {
            let mut damaged = folder.clone();
            let bytes = damaged.values_mut().nth(random.below(folder.len())).unwrap();
            for _ in 0..1 + random.below(4) {
                let reach = [bytes.len(), bytes.len().min(1500)][random.below(2)];
                let at = random.below(reach.max(1));
                let byte = [0, 0xff, 0x7f, random.below(256) as u8][random.below(4)];
                bytes.iter_mut().skip(at).take(1 + random.below(4)).for_each(|old| *old = byte);
            }
            fates.extend(dropped::take(&seeds::bundle(&damaged), trial % 30 == 0));
        }
    }
    let refused: Vec<_> = fates.iter().filter_map(|fate| fate.as_ref().err()).collect();
    assert!(refused.len() > 500 && fates.len() - refused.len() > 500, "{} of {} refused", refused.len(), fates.len());
    assert_eq!(refused.iter().find(|problem| problem.cause.is_empty() || problem.remedy.is_empty()), None);
}
