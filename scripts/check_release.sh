#!/usr/bin/env bash
# Compiles the release's own command, tests, examples and benchmarks against today's crates.
#
# tests/released/programs.tar.gz holds them, so that this needs no history. It is
#     git archive --format=tar.gz 109c39c crates/cli/{main.rs,process.rs,commands} 'crates/*/tests/*' 'tests/*.rs' \
#         'examples/*.rs' benches/speed.rs crates/meshfile/benches
set -euo pipefail
cd "$(dirname "$0")/.."
root=$PWD
folder=$root/target/released
rm -rf "$folder"
mkdir -p "$folder"
tar --extract --touch --file tests/released/programs.tar.gz --directory "$folder"
cp Cargo.lock "$folder"
cd "$folder"
{
    cat <<MANIFEST
[package]
name = "released"
edition = "2024"

[workspace]

[features]
umfpack = []

[[bin]]
name = "blowup"
path = "crates/cli/main.rs"
MANIFEST
    for test in crates/*/tests/*.rs crates/*/benches/*.rs; do
        printf '[[test]]\nname = "%s"\npath = "%s"\n' "$(tr /. __ <<<"$test")" "$test"
    done
    echo "[dependencies]"
    echo "blowup-fem.path = '$root'"
    for crate in assembly control dense formula mesh meshfile post solver verify; do
        echo "blowup-$crate.path = '$root/crates/$crate'"
    done
    cat <<MANIFEST
clap = { version = "4", features = ["derive"] }
clap_complete = "4"
crc32fast = "1"
csv = "1"
indicatif = "0.18"
libc = "0.2"
miette = "7"
nalgebra = { version = "0.35", default-features = false }
peak_alloc = "0.3"
proptest = { version = "1", default-features = false, features = ["std"] }
rand = { version = "0.10", default-features = false }
rand_chacha = "0.10"
rayon = "1"
serde = "1"
serde_json = "1"
tempfile = "3"
toml = "1"
MANIFEST
} >Cargo.toml
cargo check --release --all-targets --target-dir "$root/target"
