//! Runs vkrex and its peers on the same work, and prints a Markdown table: `cargo bench`.

mod glu;

use std::error::Error;
use std::fmt::Write;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const SIDE: usize = 100;
const ROUNDS: usize = 5;

/// A rough terrain in which neighbours share their sides and no two patches are alike.
fn terrain() -> Vec<[[f32; 3]; 16]> {
    let noise = |x: usize, y: usize, salt: f64| {
        ((x as f64 * 12.9898 + y as f64 * 78.233 + salt).sin() * 43_758.545).fract()
    };
    let point = |x, y| {
        [x as f64 + 0.2 * noise(x, y, 1.0), y as f64 + 0.2 * noise(x, y, 2.0), noise(x, y, 3.0)]
            .map(|c| c as f32)
    };
    (0..SIDE * SIDE)
        .map(|p| std::array::from_fn(|i| point(p % SIDE * 3 + i % 4, p / SIDE * 3 + i / 4)))
        .collect()
}

fn bpt(patches: &[[[f32; 3]; 16]]) -> Result<String> {
    let mut text = format!("{}\n", patches.len());
    for patch in patches {
        text += "3 3\n";
        patch.iter().try_for_each(|[x, y, z]| writeln!(text, "{x} {y} {z}"))?;
    }
    Ok(text)
}

fn stats(file: &Path, steps: u32) -> Result<Value> {
    let steps = steps.to_string();
    let output = Command::new(env!("CARGO_BIN_EXE_vkrex"))
        .args(["stats", "--json", "--repeat", "9", "--sampling", "domain-distance"])
        .args(["--u-step", &steps, "--v-step", &steps])
        .arg(file)
        .output()?;
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).into());
    }
    Ok(serde_json::from_slice(&output.stdout)?)
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn main() -> Result<()> {
    let (patches, folder) = (terrain(), tempfile::tempdir()?);
    let file = folder.path().join("terrain.bpt");
    std::fs::write(&file, bpt(&patches)?)?;
    println!("| work | triangles | GLU ms | vkrex ms | ratio | cold ms | cold ratio | device |");
    println!("| --- | --- | --- | --- | --- | --- | --- | --- |");
    for steps in [16, 4] {
        // Taking turns spreads any change in the machine's load over both.
        let round = |_| Ok((glu::tessellate(&patches, steps), stats(&file, steps)?));
        let rounds = (0..ROUNDS).map(round).collect::<Result<Vec<_>>>()?;
        let ((triangles, _), report) = &rounds[0];
        if report["triangles"] != *triangles {
            return Err(format!(
                "GLU made {triangles} triangles, and vkrex {}",
                report["triangles"]
            )
            .into());
        }
        let ours = |parts: &[&str]| {
            let time = |report: &Value, part: &str| {
                report["milliseconds"][part].as_f64().unwrap_or(f64::NAN)
            };
            median(
                rounds.iter().map(|(_, report)| parts.iter().map(|part| time(report, part)).sum()),
            )
        };
        let peer = median(rounds.iter().map(|((_, time), _)| *time));
        let (warm, cold) =
            (ours(&["tessellate"]), ours(&["prepare", "schedule", "first_tessellate"]));
        println!(
            "| {} bicubic patches, {steps} x {steps} steps | {triangles} | {peer:.1} | {warm:.2} | {:.1} | {cold:.1} | {:.1} | {} |",
            patches.len(),
            peer / warm,
            peer / cold,
            report["device"].as_str().unwrap_or_default()
        );
    }
    Ok(())
}
