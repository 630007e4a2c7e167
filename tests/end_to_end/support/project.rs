//! A scratch folder in which the binary runs, and what comes out of it.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

use super::{Table, checkout, copy_folder};

/// It is deleted when dropped, so keep it for as long as its outputs are read.
pub struct Project {
    folder: TempDir,
    /// The pipeline that `run` and `check` use, relative to the folder.
    pub pipeline: String,
}

impl Project {
    /// An empty folder, whose pipeline is to be written as `pipeline.yaml`.
    pub fn empty() -> Self {
        Self { folder: tempfile::tempdir().unwrap(), pipeline: "pipeline.yaml".into() }
    }

    /// A copy of `tests/cases/NAME`.
    pub fn case(name: &str) -> Self {
        let project = Self::empty();
        copy_folder(&checkout("tests/cases").join(name), project.root());
        project
    }

    /// Only `mortality.csv`, in which nobody dies from 40 to 58, and `curve.csv`, which is flat at 2%.
    pub fn with_no_deaths_on_a_flat_curve() -> Self {
        let project = Self::empty();
        let deaths: String = (40..60).map(|age| format!("{age},{}\n", u8::from(age == 59))).collect();
        project.write("mortality.csv", format!("age,qx\n{deaths}"));
        project.write("curve.csv", "maturity,rate\n1,0.02\n30,0.02\n");
        project
    }

    /// A copy of the shipped pipelines, settings and data, set to run `pipelines/NAME.yaml`.
    pub fn shipped(name: &str) -> Self {
        let project = Self { pipeline: format!("pipelines/{name}.yaml"), ..Self::empty() };
        for folder in ["pipelines", "config", "data"] {
            copy_folder(&checkout(folder), &project.path(folder));
        }
        project
    }

    pub fn root(&self) -> &Path {
        self.folder.path()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
        self
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|cause| panic!("cannot read {name}: {cause}"))
    }

    /// Replaces the first `from` in a file, which must hold one.
    #[track_caller]
    pub fn edit(&self, name: &str, from: &str, to: &str) -> &Self {
        let text = self.read(name);
        assert!(text.contains(from), "{name} does not hold {from:?}");
        self.write(name, text.replacen(from, to, 1))
    }

    pub fn csv(&self, name: &str) -> Table {
        Table::from_csv(&self.path(name))
    }

    /// The binary, ready to start in this folder. Finish it with [`Finished::of`].
    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_almanach"));
        command.current_dir(self.root()).args(arguments);
        command
    }

    /// `run PIPELINE --out OUT`, with a `--set` for each setting.
    pub fn run_command(&self, out: &str, settings: &[&str]) -> Command {
        let mut command = self.command(&["run", &self.pipeline, "--out", out]);
        command.args(settings.iter().flat_map(|setting| ["--set", setting]));
        command
    }

    pub fn almanach(&self, arguments: &[&str]) -> Finished {
        Finished::of(&mut self.command(arguments))
    }

    pub fn check(&self, settings: &[&str]) -> Finished {
        let mut command = self.command(&["check", &self.pipeline]);
        Finished::of(command.args(settings.iter().flat_map(|setting| ["--set", setting])))
    }

    pub fn try_run(&self, out: &str, settings: &[&str]) -> Finished {
        Finished::of(&mut self.run_command(out, settings))
    }

    /// A run that must succeed.
    #[track_caller]
    pub fn run(&self, out: &str, settings: &[&str]) -> Output {
        self.try_run(out, settings).succeeds();
        self.output(out)
    }

    pub fn output(&self, out: &str) -> Output {
        Output { folder: self.path(out) }
    }
}

/// A command that has ended.
pub struct Finished {
    command: String,
    /// `None` if a signal ended it.
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Finished {
    pub fn of(command: &mut Command) -> Self {
        let ended = command.output().unwrap();
        let [stdout, stderr] = [&ended.stdout, &ended.stderr].map(|bytes| String::from_utf8_lossy(bytes).into_owned());
        Self { command: format!("{command:?}"), code: ended.status.code(), stdout, stderr }
    }

    #[track_caller]
    pub fn succeeds(&self) -> &Self {
        self.fails(0, &[])
    }

    /// It ended with this exit code, and standard error holds each of the words.
    #[track_caller]
    pub fn fails(&self, code: i32, words: &[&str]) -> &Self {
        assert_eq!(self.code, Some(code), "exit code of {self}");
        self.logs(words)
    }

    /// Standard error holds each of the words.
    #[track_caller]
    pub fn logs(&self, words: &[&str]) -> &Self {
        for word in words {
            assert!(self.stderr.contains(word), "no {word:?} in the log of {self}");
        }
        self
    }

    /// Standard output holds each of the words.
    #[track_caller]
    pub fn prints(&self, words: &[&str]) -> &Self {
        for word in words {
            assert!(self.stdout.contains(word), "no {word:?} in the output of {self}");
        }
        self
    }
}

impl std::fmt::Display for Finished {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "{}\n-- stdout\n{}-- stderr\n{}", self.command, self.stdout, self.stderr)
    }
}

/// An output folder.
pub struct Output {
    pub folder: PathBuf,
}

impl Output {
    pub fn table(&self, name: &str) -> Table {
        Table::from_parquet(&self.folder.join(name))
    }

    /// A figure of a table that has one row.
    #[track_caller]
    pub fn figure(&self, table: &str, column: &str) -> f64 {
        self.table(table).only().number(column)
    }

    pub fn manifest(&self) -> Value {
        serde_json::from_slice(&fs::read(self.folder.join("manifest.json")).unwrap()).unwrap()
    }
}
