//! The time and memory of reading and drawing a million patches, against a tenth as many.

use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};

use crate::{Ratio, heading, median, output, vkrex};

/// Seconds, and the most MiB that were resident, which on a software device include its memory.
fn render(folder: &Path, file: &str) -> Result<[f64; 2]> {
    let (start, mut child, mut peak) =
        (Instant::now(), vkrex(folder, &format!("render {file} -o dense.png")).spawn()?, 0.0);
    while child.try_wait()?.is_none() {
        let status =
            std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let kibibytes = status
            .split_whitespace()
            .skip_while(|word| *word != "VmHWM:")
            .nth(1)
            .and_then(|word| word.parse().ok());
        peak = kibibytes.map_or(peak, |count: f64| count / 1024.0);
        std::thread::sleep(Duration::from_millis(5));
    }
    ensure!(child.wait()?.success(), "{file} was not rendered");
    Ok([start.elapsed().as_secs_f64(), peak])
}

pub fn run(folder: &Path) -> Result<Vec<Ratio>> {
    heading(&["RIB file", "100,000 patches, s", "1,000,000, s", "ratio", "MiB at 1,000,000"]);
    for (work, example, patches_each) in [
        ("one surface", "terrain", 1),
        ("separate patches", "tiles", 1),
        ("objects of 16 patches", "vases", 16),
    ] {
        for (file, patches) in [("small", 100_000), ("large", 1_000_000)] {
            output(&mut vkrex(
                folder,
                &format!("export example:{example}:{} -o {file}.rib", patches / patches_each),
            ))?;
        }
        let rounds = (0..3)
            .map(|_| Ok([render(folder, "small.rib")?, render(folder, "large.rib")?]))
            .collect::<Result<Vec<_>>>()?;
        let [small, large] = [0, 1].map(|size| median(rounds.iter().map(|both| both[size][0])));
        let peak = rounds.iter().map(|both| both[1][1]).fold(0.0, f64::max);
        println!("| {work} | {small:.2} | {large:.2} | {:.1} | {peak:.0} |", large / small);
    }
    Ok(Vec::new())
}
