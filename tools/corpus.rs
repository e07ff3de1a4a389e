//! Checks files that other programs wrote, in the folder that `VKREX_CORPUS` names. It holds
//! `corpus/bpt`, `corpus/rib` and `cases`.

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

/// Area, triangles and open edges.
fn measure(file: &Path, flags: &[&str]) -> [f64; 3] {
    let report: Value =
        serde_json::from_slice(&vkrex("stats", file, &[&["--json"], flags].concat())).unwrap();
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
    let names = [
        "bpt/teapot.bpt",
        "bpt/newell_teacup.txt",
        "rib/bike.rib",
        "rib/spatch_vase.rib",
        "rib/aqsis_quadrics_motion.rib",
        "../cases/plate.rib",
    ];
    let folder = tempfile::tempdir().unwrap();
    for original in names.map(|name| file("corpus").join(name)) {
        let [area, ..] = measure(&original, &[]);
        for copy in ["a.rib", "a.ses", "a.sesb"].map(|name| folder.path().join(name)) {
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
            assert!((measure(&copy, &[])[0] / area - 1.0).abs() < 1e-4, "{original:?} as {copy:?}");
        }
    }
}
