//! Cut and altered copies of the fixtures of every reader. This is the only test here, for it counts allocations.

use std::path::{Path, PathBuf};

use peak_alloc::PeakAlloc;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{RngSeed, TestRunner};

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

/// The copies of each file.
const CASES: u32 = 60;
/// A byte may unpack to many, and each of those become a node with its sides. LZMA also needs its dictionary.
const BYTES_FOR_EACH: usize = 500;
const BYTES_FOR_ANY: usize = 1 << 20;
const LZMA_DICTIONARY: usize = 16 << 20;

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files_in(&path) } else { vec![path] }).collect()
}

fn alter(bytes: &mut Vec<u8>, (at, other, how): (Index, Index, u8)) {
    const WORDS: [&[u8]; 10] =
        [b"0", b"1", b"-1", b"99999999", b"4294967295", b"1e300", b"nan", b"\xff\xff\xff\x7f", b"\n", b" "];
    let (at, other) = (at.index(bytes.len()), other.index(bytes.len()));
    let is_break = |byte: &u8| b" \n,\"<>".contains(byte);
    let word = bytes[..at].iter().rposition(is_break).map_or(0, |k| k + 1)
        ..at + bytes[at..].iter().position(is_break).unwrap_or(0);
    match how % 8 {
        0 => bytes.truncate(at + 1),
        1 => bytes[at] = other as u8,
        2 | 3 => bytes[at] = b"0123456789 -e.\n"[other % 15],
        4 | 5 => drop(bytes.splice(word, WORDS[other % WORDS.len()].iter().copied())),
        6 => drop(bytes.splice(at..at, bytes[other..].iter().copied().take(how.into()).collect::<Vec<u8>>())),
        _ => drop(bytes.drain(at + 1..bytes.len().min(at + usize::from(how)))),
    }
}

#[test]
fn a_damaged_file_gives_a_region_or_a_message_in_little_memory() {
    let (root, scratch) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("../.."), tempfile::tempdir().unwrap());
    let mut paths = [files_in(&root.join("tests/data/files")), files_in(&root.join("meshes/formats"))].concat();
    paths.sort();
    assert!(paths.len() > 90);
    for (seed, path) in (0..).zip(&paths) {
        let (whole, copy) = (std::fs::read(path).unwrap(), scratch.path().join(path.file_name().unwrap()));
        let packed = if path.to_string_lossy().contains("lzma") { LZMA_DICTIONARY } else { 0 };
        let cases = std::env::var("PROPTEST_CASES").map_or(CASES, |cases| cases.parse().unwrap());
        let config =
            ProptestConfig { cases, rng_seed: RngSeed::Fixed(seed), failure_persistence: None, ..Default::default() };
        let outcome = TestRunner::new(config).run(&prop::collection::vec(any::<(Index, Index, u8)>(), 1..4), |edits| {
            let mut bytes = whole.clone();
            edits.into_iter().for_each(|edit| alter(&mut bytes, edit));
            std::fs::write(&copy, &bytes).unwrap();
            HEAP.reset_peak_usage();
            let before = HEAP.current_usage();
            match blowup_meshfile::read(&copy, &Default::default()) {
                Ok(region) => {
                    let shown = format!("{:?}", region.boundary);
                    prop_assert!(!shown.contains("NaN") && region.nodes.len() > region.dimension);
                }
                Err(error) => prop_assert!(error.to_string().contains(": ")),
            }
            let used = HEAP.peak_usage() - before;
            prop_assert!(used <= BYTES_FOR_ANY + packed + BYTES_FOR_EACH * whole.len(), "{used} bytes");
            Ok(())
        });
        outcome.unwrap_or_else(|error| panic!("{}: {error}", path.display()));
        // Triangle's two files need each other.
        std::fs::write(&copy, whole).unwrap();
    }
}
