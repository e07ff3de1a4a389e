//! Runs vkrex and Mesa GLU on the same work, and prints a Markdown table: `cargo bench`.

#[path = "../glu.rs"]
mod glu;

use std::error::Error;
use std::fmt::Write;
use std::path::Path;
use std::process::Command;

use serde_json::Value;
use vkrex::nurbs::{Curve, Face, Keep, KnotVector, Surface, Trim};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const SIDE: usize = 100;
const ROUNDS: usize = 5;

/// From -1 to 1.
fn noise(x: usize, y: usize, salt: f64) -> f64 {
    ((x as f64 * 12.9898 + y as f64 * 78.233 + salt).sin() * 43_758.545).fract()
}

/// One patch of a rough terrain, in which neighbours share their sides and no two are alike.
fn patch(index: usize) -> Result<Surface> {
    let point = |x, y| {
        [x as f64 + 0.2 * noise(x, y, 1.0), y as f64 + 0.2 * noise(x, y, 2.0), noise(x, y, 3.0)]
    };
    let points: Vec<_> =
        (0..16).map(|i| point(index % SIDE * 3 + i % 4, index / SIDE * 3 + i / 4)).collect();
    Ok(Surface::polynomial(KnotVector::bezier(4, 1)?, KnotVector::bezier(4, 1)?, &points)?)
}

/// The border, and a round hole of the patch's own size and place.
fn trim(index: usize) -> Result<Trim> {
    let (centre, radius) = (
        [4.0, 5.0].map(|salt| 0.5 + 0.1 * noise(index, 0, salt)),
        0.22 + 0.08 * noise(index, 0, 6.0),
    );
    let square = [1.0, 1.0, 0.0, -1.0, -1.0, -1.0, 0.0, 1.0];
    let point = |i: usize| {
        [centre[0] + radius * square[i % 8], centre[1] + radius * square[(i + 2) % 8], 0.0, 1.0]
            .map(|c| c * [1.0, 0.5_f64.sqrt()][i % 2])
    };
    let hole = Curve::new(KnotVector::bezier(3, 4)?, &(0..9).map(point).collect::<Vec<_>>())?;
    let border =
        Curve::polyline(&[[0., 0., 0.], [1., 0., 0.], [1., 1., 0.], [0., 1., 0.], [0., 0., 0.]])?;
    Ok(Trim::new(vec![vec![border], vec![hole]], Keep::Inside))
}

fn rib(faces: &[Face]) -> Result<String> {
    let list = |numbers: Vec<f64>| numbers.iter().map(f64::to_string).collect::<Vec<_>>().join(" ");
    let mut text = String::new();
    for face in faces {
        if let Some(trim) = face.trim() {
            let curves = || trim.loops().iter().flatten();
            let [u, v, w] = [0, 1, 3].map(|c| {
                list(
                    curves()
                        .flat_map(|curve| curve.control_points())
                        .map(|point| point[c])
                        .collect(),
                )
            });
            let knots = list(curves().flat_map(|curve| curve.knots().knots()).copied().collect());
            writeln!(text, "TrimCurve [1 1] [2 3] [{knots}] [0 0] [4 4] [5 9] [{u}] [{v}] [{w}]")?;
        }
        let points = list(face.surface().control_points().as_flattened().to_vec());
        writeln!(
            text,
            "NuPatch 4 4 [0 0 0 0 1 1 1 1] 0 1 4 4 [0 0 0 0 1 1 1 1] 0 1 \"Pw\" [{points}]"
        )?;
    }
    Ok(text)
}

fn stats(file: &Path, steps: u16) -> Result<Value> {
    let steps = steps.to_string();
    let output = Command::new(env!("CARGO_BIN_EXE_vkrex"))
        .args([
            "stats",
            "--json",
            "--repeat",
            "9",
            "--sampling",
            "domain-distance",
            "--u-step",
            &steps,
            "--v-step",
            &steps,
        ])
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

fn compare(work: &str, faces: &[Face], steps: u16) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let file = folder.path().join("terrain.rib");
    std::fs::write(&file, rib(faces)?)?;
    // Taking turns spreads any change in the machine's load over both.
    let options = glu::Options { steps: [steps.into(); 2], outlines: false, keep: false };
    let round = |_| Ok((glu::tessellate(faces, &options), stats(&file, steps)?));
    let rounds = (0..ROUNDS).map(round).collect::<Result<Vec<_>>>()?;
    let ours = |parts: &[&str]| {
        let time =
            |report: &Value, part: &str| report["milliseconds"][part].as_f64().unwrap_or(f64::NAN);
        median(rounds.iter().map(|(_, report)| parts.iter().map(|part| time(report, part)).sum()))
    };
    let peer = median(rounds.iter().map(|((_, time, _), _)| time.as_secs_f64() * 1e3));
    let (warm, cold) = (ours(&["tessellate"]), ours(&["prepare", "schedule", "first_tessellate"]));
    let ((theirs, ..), report) = &rounds[0];
    let triangles = report["triangles"].as_f64().unwrap_or(f64::NAN);
    let (ratio, device) =
        (triangles / warm / (*theirs as f64 / peer), report["device"].as_str().unwrap_or_default());
    println!(
        "| {work}, {steps} x {steps} | {theirs} | {peer:.0} | {triangles} | {warm:.1} | {ratio:.1} | {:.0} | {cold:.0} | {device} |",
        ours(&["read"])
    );
    Ok(())
}

fn main() -> Result<()> {
    let whole =
        (0..SIDE * SIDE).map(|index| Ok(patch(index)?.into())).collect::<Result<Vec<Face>>>()?;
    let trimmed = (0..)
        .zip(&whole)
        .map(|(index, face)| Ok(face.clone().with_trim(trim(index)?)?))
        .collect::<Result<Vec<Face>>>()?;
    println!(
        "| work | GLU triangles | GLU ms | vkrex triangles | vkrex ms | ratio of triangles a second | read ms | cold ms | device |"
    );
    println!("|{}", " --- |".repeat(9));
    compare("bicubic patches", &whole, 16)?;
    compare("bicubic patches", &whole, 4)?;
    compare("trimmed patches", &trimmed, 16)
}
