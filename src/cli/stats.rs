//! `vkrex stats`.

use std::fmt::Write;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use serde_json::{Value, json};

use super::arguments::StatsArguments;
use crate::export::Engine;
use crate::gpu::Device;
use crate::nurbs::Method;
use crate::render::{instances_of, sampling_view_of};
use crate::tessellate::{self, Room, STAGES, Statistics, Tessellator};

/// The result, and the milliseconds it took.
fn timed<T, E>(work: impl FnOnce() -> Result<T, E>) -> Result<(T, f64), E> {
    let start = Instant::now();
    Ok((work()?, milliseconds(start.elapsed())))
}

fn milliseconds(time: Duration) -> f64 {
    time.as_micros() as f64 / 1e3
}

pub fn run(arguments: &StatsArguments, engine: &Engine) -> Result<()> {
    let input = &arguments.input;
    let (import, read) = timed(|| input.load())?;
    let scene = &import.scene;
    let sampling = input.properties.for_mesh(scene);
    let (device, start) = timed(|| Device::headless(engine.device.as_deref()))?;
    let (mut tessellator, pipelines) =
        timed(|| Tessellator::new(&device, engine.kernel, Room::default()))?;
    let ((), prepare) =
        timed(|| tessellator.place(&instances_of(scene))).with_context(|| input.name())?;
    let patches = tessellator.patch_count();
    let view = sampling_view_of(scene);
    let (schedule, plan) =
        timed(|| tessellator.schedule(&sampling, &view)).with_context(|| input.name())?;
    super::warn(&input.file, &schedule.warnings);

    let rehearse = |_| timed(|| tessellator.rehearse(&schedule));
    let mut runs = (0..arguments.repeat).map(rehearse).collect::<Result<Vec<_>, _>>()?;
    let first = runs[0].1;
    runs.sort_by(|a, b| a.1.total_cmp(&b.1));
    let middle = [&runs[(runs.len() - 1) / 2], &runs[runs.len() / 2]];
    let stages = STAGES.into_iter().zip(middle[0].0).map(|(name, time)| (name, milliseconds(time)));
    let mut mesh = Statistics::default();
    tessellator.stream(&schedule, |_, part| {
        mesh.add(&part);
        tessellate::Result::Ok(())
    })?;

    let skipped = import.skipped.iter().map(|skip| {
        let file = skip.place.path.to_string_lossy();
        json!({"what": skip.what, "why": skip.why, "count": skip.count, "file": file, "line": skip.place.line})
    });
    let (open_edges, bounds) = (mesh.open_edges(), mesh.bounds());
    let report = json!({
        "objects": scene.objects().len(),
        "faces": scene.objects().iter().map(|(_, object)| object.shape().faces().len()).sum::<usize>(),
        "patches": patches,
        "triangles": mesh.triangles,
        "lines": mesh.lines,
        "line_length": mesh.line_length,
        "area": mesh.area,
        "volume": (open_edges == 0 && mesh.triangles > 0).then_some(mesh.volume),
        "open_edges": open_edges,
        "bounds": (!bounds.is_empty()).then(|| [bounds.min.as_array(), bounds.max.as_array()]),
        "sampling": sampling.method.name(),
        "tolerance": (sampling.method != Method::DomainDistance).then_some(sampling.tolerance),
        "skipped": skipped.collect::<Vec<_>>(),
        "device": device.adapter.name,
        "kernel": tessellator.kernel().name(),
        "milliseconds": {
            "read": read,
            "device": start,
            "pipelines": pipelines,
            "prepare": prepare,
            "schedule": plan,
            "first_tessellate": first,
            "tessellate": (middle[0].1 + middle[1].1) / 2.0,
        },
        "passes": Value::from_iter(stages),
    });
    super::print(&if arguments.json { format!("{report:#}\n") } else { table(&report, "") })
}

fn table(report: &Value, unit: &str) -> String {
    let mut text = String::new();
    for (name, value) in report.as_object().into_iter().flatten() {
        let shown = match value {
            Value::Object(_) => {
                text += &table(value, " ms");
                continue;
            }
            Value::Null => continue,
            Value::Array(list) if name == "skipped" => list.len().to_string(),
            Value::String(word) => word.clone(),
            other => rounded(other),
        };
        let _ = writeln!(text, "{:17}{shown}{unit}", name.replace('_', " "));
    }
    text
}

/// To the seven digits that a mesh holds.
fn rounded(value: &Value) -> String {
    match value {
        Value::Array(list) => {
            format!("[{}]", list.iter().map(rounded).collect::<Vec<_>>().join(", "))
        }
        Value::Number(number) if number.is_f64() => {
            format!("{:?}", number.as_f64().unwrap_or_default() as f32)
        }
        other => other.to_string(),
    }
}
