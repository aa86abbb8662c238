//! Where a command's file goes: to a path, or with `-` to standard output.

use std::io;
use std::path::{Path, PathBuf};

use blowup_fem::ProblemFile;

use super::Failure;
use super::options::{Common, is_stdout};

/// Where the output file goes.
#[derive(clap::Args)]
pub struct Output {
    /// The output file, or - for standard output [default: named after the problem file, in the working directory]
    #[arg(long, short, value_name = "FILE")]
    pub out: Option<PathBuf>,
    /// Write no file
    #[arg(long, conflicts_with = "out")]
    pub no_output: bool,
}

/// Whether the name ends in `.csv`.
pub fn is_table(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("csv"))
}

/// The name of an output in a summary.
pub fn shown(path: &Path) -> String {
    if is_stdout(path) { "standard output".into() } else { path.display().to_string() }
}

/// Has `write` make the file. Standard output gets it only once it is complete, like any other.
pub fn deliver(path: &Path, write: impl FnOnce(&Path) -> io::Result<()>) -> Result<(), Failure> {
    if !is_stdout(path) {
        return write(path).map_err(|error| Failure::unwritable(path, &error));
    }
    let through_a_file = || {
        let folder = tempfile::tempdir()?;
        let file = folder.path().join("output");
        write(&file)?;
        let mut out = io::stdout().lock();
        match io::copy(&mut std::fs::File::open(file)?, &mut out).and_then(|_| io::Write::flush(&mut out)) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error),
            _ => Ok(()),
        }
    };
    through_a_file().map_err(|error| Failure::unwritable(shown(path).as_ref(), &error))
}

impl Output {
    /// The checked output path, if any. By default it is the problem file's stem followed by `ending`.
    pub fn path(&self, common: &Common, file: &ProblemFile, ending: &str) -> Result<Option<PathBuf>, Failure> {
        if self.no_output {
            return Ok(None);
        }
        let mut default = common.file.file_stem().unwrap_or("blowup".as_ref()).to_os_string();
        default.push(ending);
        let path = self.out.clone().unwrap_or(default.into());
        if !is_stdout(&path) {
            common.check_output(file, &path)?;
        } else if common.json {
            return Err(Failure::input(
                "`--json` and `--out -` both need standard output",
                "give one of them, or name a file",
            ));
        }
        Ok(Some(path))
    }

    /// Like [`Output::path`] for a VTK file, whose format ParaView takes from its ending.
    pub fn vtk_path(&self, common: &Common, file: &ProblemFile, ending: &str) -> Result<Option<PathBuf>, Failure> {
        let path = self.path(common, file, ending)?;
        match path.as_ref().and_then(|path| path.extension()) {
            Some(found) if !["vtu", "vtk"].iter().any(|known| found.eq_ignore_ascii_case(known)) => {
                Err(Failure::input(
                    format!("cannot write the format `.{}`", found.display()),
                    "end the name in .vtu, or in .vtk for the legacy format; `solve`, `policy` and `simulate` also write .csv",
                ))
            }
            _ => Ok(path),
        }
    }

    /// Like [`Output::vtk_path`], for a command that can also write a table.
    pub fn vtk_or_table_path(
        &self,
        common: &Common,
        file: &ProblemFile,
        ending: &str,
    ) -> Result<Option<PathBuf>, Failure> {
        if self.out.as_deref().is_some_and(is_table) {
            self.path(common, file, ending)
        } else {
            self.vtk_path(common, file, ending)
        }
    }

    /// Prints the answer in the form that was asked for, and out of the way of a file on standard output.
    pub fn answer(&self, common: &Common, json: &serde_json::Value, text: &str) -> Result<(), Failure> {
        match &self.out {
            Some(path) if is_stdout(path) => {
                let _ = io::Write::write_all(&mut io::stderr(), format!("{}\n", text.trim_end()).as_bytes());
                Ok(())
            }
            _ if common.json => super::print(&format!("{json:#}")),
            _ => super::print(text),
        }
    }
}
