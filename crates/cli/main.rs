//! The `blowup` command.

mod commands;
mod process;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

const EXAMPLES: &str = "\
Examples:
  blowup init ellipse                       write a starter problem file
  blowup solve ellipse.toml --at 0,0        solve it, print u there, and write ellipse.vtu
  blowup solve ellipse.toml --tolerance 1e-8 --set cost=2 --json
  blowup mesh part.stl                      say what domain a file describes
  blowup verify ellipse.toml                test the theory on the solution, in an HTML report
  blowup simulate ellipse.toml --from 0,0   run the controlled process, and compare its cost with u

Exit status: 0 on success, 1 if the solver fails or misses the tolerance, 2 for bad input.";

/// Solves −Δu + b h(|∇u|) + a u = f in a convex domain, with u → ∞ at its boundary.
#[derive(Parser)]
#[command(name = "blowup", version, after_help = EXAMPLES, arg_required_else_help = true)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Solve(commands::solve::Arguments),
    Verify(commands::verify::Arguments),
    Simulate(commands::simulate::Arguments),
    Policy(commands::policy::Arguments),
    Sweep(commands::sweep::Arguments),
    Mesh(commands::mesh::Arguments),
    Init(commands::init::Arguments),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  blowup completions bash > ~/.local/share/bash-completion/completions/blowup")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

fn main() -> ExitCode {
    process::prepare();
    let outcome = match Arguments::parse().command {
        Command::Solve(arguments) => commands::solve::run(&arguments),
        Command::Verify(arguments) => commands::verify::run(&arguments),
        Command::Simulate(arguments) => commands::simulate::run(&arguments),
        Command::Policy(arguments) => commands::policy::run(&arguments),
        Command::Sweep(arguments) => commands::sweep::run(&arguments),
        Command::Mesh(arguments) => commands::mesh::run(&arguments),
        Command::Init(arguments) => commands::init::run(&arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut <Arguments as clap::CommandFactory>::command(), "blowup", &mut script);
            commands::print(&String::from_utf8_lossy(&script))
        }
    };
    outcome.map_or_else(commands::Failure::report, |()| ExitCode::SUCCESS)
}
