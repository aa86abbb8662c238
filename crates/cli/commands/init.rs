//! `blowup init`.

use std::io::Write;
use std::path::PathBuf;

use clap::ValueEnum;

use super::options::is_stdout;
use super::{Failure, print};

/// Write a starter problem file for a shape
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  blowup init ellipse\n  blowup init box --out warehouse.toml\n  blowup init polygon --out -"
)]
pub struct Arguments {
    /// The shape of the domain
    shape: Shape,
    /// The file to create, or - for standard output [default: SHAPE.toml]
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Shape {
    Interval,
    #[value(aliases = ["disk", "circle"])]
    Disc,
    Ellipse,
    #[value(alias = "sphere")]
    Ball,
    Ellipsoid,
    Polygon,
    Box,
    Polytope,
    Implicit,
    Mesh,
}

const PARAMETERS: &str = "\
# Names for use in any formula below. Change one with --set cost=2, or with `blowup sweep --vary cost=0,1,2`.
[parameters]
cost = 1
";

const EQUATION: &str = r#"
# -Δu + b h(|∇u|) + a u = f, with u → ∞ at the boundary.
# Formulas may use x, y, z, the distance d to the boundary, and the domain's defining function v.
[equation]
q = 1.6          # h(s) = s^q, unless a formula `h` is given
a = "v^-0.2"     # the discount rate; 0 asks for the ergodic problem
b = "v^0.5"
f = "cost"       # the running cost
"#;

const SOLVER: &str = r#"
[solver]
# tolerance = 1e-6
# method = "monotone"
"#;

impl Shape {
    /// The keys of the noise and the drift, for this shape's dimension.
    fn process(self) -> String {
        let (sigma, mu) = match self {
            Self::Interval => ("2", "-0.5"),
            Self::Ball | Self::Ellipsoid => ("[2, 1, 1]", "[-0.5, 0, 0]"),
            _ => ("[2, 1]", "[-0.5, 0]"),
        };
        format!(
            "# sigma = {sigma}  # the volatility: one number, one for each axis, or a matrix; √2 gives -Δu\n\
             # mu = {mu}  # a drift that acts besides the control\n"
        )
    }

    fn keys(self) -> &'static str {
        match self {
            Self::Interval => "bounds = [-1, 1]",
            Self::Disc => "semi_axes = [1, 1]\n# center = [0, 0]",
            Self::Ball => "semi_axes = [1, 1, 1]\n# center = [0, 0, 0]",
            Self::Ellipse => "semi_axes = [2, 1]\n# center = [0, 0]\n# angle = 30     # degrees, counter-clockwise",
            Self::Ellipsoid => "semi_axes = [1.5, 1.2, 1]\n# center = [0, 0, 0]",
            Self::Polygon => "vertices = [[2, -1], [-1, 2], [-1, -1]]\n# smoothing = 0.2  # rounds the corners",
            Self::Box => "lower = [-1, -1]\nupper = [1, 1]\n# smoothing = 0.2  # rounds the corners",
            Self::Polytope => {
                "# Each row [n…, c] means n·x ≤ c.\nhalfspaces = [[-1, 0, 1], [0, -1, 1], [1, 1, 1]]\nsmoothing = 0.2"
            }
            Self::Implicit => {
                "v = \"1 - x^2 - y^2 - x^4\"  # the domain is where v > 0\n# center = [0, 0]  # a point inside"
            }
            Self::Mesh => {
                "file = \"domain.msh\"  # your mesh, closed surface, outline or list of boundary points, relative to this file\n# smooth = true  # read a faceted boundary as samples of a smooth one"
            }
        }
    }
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let name = arguments.shape.to_possible_value().map(|value| value.get_name().to_string()).unwrap_or_default();
    let shape = match arguments.shape {
        Shape::Disc => "ellipse",
        Shape::Ball => "ellipsoid",
        _ => &name,
    };
    let (keys, process) = (arguments.shape.keys(), arguments.shape.process());
    let text = format!("{PARAMETERS}\n[domain]\nshape = \"{shape}\"\n{keys}\n{EQUATION}{process}{SOLVER}");
    let path = arguments.out.clone().unwrap_or_else(|| format!("{name}.toml").into());
    if is_stdout(&path) {
        return print(&text);
    }
    match std::fs::File::create_new(&path).and_then(|mut file| file.write_all(text.as_bytes())) {
        Ok(()) => print(&format!("wrote {0}; solve it with `blowup solve {0}`", path.display())),
        Err(error) if error.kind() == std::io::ErrorKind::AlreadyExists => {
            Err(Failure::input(format!("{} exists already", path.display()), "choose another name with --out"))
        }
        Err(error) => Err(Failure::unwritable(&path, &error)),
    }
}
