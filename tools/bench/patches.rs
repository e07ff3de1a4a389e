//! Bicubic patches by domain distance, against Mesa GLU.

use std::path::Path;

use anyhow::{Context, Result};
use serde_json::{Value, from_value};
use vkrex::nurbs::{Curve, Face, Keep, KnotVector, Surface, Trim};

use crate::{ROUNDS, Ratio, glu, heading, json, median, output, sum, vkrex};

fn knots(record: &Value) -> Result<KnotVector> {
    Ok(KnotVector::new(from_value(record["order"].clone())?, from_value(record["knots"].clone())?)?)
}

fn points(record: &Value) -> Result<Vec<[f64; 4]>> {
    Ok(from_value(record["points"].clone())?)
}

fn list<T>(value: &Value, item: impl Fn(&Value) -> Result<T>) -> Result<Vec<T>> {
    value.as_array().context("expected a list")?.iter().map(item).collect()
}

/// The very faces that vkrex gets, by way of a session.
fn faces(folder: &Path, example: &str) -> Result<Vec<Face>> {
    output(&mut vkrex(folder, &format!("export example:{example} -o faces.ses")))?;
    let session: Value = serde_json::from_slice(&std::fs::read(folder.join("faces.ses"))?)?;
    list(&session["recipes"][0]["imported"]["faces"], |face| {
        let (net, curve) = (&face["surface"], |curve: &Value| {
            Ok(Curve::new(knots(&curve["t"])?, &points(curve)?)?)
        });
        let whole = Face::from(Surface::new(knots(&net["u"])?, knots(&net["v"])?, &points(net)?)?);
        if face["trim"].is_null() {
            return Ok(whole);
        }
        Ok(whole.with_trim(Trim::new(
            list(&face["trim"]["loops"], |curves| list(curves, curve))?,
            Keep::Inside,
        ))?)
    })
}

fn compare(
    folder: &Path,
    (work, example, steps, aim): (&'static str, &str, u16, f64),
) -> Result<Ratio> {
    let (faces, options) = (
        faces(folder, example)?,
        glu::Options { steps: [steps.into(); 2], outlines: false, keep: false },
    );
    let flags = format!("example:{example} --json --u-step {steps} --v-step {steps}");
    let round = |_| {
        Ok((
            glu::tessellate(&faces, &options),
            json(&mut vkrex(folder, &format!("stats {flags} --repeat 15")))?,
        ))
    };
    let rounds = (0..ROUNDS).map(round).collect::<Result<Vec<_>>>()?;
    let ours = |pointers: &[&str]| median(rounds.iter().map(|(_, report)| sum(report, pointers)));
    let (theirs, peer) =
        (rounds[0].0.0, median(rounds.iter().map(|((_, time, _), _)| time.as_secs_f64() * 1e3)));
    let (triangles, warm) = (ours(&["/triangles"]), ours(&["/milliseconds/tessellate"]));
    let cold = ours(&[
        "/milliseconds/read",
        "/milliseconds/prepare",
        "/milliseconds/schedule",
        "/milliseconds/first_tessellate",
    ]);
    let kernel = rounds[0].1["kernel"].as_str().unwrap_or_default();
    let share = 100.0
        * sum(
            &json(&mut vkrex(folder, &format!("bench {flags} --kernel {kernel} --repeat 31")))?,
            &["/0/ceiling_share"],
        );
    let found = triangles / warm / (theirs as f64 / peer);
    println!(
        "| {work} | {theirs} | {peer:.0} | {triangles} | {warm:.1} | {found:.1} | {:.1} | {cold:.0} | {share:.0}% |",
        peer / warm
    );
    Ok(Ratio { work, found, aim })
}

pub fn run(folder: &Path) -> Result<Vec<Ratio>> {
    heading(&[
        "work",
        "GLU triangles",
        "GLU ms",
        "vkrex triangles",
        "vkrex ms",
        "ratio of triangles a second",
        "ratio of times",
        "cold ms",
        "share of the ceiling",
    ]);
    let works = [
        ("bicubic, 16 × 16", "tiles", 16, 20.0),
        ("bicubic, 4 × 4", "tiles", 4, 12.0),
        ("trimmed, 16 × 16", "holes", 16, 10.0),
    ];
    works.into_iter().map(|work| compare(folder, work)).collect()
}
