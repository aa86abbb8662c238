//! Links the binary at a fixed address on x86-64 Linux.
//!
//! Otherwise the loader rewrites ten thousand pointers at each start, which is a tenth of a short solve. The stack, the
//! heap and the shared libraries keep their random addresses.

fn main() {
    println!("cargo::rerun-if-changed=crates/cli/build.rs");
    let variable = |name: &str| std::env::var(name).unwrap_or_default();
    // The option would clash with those for a static binary.
    let is_static = variable("CARGO_CFG_TARGET_FEATURE").split(',').any(|feature| feature == "crt-static");
    if variable("TARGET") == "x86_64-unknown-linux-gnu" && !is_static {
        println!("cargo::rustc-link-arg-bins=-no-pie");
    }
}
