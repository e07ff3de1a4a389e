//! The instruments, through the command line.

use std::process::Command;

use serde_json::Value;

use crate::support::{Folder, difference};

/// A change to the sample kernel that moves its vertices off the surface.
pub const LIFTED: [&str; 2] = [
    "dress_and_store(index, patch_at(uv), uv);",
    "Vertex v = patch_at(uv); v.position.y += 0.05; dress_and_store(index, v, uv);",
];

/// Makes mine.spv as docs/kernels.md says, with one text replaced by another.
pub fn compile_kernel(folder: &Folder, [old, new]: [&str; 2]) {
    folder.run("kernel-sources .", 0);
    folder.write("changed.comp", folder.read("mine.comp").replacen(old, new, 1));
    let mut compiler = Command::new("glslangValidator");
    compiler.args("--target-env vulkan1.2 changed.comp -o mine.spv".split(' '));
    let output = compiler.current_dir(folder.path("")).output();
    let output = output.expect("glslangValidator is missing");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stdout));
}

fn with_ball() -> Folder {
    let folder = Folder::new();
    folder.write("ball.rib", "Translate 0 0 3 WorldBegin Sphere 1 -1 1 360 WorldEnd");
    folder
}

fn number(report: &Value, key: &str) -> f64 {
    report[key].as_f64().unwrap_or_else(|| panic!("no {key} in {report}"))
}

#[test]
fn a_loaded_kernel_is_measured_against_the_surface() {
    let folder = with_ball();
    let flags = "ball.rib --tolerance 0.002 --error --kernel mine.spv";
    compile_kernel(&folder, ["", ""]);
    let report = folder.stats(flags);
    assert!((5e-4..=2e-3).contains(&number(&report, "error")), "{report}");
    assert!(number(&report, "vertex_error") < 1e-5 && report["kernel"] == "mine.spv", "{report}");
    compile_kernel(&folder, LIFTED);
    assert!(number(&folder.stats(flags), "vertex_error") > 0.02);
    folder.write("mine.spv", &std::fs::read(folder.path("mine.spv")).unwrap()[..400]);
    assert!(
        folder
            .run(&format!("stats {flags}"), 1)
            .1
            .contains("mine.spv: cannot load this kernel: it is cut")
    );
}

#[test]
fn the_benchmark_sweeps_and_writes_each_layout() {
    let folder = with_ball();
    std::fs::copy(folder.path("ball.rib"), folder.path("=1+1,\"a\".rib")).unwrap();
    let methods = "--sampling object-parametric-error,object-path-length";
    folder.run(&format!("bench ball.rib {methods} --tolerance 0.2,0.05 --repeat 1 -o a.json"), 0);
    let rows = folder.json("a.json").as_array().unwrap().clone();
    assert_eq!(rows.len(), 12);
    for (row, first) in rows.iter().zip(rows[..4].iter().cycle()) {
        assert!(number(row, "error") < number(row, "tolerance"), "{row}");
        assert!(number(row, "milliseconds") > 0.0 && row["triangles"] == first["triangles"]);
    }
    let (csv, _) = folder.run("bench =1+1,\"a\".rib --kernel row --u-step 2 --repeat 1 --csv", 0);
    assert!(csv.lines().nth(1).unwrap().starts_with("\"'=1+1,\"\"a\"\".rib\",tessellate,row,"));
    let (table, _) = folder.run("bench example:vases:2 --work orbit,drag --repeat 1", 0);
    assert!(["orbit", "drag", "host ms", "device: "].iter().all(|word| table.contains(word)));
}

#[test]
fn each_view_is_another_picture_and_a_frozen_camera_keeps_its_mesh() {
    let folder = with_ball();
    let views = ["shaded", "shaded --wire-over", "patches", "density", "error", "normals", "zebra"];
    let pictures = views.map(|view| {
        folder.run(&format!("render ball.rib --size 320x200 -o a.png --view {view}"), 0);
        folder.picture("a.png")
    });
    for (index, picture) in pictures.iter().enumerate() {
        assert!(pictures[..index].iter().all(|other| difference(picture, other, 8) > 0.01));
    }
    let triangles = |flags: &str| {
        number(&folder.stats(&format!("ball.rib --sampling parametric-error {flags}")), "triangles")
    };
    assert_eq!(triangles("--freeze --orbit 40,10,8"), triangles(""));
    assert!(triangles("--orbit 40,10,8") < triangles("") / 4.0);
}

#[test]
fn the_heat_map_shows_no_excess_on_triangles_smaller_than_a_pixel() {
    let folder = Folder::new();
    let sampling = "--sampling object-parametric-error --tolerance 0.002";
    folder.run(&format!("render example:sweep {sampling} --view error --size 500x400 -o a.png"), 0);
    let picture = folder.picture("a.png");
    // The legend is below these rows.
    let lit: Vec<_> = picture.rows().take(300).flatten().filter(|at| at.0 != [0; 3]).collect();
    let over = lit.iter().filter(|at| at[0] > 150 && at[1] < 60).count();
    assert!(lit.len() > 10_000 && over < 5, "{over} of {}", lit.len());
}
