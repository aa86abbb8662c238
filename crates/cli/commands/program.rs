//! The arguments of the program, and its exit status.

use std::ffi::OsString;

use clap::{Parser, Subcommand};

use super::{Failure, init, mesh, policy, print, simulate, solve, sweep, verify};

const EXAMPLES: &str = "\
Examples:
  blowup init ellipse                       write a starter problem file
  blowup solve ellipse.toml --at 0,0        solve it, print u there, and write ellipse.vtu
  blowup solve ellipse.toml --tolerance 1e-8 --set cost=2 --json
  blowup mesh part.stl                      say what domain a file describes
  blowup verify ellipse.toml                test the theory on the solution, in an HTML report
  blowup simulate ellipse.toml --from 0,0   run the controlled process, and compare its cost with u

Exit status: 0 on success, 1 if the solver fails or misses the tolerance, 2 for bad input.";

/// Solves −Δu + b h(|∇u|) + a u = f in a domain, with u → ∞ at its boundary.
#[derive(Parser)]
#[command(name = "blowup", version, after_help = EXAMPLES, arg_required_else_help = true)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Solve(solve::Arguments),
    Verify(verify::Arguments),
    Simulate(simulate::Arguments),
    Policy(policy::Arguments),
    Sweep(sweep::Arguments),
    Mesh(mesh::Arguments),
    Init(init::Arguments),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  blowup completions bash > ~/.local/share/bash-completion/completions/blowup")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// Runs the program with these arguments, of which the first is its name, and gives the exit status.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let command = match Arguments::try_parse_from(arguments) {
        Ok(arguments) => arguments.command,
        Err(answer) => {
            let _ = answer.print();
            return if answer.use_stderr() { 2 } else { 0 };
        }
    };
    let outcome = match command {
        Command::Solve(arguments) => solve::run(&arguments),
        Command::Verify(arguments) => verify::run(&arguments),
        Command::Simulate(arguments) => simulate::run(&arguments),
        Command::Policy(arguments) => policy::run(&arguments),
        Command::Sweep(arguments) => sweep::run(&arguments),
        Command::Mesh(arguments) => mesh::run(&arguments),
        Command::Init(arguments) => init::run(&arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut <Arguments as clap::CommandFactory>::command(), "blowup", &mut script);
            print(&String::from_utf8_lossy(&script))
        }
    };
    outcome.map_or_else(Failure::report, |()| 0)
}
