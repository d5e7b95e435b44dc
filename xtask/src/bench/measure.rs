//! Runs programs in turn, and takes medians.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use anyhow::{Result, ensure};
use serde_json::Value;

const GNU_TIME: &str = "/usr/bin/time";

#[derive(Clone, Copy, Default)]
pub struct Sample {
    /// Of the whole process.
    pub seconds: f64,
    /// What the program said of itself, on its last line of JSON.
    pub read: f64,
    pub write: f64,
    /// Peak resident bytes.
    pub memory: Option<f64>,
}

/// `command` under GNU time, where there is one.
pub fn with_memory(command: Command) -> Command {
    if !cfg!(target_os = "linux") || !Path::new(GNU_TIME).exists() {
        return command;
    }
    let mut timed = Command::new(GNU_TIME);
    timed.args(["-f", "peak %M"]).arg(command.get_program()).args(command.get_args());
    if let Some(folder) = command.get_current_dir() {
        timed.current_dir(folder);
    }
    timed.envs(command.get_envs().filter_map(|(name, value)| Some((name, value?))));
    timed
}

/// Exit status 1, which reports findings, is no failure.
pub fn once(command: &mut Command) -> Result<Sample> {
    let start = Instant::now();
    let output = command.output()?;
    let seconds = start.elapsed().as_secs_f64();
    let [out, errors] = [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
    let has_findings = output.status.code() == Some(1) && !out.is_empty();
    ensure!(output.status.success() || has_findings, "{command:?} failed:\n{errors}");
    let said: Value = out.lines().next_back().and_then(|it| it.parse().ok()).unwrap_or_default();
    let kilobytes =
        errors.lines().next_back().and_then(|line| line.strip_prefix("peak ")?.parse::<f64>().ok());
    let [read, write] = ["read", "write"].map(|key| said[key].as_f64().unwrap_or_default());
    Ok(Sample { seconds, read, write, memory: kilobytes.map(|kilobytes| kilobytes * 1024.0) })
}

pub fn medians<const N: usize>(
    mut commands: [Option<Command>; N],
    runs: usize,
) -> Result<[Option<Sample>; N]> {
    let mut samples: [Vec<Sample>; N] = std::array::from_fn(|_| Vec::new());
    for _ in 0..runs.max(1) {
        for (command, samples) in commands.iter_mut().zip(&mut samples) {
            samples.extend(command.as_mut().map(once).transpose()?);
        }
    }
    Ok(samples.map(|samples| median_of(&samples)))
}

/// The median of each figure by itself.
pub fn median_of(samples: &[Sample]) -> Option<Sample> {
    let median = |figure: fn(&Sample) -> Option<f64>| {
        let mut figures: Vec<f64> = samples.iter().filter_map(figure).collect();
        figures.sort_by(f64::total_cmp);
        figures.get(figures.len() / 2).copied()
    };
    Some(Sample {
        seconds: median(|s| Some(s.seconds))?,
        read: median(|s| Some(s.read))?,
        write: median(|s| Some(s.write))?,
        memory: median(|s| s.memory),
    })
}
