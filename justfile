# Recipes for working on blowup. `pip install rust-just` provides `just`.

# The checks that need no speed are built without optimisation, which is most of the time of a build.
quick := "CARGO_PROFILE_DEV_OPT_LEVEL=0 CARGO_INCREMENTAL=0"
python := env("BLOWUP_VENV", justfile_directory() / ".venv") / "bin"

# Solve the example
run:
    cargo run --release -- solve examples/ellipse.toml

# Build target/dist/blowup for Linux: one static file, which starts sooner
dist:
    cargo rustc --profile dist --bin blowup -- -C target-feature=+crt-static -C relocation-model=static

# Run the tests that need only Rust
test:
    cargo test --release --workspace

# Test that UMFPACK agrees with the built-in solver; needs libsuitesparse-dev and libopenblas-dev
test-umfpack:
    {{ quick }} cargo test --workspace --features umfpack --test solve --test solvers -- back_ends umfpack singular dense_matrix

# Open the output with VTK's own readers and with meshio
test-vtk: built-for-tests (install "scripts/requirements.txt")
    {{ python }}/python scripts/check_vtk.py target/release/blowup

# Run the commands and the problem files in the README and the manual
test-docs: built-for-tests
    python3 scripts/check_docs.py target/release/blowup

# Build the Python package as target/wheels/*.whl
wheel: (install "scripts/requirements.txt")
    rm -rf target/wheels
    {{ python }}/maturin build --release --interpreter {{ python }}/python

# Install the wheel into a fresh environment outside the checkout, and test it
test-python: wheel
    bash scripts/check_wheel.sh {{ python }}/python

# Time the Python package
bench-python: wheel
    {{ python }}/pip install --quiet --force-reinstall --no-deps target/wheels/*.whl
    {{ python }}/python benches/from_python.py

# Build the packaged crates, and run their binary outside the checkout
test-package:
    {{ quick }} bash scripts/check_package.sh

# Compile the release's own programs against today's crates
test-release:
    bash scripts/check_release.sh

# Check formatting, lints, types and documentation
lint: (install "scripts/requirements.txt")
    cargo fmt --all --check
    cargo clippy --release --workspace --all-targets --features umfpack,blowup-python/python -- -D warnings
    python3 scripts/check_cycles.py
    RUSTDOCFLAGS="-D warnings" cargo doc --release --workspace --no-deps --lib --examples --features umfpack,blowup-python/python
    {{ python }}/ruff check .
    {{ python }}/ruff format --check .
    {{ python }}/mypy $(git ls-files '*.py' '*.pyi' ':!python/tests')

# Check random problems against independent answers; `family` is `papers`, `modellers`, `walls`, `equations` or `regions`, or empty for all
sweep seeds="0..240" family="":
    SEEDS={{ seeds }} cargo test --release --test range -- --nocapture --test-threads 1 {{ family }}

# Time the reference cases, large meshes, mesh reading, simulation, and the peers
bench: build (install "benches/peers/requirements.txt") (install "scripts/requirements.txt")
    cargo bench --bench speed --bench parts
    cargo bench -p blowup-meshfile --bench read
    {{ python }}/python benches/peers/compare.py target/release/blowup

# Time the reference problems beside a release: a commit, or a binary
bench-release release="109c39c": build
    python3 benches/beside_release.py target/release/blowup {{ release }}

# Redraw the paper's figures from true solutions
figures:
    cargo run --release --example figures

# Redraw the pictures of the Python examples; needs the package
figures-python:
    cd docs/figures && for example in ../../examples/python/*.py; do {{ python }}/python $example; done

# Render the gallery's picture of the ellipse; needs ParaView
picture: build
    target/release/blowup solve examples/ellipse.toml --out target/ellipse.vtu
    xvfb-run -a pvpython scripts/paraview_picture.py target/ellipse.vtu docs/figures/paraview.png

[private]
build:
    cargo build --release

# With the tests' features of each dependency, so that nothing is compiled twice.
[private]
built-for-tests:
    cargo test --release --workspace --no-run --quiet

[private]
install requirements:
    test -x {{ python }}/pip || python3 -m venv {{ parent_directory(python) }}
    {{ python }}/pip install --quiet -r {{ requirements }}
