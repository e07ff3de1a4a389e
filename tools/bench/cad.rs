//! The corpus's STEP and IGES files, against Open CASCADE.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::{Ratio, heading, json, median, sum, vkrex};

/// The peer takes half a minute for each.
const ROUNDS: usize = 3;

/// Each file with its tolerance.
fn files() -> Result<Vec<(PathBuf, f64)>> {
    let corpus =
        std::path::absolute(std::env::var_os("VKREX_CORPUS").context("VKREX_CORPUS is not set")?)?
            .join("corpus");
    let entry = |row: &str| {
        let fields: Vec<&str> = row.split('\t').collect();
        Ok((corpus.join(fields[0]), fields.get(4).context("a row is short")?.parse()?))
    };
    std::fs::read_to_string(corpus.join("expected.tsv"))?.lines().skip(1).map(entry).collect()
}

/// For each file, the peer's and then our milliseconds to a mesh, to another, and triangles.
fn round(folder: &Path, files: &[(PathBuf, f64)]) -> Result<Vec<[[f64; 3]; 2]>> {
    let mut python = Command::new("python3");
    python.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tools/bench/occ.py"));
    files.iter().for_each(|(file, tolerance)| _ = python.arg(file).arg(tolerance.to_string()));
    let peer = json(&mut python)?;
    let both = |(index, (file, tolerance)): (usize, &(PathBuf, f64))| {
        let stats = |tolerance: f64| {
            json(vkrex(folder, &format!("stats --json --tolerance {tolerance}")).arg(file))
        };
        let (first, again, peer) = (stats(*tolerance)?, stats(tolerance / 2.0)?, &peer[index]);
        let mesh = ["/milliseconds/schedule", "/milliseconds/first_tessellate"];
        let cold =
            sum(&first, &["/milliseconds/read", "/milliseconds/prepare"]) + sum(&first, &mesh);
        Ok([
            [&["/read", "/mesh"][..], &["/again"], &["/triangles"]].map(|parts| sum(peer, parts)),
            [cold, sum(&again, &mesh), sum(&first, &["/triangles"])],
        ])
    };
    files.iter().enumerate().map(both).collect()
}

pub fn run(folder: &Path) -> Result<Vec<Ratio>> {
    let files = files()?;
    let rounds = (0..ROUNDS).map(|_| round(folder, &files)).collect::<Result<Vec<_>>>()?;
    heading(&[
        &format!("sum over {} files", files.len()),
        "Open CASCADE",
        "vkrex",
        "theirs over ours",
    ]);
    let row = |(part, (work, aim)): (usize, (&'static str, f64))| {
        let [theirs, ours] = [0, 1].map(|side| {
            median(rounds.iter().map(|all| all.iter().map(|file| file[side][part]).sum()))
        });
        println!("| {work} | {theirs:.0} | {ours:.0} | {:.2} |", theirs / ours);
        Ratio { work, found: theirs / ours, aim }
    };
    let ratios = [("CAD file to mesh", 5.0), ("CAD meshed again", 30.0), ("CAD triangles", 0.5)]
        .into_iter()
        .enumerate()
        .map(row)
        .collect();
    let mut shares: Vec<_> = rounds[0]
        .iter()
        .zip(&files)
        .map(|([theirs, ours], (file, _))| (ours[2] / theirs[2], file))
        .collect();
    shares.sort_by(|a, b| b.0.total_cmp(&a.0));
    let fewer = shares.iter().filter(|(share, _)| *share < 1.0).count();
    println!(
        "\nOur triangles over theirs: {:.2} at the median, and below 1 in {fewer} files. Above 2:",
        shares[shares.len() / 2].0
    );
    shares.iter().filter(|(share, _)| *share > 2.0).for_each(|(share, file)| {
        println!("- {}: {share:.1}", file.file_name().unwrap_or_default().display())
    });
    Ok(ratios)
}
