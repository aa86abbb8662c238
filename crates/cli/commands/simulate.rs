//! `blowup simulate`.

use blowup_fem::control::{Estimate, Simulation, write_paths};
use blowup_fem::summary::{Geometry, digits, show_point};
use blowup_fem::sweep::split_list;
use blowup_fem::{Coefficient, ProblemFile};
use indicatif::ProgressBar;
use serde_json::json;

use super::options::{Common, Point};
use super::output::{Output, deliver, shown};
use super::source::Source;
use super::{Failure, solving};

const EXAMPLES: &str = "\
FILE is a problem file or a saved solution. The output holds a few sample paths: as CSV if its name ends in .csv, and
otherwise for ParaView.

Examples:
  blowup simulate disc.toml --from 0,0
  blowup simulate disc.toml --from 0,0 --policy '-12*x/v, -12*y/v' --out paths.csv";

/// Run the controlled process, and compare its cost with u
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    common: Common,
    /// The start of every path
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true)]
    from: Point,
    /// The number of paths
    #[arg(long, value_name = "N", default_value_t = Simulation::new(&[]).paths)]
    paths: usize,
    /// The seed of the random numbers
    #[arg(long, value_name = "N", default_value_t = Simulation::new(&[]).seed)]
    seed: u64,
    /// Use this control instead of the best one: a formula for each axis
    #[arg(long, value_name = "FORMULA,FORMULA", allow_hyphen_values = true)]
    policy: Vec<String>,
    /// Shorten the time steps by this factor, to test their bias
    #[arg(long, value_name = "FACTOR", default_value_t = 1.0, allow_negative_numbers = true)]
    step: f64,
    /// How long a sample path lasts, and a path of an ergodic problem [default: six mixing times]
    #[arg(long, value_name = "TIME", allow_negative_numbers = true)]
    duration: Option<f64>,
    /// Stop a path after this many steps
    #[arg(long, value_name = "N", default_value_t = Simulation::new(&[]).max_steps)]
    max_steps: usize,
    /// The number of sample paths in the output
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = clap::value_parser!(u16).range(1..=1000))]
    samples: u16,
    #[command(flatten)]
    output: Output,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let Arguments { common, paths, seed, step, duration, max_steps, output, .. } = arguments;
    let source = Source::read(common)?;
    let mut simulation = Simulation::new(&arguments.from.0);
    (simulation.paths, simulation.seed, simulation.step) = (*paths, *seed, *step);
    (simulation.duration, simulation.max_steps) = (*duration, *max_steps);
    simulation.policy = read_policy(&source.file, &arguments.policy)?;
    simulation.check(source.file.problem())?;
    let out = output.vtk_or_table_path(common, &source.file, "-paths.vtu")?;

    let solution = source.solution()?;
    let bar = ProgressBar::new(*paths as u64);
    let outcome = simulation.run_watching(&solution, &mut |done| bar.set_position(done as u64));
    bar.finish_and_clear();
    let estimate = outcome.map_err(|error| source.file.blame(&error))?;

    let own = simulation.policy.is_some();
    let (mut json, mut lines) = (json!(estimate), describe(&simulation, &estimate));
    json["domain"] = json!(Geometry::of(&source.file));
    json["from"] = json!(simulation.from);
    json["seed"] = json!(seed);
    json["policy"] = json!(if own { "given" } else { "optimal" });
    json["agrees"] = json!(estimate.agrees());
    json["lower_bound"] = json!(estimate.exits > 0 || (own && estimate.stopped > 0));
    if let Some(constant) = solution.ergodic_constant() {
        json["ergodic_constant"] = json!(constant);
    }
    if let Some(path) = out {
        let samples = simulation.sample_paths(&solution, arguments.samples.into())?;
        deliver(&path, |path| write_paths(path, &source.file.axes(), &samples))?;
        json["output"] = json!(path.display().to_string());
        lines.push(format!("wrote       {}", shown(&path)));
    }
    output.answer(common, &json, &lines.join("\n"))?;
    solving::require_converged(&solution)
}

fn read_policy(file: &ProblemFile, texts: &[String]) -> Result<Option<Vec<Coefficient>>, Failure> {
    let formulas = texts.iter().flat_map(|text| split_list(text)).map(|text| file.formula("--policy", text));
    Ok(Some(formulas.collect::<Result<Vec<_>, _>>()?).filter(|policy| !policy.is_empty()))
}

fn describe(simulation: &Simulation, estimate: &Estimate) -> Vec<String> {
    let Estimate { value, cost, standard_error, exits, paths, stopped, .. } = *estimate;
    let own = simulation.policy.is_some();
    let (name, kind) = match estimate.window {
        Some([from, to]) => ("λ".into(), format!("per unit of time from t = {} to {}", digits(from, 3), digits(to, 3))),
        None => (format!("u{}", show_point(&simulation.from)), "discounted".into()),
    };
    let [low, high] = [-1.96, 1.96].map(|z| digits(cost + z * standard_error, 5));
    let best = format!("value       {name} = {}", digits(value, 6));
    let mean = format!("{} ± {} (one standard error), {kind}", digits(cost, 5), digits(standard_error, 2));
    let count = format!(
        "paths       {paths}, of {:.0} steps on average, with seed {}",
        estimate.steps_per_path, simulation.seed
    );
    if exits > 0 {
        // The mean of paths that were cut short may be below the optimum, and must not pass for a cost.
        let verdict = if own {
            "this policy does not keep the state inside; make it push harder near the boundary"
        } else {
            "the best control keeps the state inside, so the steps were too long; try a smaller --step"
        };
        return vec![
            format!("exits       {exits} of {paths} paths left the domain, so the true cost is infinite"),
            best,
            format!("until exit  {mean}; this leaves out all that follows, and cannot be compared with the value"),
            count,
            format!("verdict     {verdict}"),
        ];
    }
    let mut lines = vec![
        best,
        format!("cost        {mean}"),
        format!(
            "interval    {low} to {high} holds the mean cost with 95 % confidence, apart from the bias of the step"
        ),
        count,
        "exits       0".into(),
    ];
    let stop = format!("{stopped} paths were stopped next to the boundary or by --max-steps");
    lines.push(match (own, stopped) {
        (_, 0) => "borrowed    none of the cost was read from the solution".into(),
        (true, _) => format!("unfinished  {stop}, and the rest of their cost is missing"),
        (false, _) => {
            format!(
                "borrowed    {:.2} % of the cost was read from the solution: {stop}",
                100.0 * estimate.borrowed_share
            )
        }
    });
    // Among few paths, one always holds much of the variance.
    if estimate.outlier_share > 0.1 + 20.0 / paths as f64 {
        let share = 100.0 * estimate.outlier_share;
        lines.push(format!("warning     one path gives {share:.0} % of the variance, so the interval is unreliable"));
    }
    let excess = cost - value;
    let verdict = if own && excess > 4.0 * standard_error {
        format!("this policy costs {} more than the best one", digits(excess, 3))
    } else if own && stopped > 0 {
        "none, since part of the cost is missing".into()
    } else if estimate.borrowed_share > 0.5 {
        "none, since most of the cost was read from the solution; raise --max-steps".into()
    } else {
        let verb = if estimate.agrees() { "agrees" } else { "does NOT agree" };
        format!("the cost {verb} with the value, to four standard errors plus 1 %")
    };
    lines.push(format!("verdict     {verdict}"));
    lines
}
