//! Sweeps, on a problem whose ergodic constant is (π/width)².

use std::f64::consts::PI;
use std::path::Path;
use std::process::{Command, Output};

use serde_json::Value;

const PROBLEM: &str =
    "[parameters]\nwidth = 1\n[domain]\nshape = 'interval'\nbounds = [0, 'width']\n[equation]\nq = 2\na = 0\nf = 0";

fn sweep(folder: &Path, arguments: &str) -> Output {
    std::fs::write(folder.join("p.toml"), PROBLEM).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_blowup"));
    command.current_dir(folder).args(["sweep", "p.toml"]).args(arguments.split_whitespace()).output().unwrap()
}

fn column(path: &Path, name: &str) -> Vec<String> {
    let mut reader = csv::Reader::from_path(path).unwrap();
    let index = reader.headers().unwrap().iter().position(|found| found == name).unwrap();
    reader.records().map(|row| row.unwrap()[index].to_string()).collect()
}

fn is_near(text: &str, expected: f64) -> bool {
    text.parse().is_ok_and(|found: f64| (found / expected - 1.0).abs() < 1e-5)
}

#[test]
fn a_range_gives_a_table_a_plot_and_a_series() {
    let folder = tempfile::tempdir().unwrap();
    assert!(sweep(folder.path(), "--vary width=0.1:0.4:4 --at 0.15").status.success());
    let file = |ending: &str| folder.path().join(format!("p-sweep{ending}"));
    assert_eq!(column(&file(".csv"), "width"), ["0.1", "0.2", "0.3", "0.4"]);
    let constants = column(&file(".csv"), "ergodic_constant");
    assert!(constants.iter().zip([0.1, 0.2, 0.3, 0.4]).all(|(text, width)| is_near(text, (PI / width).powi(2))));
    let u = column(&file(".csv"), "u(0.15)");
    assert!(u[0].is_empty() && is_near(&u[1], 0.5 * 2_f64.ln()), "{u:?}");
    assert!(std::fs::read_to_string(file(".svg")).unwrap().contains("ergodic constant"));
    let series = std::fs::read_to_string(file(".pvd")).unwrap();
    assert!(series.matches("<DataSet").count() == 4 && series.contains("timestep=\"0.3\""));
}

#[test]
fn any_key_takes_lists_formulas_and_equal_ratios() {
    let folder = tempfile::tempdir().unwrap();
    for (vary, factors) in [
        ("domain.bounds=[0,1],[0,2],[1,5]", [1.0, 0.25, 0.0625]),
        ("equation.b=1:100:3:log", [1.0, 0.1, 0.01]),
        ("equation.f=max(0,-1),pi^2,-pi^2/2", [1.0, 2.0, 0.5]),
    ] {
        let output = sweep(folder.path(), &format!("--vary {vary} --json --no-output"));
        let answer: Value = serde_json::from_slice(&output.stdout).unwrap();
        for (k, factor) in factors.into_iter().enumerate() {
            assert!(is_near(&answer["rows"][k]["ergodic_constant"].to_string(), factor * PI * PI), "{answer:#}");
        }
    }
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn a_failed_value_keeps_the_rest_and_stays_text() {
    let folder = tempfile::tempdir().unwrap();
    let output = sweep(folder.path(), "--vary width==1<2,1,0,2 --out run.1");
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("2 of the 4"));
    let table = folder.path().join("run.1.csv");
    assert_eq!(column(&table, "width"), ["'=1<2", "1", "0", "2"]);
    assert_eq!(column(&table, "error").iter().map(String::is_empty).collect::<Vec<_>>(), [false, true, false, true]);
    assert!(is_near(&column(&table, "ergodic_constant")[3], PI * PI / 4.0));
    assert_eq!(std::fs::read_to_string(folder.path().join("run.1.pvd")).unwrap().matches("<DataSet").count(), 2);
}

#[test]
fn bad_input_is_refused_before_anything_is_written() {
    let folder = tempfile::tempdir().unwrap();
    for (arguments, cause) in [
        ("--vary widht=1,2", "width"),
        ("--vary equation.quux=1,2", "quux"),
        ("--vary width", "KEY="),
        ("--vary width=1,,2", "empty"),
        ("--vary width=1:2", "FROM:TO:COUNT"),
        ("--vary width=1:2:0.1", "COUNT is"),
        ("--vary width=0:2:3:log", "above 0"),
        ("--vary width=1,2 --at 5", "outside"),
        ("--vary width=1,2 --out none/table.csv", "folder"),
    ] {
        let output = sweep(folder.path(), arguments);
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && message.contains(cause), "{arguments}: {message}");
    }
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn several_keys_give_every_combination() {
    let folder = tempfile::tempdir().unwrap();
    let output = sweep(folder.path(), "--vary width=1,2 --vary equation.f=0,10,20 --json");
    let answer: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!((&answer["keys"][1], &answer["rows"][3]["values"]), (&"equation.f".into(), &vec![2.0, 10.0].into()));
    let table = folder.path().join("p-sweep.csv");
    assert_eq!(column(&table, "equation.f"), ["0", "0", "10", "10", "20", "20"]);
    let expected = [0.0, 10.0, 20.0].into_iter().flat_map(|f| [f + PI * PI, f + PI * PI / 4.0]);
    assert!(column(&table, "ergodic_constant").iter().zip(expected).all(|(text, constant)| is_near(text, constant)));
    assert!(std::fs::read_to_string(folder.path().join("p-sweep.svg")).unwrap().contains("equation.f = 20"));
    for arguments in ["--vary width=1,2 --vary parameters.width=3,4", "--vary width=1:2:200 --vary equation.f=1:2:200"]
    {
        assert_eq!(sweep(folder.path(), arguments).status.code(), Some(2));
    }
}
