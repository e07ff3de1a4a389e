//! Gizmos, control points, trims, groups and the search.

use std::f64::consts::PI;

use serde_json::{Value, json};

use super::driver::Window;
use super::{blank, each};
use crate::support::Folder;

/// A figure of the scene's mesh.
fn measure(window: &mut Window, figure: &str) -> Value {
    window.session();
    window.folder.stats("home/backup.ses")[figure].clone()
}

#[track_caller]
fn assert_near(found: &Value, expected: f64, slack: f64) {
    assert!((found.as_f64().unwrap() - expected).abs() <= slack, "{found} is not {expected}");
}

#[test]
fn gizmos_drag_snap_and_take_typed_amounts() {
    let folder = Folder::new();
    let mut window = blank(&folder);
    window.click(&["new Box"]);
    window.send("key ctrl+1 F1 F9");
    window.drag("plane 2", [70.0, -130.0]);
    let placement = window.session()["objects"][0]["placement"].clone();
    assert_eq!(placement["position"], json!([1.0, 2.0, 0.0]));
    for (tool, handle, amount) in
        [("F1", "handle 0", "2.25"), ("F3", "handle 1", "250"), ("F2", "handle 2", "30")]
    {
        window.send(&format!("key {tool}"));
        window.click(&[handle]);
        window.answer(amount);
    }
    assert_eq!(
        window.session()["objects"][0]["placement"],
        json!({"position": [3.25, 2., 0.], "rotation": [0., 0., 30.], "scale": [1., 2.5, 1.]})
    );
    window.send("key ctrl+z ctrl+z ctrl+z");
    assert_eq!(window.session()["objects"][0]["placement"], placement);
    window.quit();
}

#[test]
fn a_dragged_control_point_keeps_a_solid_closed() {
    let folder = Folder::new();
    let mut window = blank(&folder);
    window.click(&["new Box"]);
    window.send("key ctrl+e F7 F9");
    let corner = window.highest("point ").to_owned();
    window.click(&[&corner]);
    window.drag("handle 1", [0.0, -65.0]);
    // A corner of the top rises by 1, which adds a quarter of the area below it.
    assert_near(&measure(&mut window, "volume"), 9.0, 2e-3);
    window.click(&["Add knot u", "Raise v", "Split v"]);
    assert_near(&measure(&mut window, "volume"), 9.0, 2e-3);
    assert_eq!(measure(&mut window, "faces"), 7);
    window.send("key ctrl+z ctrl+z ctrl+z ctrl+z");
    assert_near(&measure(&mut window, "volume"), 8.0, 1e-5);
    window.quit();
}

#[test]
fn a_loop_cuts_a_face_and_follows_its_dragged_point() {
    let folder = Folder::new();
    let mut window = blank(&folder);
    window.click(&["new Box"]);
    window.send("key ctrl+e F8");
    window.click(&["Snap", "form", "Centre and rim"]);
    for place in [[0.5, 0.5], [0.7, 0.5]] {
        window.send(&format!("{} click 1", window.to("domain", place)));
    }
    assert_near(&measure(&mut window, "area"), 24.0 - 4.0 * PI * 0.04, 2e-3);
    window.drag_with(&window.to("domain", [0.7, 0.5]), &window.to("domain", [0.9, 0.5]));
    assert_near(&measure(&mut window, "area"), 24.0 - 4.0 * PI * 0.16, 2e-3);
    window.click(&["keep"]);
    assert_near(&measure(&mut window, "area"), 20.0 + 4.0 * PI * 0.16, 2e-3);
    window.quit();
}

#[test]
fn a_boxed_selection_is_grouped_arrayed_hidden_and_locked() {
    let folder = Folder::new();
    let mut window = blank(&folder);
    window.click(&["new Box"]);
    window.type_number("Position x", "3");
    window.click(&["new Sphere"]);
    window.type_number("Position y", "2.5");
    window.drag_with("mousemove 420 60", "mousemove 1000 520");
    window.send("key ctrl+g");
    window.run("radial");
    assert_eq!(measure(&mut window, "objects"), 12);
    window.click(&["Object mode", "object 0"]);
    window.type_number("Scale y", "50");
    assert_near(&measure(&mut window, "volume"), 6.0 * (4.0 + 4.0 * PI / 3.0), 0.1);
    window.click(&["hide 1", "lock 0", "delete"]);
    assert!(window.shows("locked").is_some());
    assert_near(&measure(&mut window, "volume"), 24.0, 1e-4);
    assert_eq!(each(&window.session(), "/name"), json!(["box", "sphere", "group", "group-ring"]));
    window.run("controls");
    assert!(window.shows("help Ctrl+Shift+G").is_some());
    window.quit();
}
