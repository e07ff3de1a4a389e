use std::f64::consts::PI;

use super::{assert_near, measured};
use crate::support::Folder;

#[test]
fn polygons_of_all_four_kinds_are_read() {
    let frame = "\"P\" [0 0 0 4 0 0 4 4 0 0 4 0  1 1 0 2 1 0 1 3 0]";
    for (request, area) in [
        ("Polygon \"P\" [0 0 0 2 0 0 2 1 0 1 1 0 1 2 0 0 2 0]".into(), 3.0),
        (format!("GeneralPolygon [4 3] {frame}"), 15.0),
        (format!("PointsGeneralPolygons [2 1] [4 3 3] [0 1 2 3 4 5 6 4 5 6] {frame}"), 16.0),
    ] {
        assert_near(&measured("a.rib", request), "area", area);
    }
    let pyramid = "PointsPolygons [4 3 3 3 3] [3 2 1 0 0 1 4 1 2 4 2 3 4 3 0 4] \"P\" [0 0 0 2 0 0 3 2 0 0 2 0 1 1 3]";
    assert_near(&measured("a.rib", pyramid), "volume", 5.0);
    let folder = Folder::new();
    folder.write("a.rib", pyramid.replace("0 4]", "0 5]"));
    assert!(
        folder
            .run("stats a.rib", 1)
            .1
            .contains("a.rib:1: PointsPolygons: vertex 5 is past its 5 points")
    );
}

#[test]
fn the_binary_encoding_mixes_with_ascii() {
    let corners = [0_f32, 0., 0., 1., 0., 0., 0., 2., 0.].map(f32::to_be_bytes);
    let bytes = [
        b"\xcc\x07\x96Sphere\xcd\x01\x91P\xa6\x07\x85\x01\x80\x83\xff\xff\xff\xfe\xa5".as_slice(),
        &1.5_f64.to_be_bytes(),
        b"\x81\x01\x68Polygon\xcf\x01\xc8\x09",
        corners.as_flattened(),
    ]
    .concat();
    assert_near(&measured("a.rib", &bytes), "area", 9.0 * PI + 1.0);
    let folder = Folder::new();
    folder.write("a.rib", &bytes[..bytes.len() - 2]);
    assert!(folder.run("stats a.rib", 1).1.contains("the file ends inside a binary value"));
}

#[test]
fn shader_calls_survive_as_code_segments() {
    let folder = Folder::new();
    folder.write("a.rib", "Declare \"grain\" \"float\" WorldBegin LightSource \"glow\" 1 \"intensity\" 9 Surface \"wood\" \"grain\" 5 Displacement \"dented\" Sphere 1 -1 1 360 Surface \"plastic\" Displacement \"null\" Disk 0 3 360 WorldEnd");
    folder.run("export a.rib -o a.ses", 0);
    folder.run("export a.ses -o b.rib", 0);
    let (rib, session) = (folder.read("b.rib"), folder.json("a.ses"));
    assert_eq!([0, 1].map(|i| session["objects"][i]["segment"].as_u64()), [Some(1), Some(0)]);
    assert!(
        rib.contains(
            "Declare \"grain\" \"float\"\nSurface \"wood\" \"grain\" [5]\nDisplacement \"dented\""
        ),
        "{rib}"
    );
    assert!(
        rib.contains("LightSource \"glow\" 100 \"intensity\" [9]") && !rib.contains("newlight"),
        "{rib}"
    );
}
