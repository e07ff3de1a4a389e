//! Frames: orbiting against GLU on OpenGL, dragging a control point, and the window's first.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use anyhow::Result;

use crate::desktop::{Desktop, Process, wait_for};
use crate::{ROUNDS, Ratio, heading, json, median, output, sum, vkrex};

/// The milliseconds of a whole frame, and of its host's share.
fn frame(folder: &Path, flags: &str) -> Result<[f64; 2]> {
    let report = json(&mut vkrex(folder, &format!("bench --json {flags}")))?;
    Ok(["/0/milliseconds", "/0/host_milliseconds"].map(|pointer| sum(&report, &[pointer])))
}

fn orbit(folder: &Path, desktop: &Desktop) -> Result<Ratio> {
    output(&mut vkrex(folder, "export example:vases -o scene.c"))?;
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/tools/bench/orbit.c");
    output(
        Command::new("cc")
            .current_dir(folder)
            .args([source, "-I.", "-O1", "-o", "orbit", "-lglut", "-lGLU", "-lGL", "-lm"]),
    )?;
    let peer = || json(Command::new(folder.join("orbit")).env("DISPLAY", &desktop.display));
    let round =
        |_| Ok([sum(&peer()?, &[""]), frame(folder, "example:vases --work orbit --repeat 5")?[0]]);
    let rounds = (0..ROUNDS).map(round).collect::<Result<Vec<_>>>()?;
    let [theirs, ours] = [0, 1].map(|side| median(rounds.iter().map(|both| both[side])));
    heading(&["work", "GLU on OpenGL, ms", "vkrex ms", "ratio"]);
    println!("| a frame of 1,000 vases | {theirs:.0} | {ours:.0} | {:.1} |", theirs / ours);
    Ok(Ratio { work: "orbiting 1,000 vases", found: theirs / ours, aim: 3.0 })
}

fn growth(folder: &Path) -> Result<()> {
    heading(&["work", "small scene, ms", "large scene, ms", "ratio"]);
    let works = [
        (
            "dragging a point, among 96 and 100,000 patches",
            ["vases:6", "vases:6250"],
            "drag --repeat 51",
            0,
        ),
        (
            "the same, in one surface of 100 and 100,000",
            ["terrain:100", "terrain:100000"],
            "drag --repeat 9",
            0,
        ),
        (
            "the host's share of a frame, with 100 and 100,000 objects",
            ["forest:100", "forest:100000"],
            "orbit --repeat 9",
            1,
        ),
    ];
    for (work, scenes, flags, part) in works {
        let time = |scene: &str| {
            anyhow::Ok(frame(folder, &format!("example:{scene} --work {flags}"))?[part])
        };
        let rounds =
            (0..3).map(|_| Ok([time(scenes[0])?, time(scenes[1])?])).collect::<Result<Vec<_>>>()?;
        let [small, large] = [0, 1].map(|size| median(rounds.iter().map(|both| both[size])));
        println!("| {work} | {small:.2} | {large:.2} | {:.1} |", large / small);
    }
    Ok(())
}

/// From starting the program until its status bar counts the first example's triangles.
fn first_frame(folder: &Path, desktop: &Desktop, caches: &Path) -> Result<f64> {
    let (report, mut command) = (tempfile::tempdir()?, vkrex(folder, ""));
    let path = report.path().join("landmarks");
    command
        .env("DISPLAY", &desktop.display)
        .env("VKREX_LANDMARKS", &path)
        .env("VKREX_HOME", caches)
        .env("XDG_CACHE_HOME", caches);
    let (start, _program) = (Instant::now(), Process(command.spawn()?));
    wait_for("the first frame", || {
        std::fs::read_to_string(&path)
            .ok()
            .filter(|text| text.contains("\"triangles ") && !text.contains("\"triangles 0\""))
    });
    Ok(start.elapsed().as_secs_f64() * 1e3)
}

pub fn run(folder: &Path) -> Result<Vec<Ratio>> {
    let (desktop, caches) = (Desktop::new([1280, 720]), tempfile::tempdir()?);
    let ratio = orbit(folder, &desktop)?;
    growth(folder)?;
    let starts = (0..=ROUNDS)
        .map(|_| first_frame(folder, &desktop, caches.path()))
        .collect::<Result<Vec<_>>>()?;
    println!(
        "\nFrom start to first frame: {:.0} ms with no caches, and then {:.0} ms.",
        starts[0],
        median(starts[1..].iter().copied())
    );
    Ok(vec![ratio])
}
