//! What the window runs and watches: a renderer, code segments and a kernel.

use std::os::unix::fs::PermissionsExt;

use super::blank;
use super::driver::Window;
use crate::research::{LIFTED, compile_kernel};
use crate::support::Folder;

fn script(folder: &Folder, name: &str, lines: &str) {
    folder.write(name, format!("#!/bin/sh\n{lines}\n"));
    std::fs::set_permissions(folder.path(name), PermissionsExt::from_mode(0o755)).unwrap();
}

#[test]
fn the_renderer_on_the_path_gets_the_scene_and_its_picture_is_shown() {
    let folder = Folder::new();
    let tools = folder.path("my tools; x");
    std::fs::create_dir(&tools).unwrap();
    folder.write("a.rcf", "*shader first Surface \"matte\" *end **end");
    let mut window = Window::with(&folder, "", 1.0, &[("PATH", tools.to_str().unwrap())]);
    window.send("key F5");
    assert!(window.shows("No RenderMan renderer was found").is_some());

    image::RgbImage::from_pixel(64, 48, [200, 40, 90].into()).save(tools.join("made.tif")).unwrap();
    script(&folder, "my tools; x/aqsl", "echo \"compiled $1\"");
    let renders = "/bin/cp \"${0%/*}/made.tif\" scene.tif; /bin/cp \"$1\" \"${0%/*}\"; echo done";
    script(&folder, "my tools; x/aqsis", renders);
    window.click(&["OK", "Light 4 on", "Light 4 P", "object 0", "File", "Load code segment file…"]);
    window.answer("a.rcf");
    window.click(&["segment 1"]);
    folder.write("a.rcf", "*shader first Surface \"metal\" *end *shader second *end **end");
    window.wait_to_show("segment 2");
    window.send("key F5");
    assert_eq!(window.shows("log "), Some("log compiled newlight.sl\ndone\n"));
    let [left, top, ..] = window.area("rendered picture").map(|side| side as u32 + 9);
    assert_eq!(window.desktop.screenshot().get_pixel(left, top).0, [200, 40, 90]);
    assert!(folder.read("my tools; x/scene.rib").contains("Surface \"metal\""));

    script(&folder, "my tools; x/aqsis", "echo 'no licence' >&2; exit 3");
    window.send("key F5");
    assert!(window.shows("aqsis failed").and(window.shows("no licence")).is_some());
    window.quit();
}

#[test]
fn the_instruments_show_views_counts_and_a_kernel_that_reloads() {
    let folder = Folder::new();
    compile_kernel(&folder, ["", ""]);
    let mut window = blank(&folder);
    window.click(&["new Sphere"]);
    window.send("key F10");
    window.click(&["Error", "Matrix", "Wire over", "Freeze camera"]);
    assert!(window.shows("legend ").and(window.shows("plot inner")).is_some());
    let frozen = window.shows("count triangles").unwrap().to_owned();
    window.send("mousemove 640 500 click --repeat 6 --delay 20 4");
    assert_eq!(window.shows("count triangles"), Some(&*frozen));
    window.click(&["Freeze camera"]);
    assert_ne!(window.shows("count triangles"), Some(&*frozen));

    window.click(&["Load kernel"]);
    window.answer("mine.spv");
    assert!(window.shows("measured within").is_some());
    compile_kernel(&folder, LIFTED);
    window.wait_to_show("measured over");
    folder.write("mine.spv", "half written");
    window.wait_to_show("this is not SPIR-V");
    window.click(&["OK"]);
    window.quit();
}
