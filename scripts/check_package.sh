#!/usr/bin/env bash
# Installs blowup from the output of `cargo package` alone, and runs it away from the checkout.
set -euo pipefail
cd "$(dirname "$0")/.."
target=$PWD/target
scratch=$(mktemp --directory)
trap 'rm -rf "$scratch"' EXIT

cargo package --workspace --exclude blowup-python --no-verify --allow-dirty --quiet
cd "$scratch"
patches=()
for archive in "$target"/package/blowup-*.crate; do
    tar --extract --touch --file "$archive"
    folder=$(basename "$archive" .crate)
    # The sibling crates are not published, so they are taken from their archives.
    [[ $folder == blowup-fem-* ]] || patches+=(--config "patch.crates-io.${folder%-*}.path='$scratch/$folder'")
done
cargo install --debug --quiet --path blowup-fem-* --root . --target-dir "$target" "${patches[@]}"
bin/blowup init ellipse
bin/blowup solve ellipse.toml --at 0,0 | grep 'u(0, 0) = 19.2977'
