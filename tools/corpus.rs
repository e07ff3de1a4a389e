//! Checks files that other programs wrote, in the folder that `VKREX_CORPUS` names. It holds
//! `corpus`, with its `expected.tsv`, and `cases`.

use std::f64::consts::PI;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

fn file(name: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("VKREX_CORPUS").expect("VKREX_CORPUS is not set")).join(name)
}

fn vkrex(command: &str, file: &Path, flags: &[&str]) -> Vec<u8> {
    let output = Command::new(env!("CARGO_BIN_EXE_vkrex"))
        .arg(command)
        .arg(file)
        .args(flags)
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

fn report(file: &Path, flags: &[&str]) -> Value {
    serde_json::from_slice(&vkrex("stats", file, &[&["--json"], flags].concat())).unwrap()
}

/// Area, triangles and open edges.
fn measure(file: &Path, flags: &[&str]) -> [f64; 3] {
    let report = report(file, flags);
    ["area", "triangles", "open_edges"].map(|key| report[key].as_f64().unwrap())
}

#[test]
fn the_teapot_has_its_area_in_fewer_triangles_than_glu() {
    for name in ["corpus/bpt/teapot.bpt", "corpus/bpt/newell_teapot.txt"] {
        let [area, triangles, _] = measure(&file(name), &["--tolerance", "0.001"]);
        assert!(
            (area / 52.8833 - 1.0).abs() < 1e-3 && triangles < 146_662.0,
            "{name}: {area}, {triangles}"
        );
    }
}

#[test]
fn the_cases_have_their_closed_forms() {
    for (name, expected) in [("cases/sphere.rib", 16.0 * PI), ("cases/torus.rib", 4.0 * PI * PI)] {
        let [area, _, open_edges] = measure(&file(name), &["--tolerance", "1e-4"]);
        assert!(
            (area / expected - 1.0).abs() < 2e-4 && open_edges == 0.0,
            "{name}: {area}, {open_edges}"
        );
    }
    for tolerance in [1e-2, 1e-3, 1e-5] {
        let [area, ..] =
            measure(&file("cases/plate.rib"), &["--tolerance", &tolerance.to_string()]);
        assert!((area - (16.0 - 1.28 * PI)).abs() < 3.2 * PI * tolerance);
    }
}

#[test]
fn every_file_keeps_its_area_through_rib_and_sessions() {
    let listed = |kind: &str| {
        std::fs::read_dir(file("corpus").join(kind)).unwrap().map(|entry| entry.unwrap().path())
    };
    let folder = tempfile::tempdir().unwrap();
    for original in
        ["bpt", "rib", "step", "iges"].into_iter().flat_map(listed).chain([file("cases/plate.rib")])
    {
        let [area, ..] = measure(&original, &[]);
        for copy in ["a.rib", "a.ses"].map(|name| folder.path().join(name)) {
            vkrex(
                "export",
                &original,
                &[
                    "-o",
                    copy.to_str().unwrap(),
                    "--code",
                    file("cases/segments.rcf").to_str().unwrap(),
                ],
            );
            assert!((measure(&copy, &[])[0] / area - 1.0).abs() < 1e-3, "{original:?} as {copy:?}");
        }
    }
}

/// The rows of `expected.tsv`, which hold what Open CASCADE finds.
fn expectations() -> Vec<Vec<String>> {
    let table = std::fs::read_to_string(file("corpus/expected.tsv")).unwrap();
    table.lines().skip(1).map(|row| row.split('\t').map(Into::into).collect()).collect()
}

#[test]
fn step_and_iges_files_agree_with_open_cascade() {
    let mut faults = Vec::new();
    for row in expectations() {
        let [name, _, solids, area, tolerance, _, open_edges, min, max] = &row[..] else {
            panic!("{row:?}")
        };
        let report = report(&file("corpus").join(name), &["--tolerance", tolerance]);
        let bounds: Vec<f64> =
            min.split(',').chain(max.split(',')).map(|c| c.parse().unwrap()).collect();
        let diagonal = (0..3).map(|i| (bounds[i + 3] - bounds[i]).powi(2)).sum::<f64>().sqrt();
        let near = |i: usize| {
            (report["bounds"][i / 3][i % 3].as_f64().unwrap() - bounds[i]).abs() <= 5e-3 * diagonal
        };
        let closed = solids != "0" && open_edges == "0" || name == "iges/occt_as1.igs";
        let checks = [
            ("skipped", report["skipped"].as_array().unwrap().is_empty()),
            (
                "area",
                (report["area"].as_f64().unwrap() / area.parse::<f64>().unwrap() - 1.0).abs()
                    <= 5e-3,
            ),
            ("bounds", (0..6).all(near)),
            ("open_edges", !closed || report["open_edges"] == 0),
        ];
        faults.extend(
            checks
                .iter()
                .filter(|(_, holds)| !holds)
                .map(|(key, _)| format!("{name}: {key} {}", report[key])),
        );
    }
    assert!(faults.is_empty(), "{faults:#?}");
}
