//! The `blowup` command.

mod commands;
mod process;

fn main() -> std::process::ExitCode {
    process::prepare();
    commands::run(std::env::args_os()).into()
}
