use std::collections::HashMap;
use std::f64::consts::PI;

use serde_json::{Value, json};

use crate::support::{EVERY_OBJECT, Folder, difference};

const BALL: &str = "Projection \"perspective\" \"fov\" 40\nTranslate 0 0 10\nScale 1 1 -1\nWorldBegin\nSphere 2 -2 2 360\nWorldEnd\n";

/// The volume of an STL file, which must be closed and wound one way.
#[track_caller]
fn volume(folder: &Folder, name: &str) -> f64 {
    let bytes = std::fs::read(folder.path(name)).unwrap();
    assert_eq!(
        bytes.len(),
        84 + 50 * u32::from_le_bytes(bytes[80..84].try_into().unwrap()) as usize
    );
    let (mut balance, mut volume) = (HashMap::<_, i32>::new(), 0.0);
    for facet in bytes[84..].chunks(50) {
        let corners = [1, 2, 3].map(|corner| &facet[12 * corner..][..12]);
        for (from, to) in (0..3).map(|side| (corners[side], corners[(side + 1) % 3])) {
            *balance.entry((from.min(to), from.max(to))).or_default() +=
                if from < to { 1 } else { -1 };
        }
        let [a, b, c] = corners.map(|corner| {
            [0, 4, 8].map(|at| f64::from(f32::from_le_bytes(corner[at..][..4].try_into().unwrap())))
        });
        volume += (0..3)
            .map(|i| a[i] * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3]))
            .sum::<f64>()
            / 6.0;
    }
    assert!(balance.values().all(|&crossings| crossings == 0), "{name} is open");
    volume
}

/// A session of these recipes, each stretched to -6 times its volume.
fn session_of(recipes: &[Value]) -> String {
    let mut session: Value = serde_json::from_slice(&std::fs::read(EVERY_OBJECT).unwrap()).unwrap();
    let mut object = session["objects"][0].clone();
    object["placement"]["scale"] = json!([1.0, -2.0, 3.0]);
    session["objects"] = (0..recipes.len())
        .map(|index| (object["recipe"] = index.into(), object.clone()).1)
        .collect();
    session["recipes"] = recipes.into();
    session.to_string()
}

fn cornered(corners: &[[f64; 2]], periodic: bool) -> Value {
    json!({"points": corners.iter().flat_map(|&[x, y]| [[x, y, 1.0]; 2]).collect::<Vec<_>>(), "cubic": false, "periodic": periodic})
}

#[test]
fn solids_export_closed_with_their_volumes_whichever_way_they_are_drawn() {
    let folder = Folder::new();
    let clockwise_l = cornered(&[[0., 0.], [0., 2.], [1., 2.], [1., 1.], [2., 1.], [2., 0.]], true);
    // A periodic quadratic on a square's corners leaves out a sixth of it.
    let rounded = json!({"points": [[1, 1, 1], [-1, 1, 1], [-1, -1, 1], [1, -1, 1]], "cubic": false, "periodic": true});
    let separates = ["side", "front_cap", "back_cap"]
        .map(|part| json!({"separate": {"outline": rounded, "part": part, "family": 1}}));
    let cases = [
        (vec![json!("box")], 8.0),
        (vec![json!("sphere")], 4.0 / 3.0 * PI),
        (vec![json!("cylinder")], 2.0 * PI),
        (vec![json!("cone")], 2.0 / 3.0 * PI),
        (vec![json!({"torus": {"major": 2.0, "minor": 0.5}})], PI * PI),
        (vec![json!({"extrusion": clockwise_l})], 3.0),
        (vec![json!({"extrusion": rounded})], 10.0 / 3.0),
        (separates.into(), 10.0 / 3.0),
        (
            vec![json!({"revolution": cornered(&[[0., 1.], [1., 1.], [1., 0.], [0., 0.]], false)})],
            PI,
        ),
        (
            vec![json!({"revolution": cornered(&[[1., 0.], [2., 0.], [2., 1.], [1., 1.]], true)})],
            3.0 * PI,
        ),
    ];
    for (recipes, expected) in cases {
        folder.write("a.ses", session_of(&recipes));
        folder.run("export a.ses -o a.stl", 0);
        assert!((volume(&folder, "a.stl") / (6.0 * expected) - 1.0).abs() < 2e-3, "{recipes:?}");
        if recipes.len() == 1 {
            folder.run("export a.ses -o a.rib", 0);
            assert!(
                (folder.stats("a.rib")["volume"].as_f64().unwrap() / (6.0 * expected) - 1.0).abs()
                    < 2e-3,
                "{recipes:?} as RIB"
            );
        }
    }
}

#[test]
fn stats_reports_every_field() {
    let folder = Folder::new();
    folder.write("a.rib", BALL.replace("WorldEnd", "Blobby 1\nWorldEnd"));
    let report = folder.stats("a.rib --repeat 3 --kernel vertex --tolerance 0.001");
    assert_eq!(
        json!([report["objects"], report["faces"], report["patches"], report["open_edges"]]),
        json!([1, 1, 8, 0])
    );
    assert_eq!(report["bounds"], json!([[-2.0, -2.0, -2.0], [2.0, 2.0, 2.0]]));
    assert!(
        (report["area"].as_f64().unwrap() / (16.0 * PI) - 1.0).abs() < 1e-3
            && report["device"].is_string()
    );
    assert_eq!(
        json!([report["skipped"][0]["what"], report["skipped"][0]["line"]]),
        json!(["Blobby", 6])
    );
    assert!(
        ["read", "prepare", "pipelines", "tessellate"]
            .iter()
            .all(|part| report["milliseconds"][part].is_f64())
    );
    assert_eq!(
        folder.stats("a.rib --sampling domain-distance --u-step 3 --v-step 5")["triangles"],
        2 * 12 * 10 - 2 * 12
    );
    assert!(folder.run("stats a.rib --strict", 1).1.contains("error: a.rib:6: skipped Blobby"));
    folder.write("empty.rib", "WorldBegin WorldEnd");
    assert_eq!(folder.stats("empty.rib")["bounds"], Value::Null);
}

#[test]
fn glus_properties_are_flags() {
    let folder = Folder::new();
    folder.write("a.rib", BALL);
    let triangles = |flags: &str| {
        folder.stats(&format!("a.rib --sampling parametric-error {flags}"))["triangles"]
            .as_u64()
            .unwrap()
    };
    let from = |x: f64, z: f64| {
        format!(
            "--projection 2,0,0,0,0,2,0,0,0,0,-1,-1,0,0,-0.2,0 --model-view 1,0,0,0,0,1,0,0,0,0,1,0,{x},0,{z},1"
        )
    };
    assert!(triangles(&from(0.0, -5.0)) > 5 * triangles(&from(0.0, -50.0)));
    assert!(
        triangles(&format!("{} --viewport 2000x2000", from(0.0, -5.0)))
            > 2 * triangles(&from(0.0, -5.0))
    );
    assert!(
        triangles(&from(30.0, -5.0)) > 0
            && triangles(&format!("{} --culling on", from(30.0, -5.0))) == 0
    );
    // The seam, from both sides.
    assert!(
        (folder.stats("a.rib --display outline-patch")["line_length"].as_f64().unwrap() - 4.0 * PI)
            .abs()
            < 0.01
    );
}

#[test]
fn exported_rib_renders_as_its_scene_does() {
    let folder = Folder::new();
    std::fs::copy(EVERY_OBJECT, folder.path("a.ses")).unwrap();
    let (_, warnings) = folder.run("export a.ses -o b.rib --size 400x300", 0);
    assert!(
        warnings.contains("leaves out image textures and attribute maps")
            && folder.read("newlight.sl").contains("light newlight(")
    );
    folder.run("render a.ses -o a.png --size 400x300", 0);
    folder.run("render b.rib -o b.png", 0);
    assert_eq!(folder.picture("b.png").dimensions(), (400, 300));
    // The plate loses its colours, and the sphere's segment makes it matte.
    assert!(difference(&folder.picture("a.png"), &folder.picture("b.png"), 40) < 0.04);
}

#[test]
fn code_segments_are_spliced_by_number_and_a_loose_binding_is_a_warning() {
    let folder = Folder::new();
    let mut session: Value = serde_json::from_slice(&std::fs::read(EVERY_OBJECT).unwrap()).unwrap();
    (session["lights"][1]["segment"], session["objects"][3]["segment"]) = (2.into(), 9.into());
    folder.write("a.ses", session.to_string());
    folder.write("a.rcf", "*shader steel Surface \"metal\" *end *shader\nbeam\nLightSource \"spotlight\" 1 \"to\" [0 0 0] # aimed\n*end\n**end");
    assert!(
        folder
            .run("export a.ses -o a.rib --code a.rcf", 0)
            .1
            .contains("object \"cone\" is bound to code segment 9, but the list has 2")
    );
    let rib = folder.read("a.rib");
    let sphere = rib.split("AttributeBegin").find(|block| block.contains("\"metal\"")).unwrap();
    assert!(
        ["\"sphere\"", "Translate", "Color", "\"metal\"", "Sphere 1 -1 1 360"]
            .map(|part| sphere.find(part).unwrap())
            .is_sorted()
    );
    assert!(rib.contains("# aimed\n    \"from\" [12 2 7]\n") && !rib.contains("\"newlight\""));
}

#[test]
fn a_bad_file_names_its_line_and_leaves_the_output_alone() {
    let folder = Folder::new();
    folder.write("bad.rib", "WorldBegin\n\nPatch \"bilinear\" \"P\" [0 0 0]\nWorldEnd");
    folder.write("a.rib", BALL);
    for (command, output) in
        [("export", "out.rib"), ("export", "out.stl"), ("export", "out.ses"), ("render", "out.png")]
    {
        folder.write(output, "old");
        let (_, errors) = folder.run(&format!("{command} bad.rib -o {output}"), 1);
        assert_eq!(
            errors,
            "error: bad.rib:3: Patch: \"P\" has 3 numbers, and 2 by 2 control points need 12\n"
        );
        assert_eq!(folder.read(output), "old");
    }
    assert!(
        folder
            .run("export a.rib -o out.stl --tolerance 1e-12", 1)
            .1
            .contains("choose a coarser one")
    );
    assert!(
        folder
            .run("export a.rib -o nowhere/out.rib", 1)
            .1
            .contains("nowhere/out.rib: cannot write")
    );
    assert_eq!(
        (folder.read("out.stl"), std::fs::read_dir(folder.path("")).unwrap().count()),
        ("old".into(), 7)
    );
}

#[test]
fn wrong_usage_is_exit_2() {
    let folder = Folder::new();
    for arguments in [
        "render a.rib",
        "export a.rib -o a.xyz",
        "stats a.rib --tolerance -1",
        "stats a.rib --sampling fine",
        "render a.rib -o a.png --size 0x5",
    ] {
        assert!(folder.run(arguments, 2).1.starts_with("error:"));
    }
}

#[test]
fn without_a_device_it_says_what_to_install_and_still_writes_text_formats() {
    let folder = Folder::new();
    assert!(
        folder.run("info", 0).0.contains("storage buffer")
            && folder.run("info --device none-such", 1).1.contains("there are: 0: ")
    );
    let run = |arguments| {
        folder
            .command(arguments)
            .env("VK_ICD_FILENAMES", "none.json")
            .env("VK_DRIVER_FILES", "none.json")
            .output()
            .unwrap()
    };
    let refused = run("stats example:chess");
    assert!(
        refused.status.code() == Some(1)
            && String::from_utf8_lossy(&refused.stderr)
                .contains("apt install libvulkan1 mesa-vulkan-drivers")
    );
    assert!(
        [
            "export example:chess -o a.rib",
            "export example:table -o a.c",
            "export example:gears -o a.sesb"
        ]
        .iter()
        .all(|each| run(each).status.success())
    );
}

#[test]
fn the_swept_lofted_and_lettered_examples_are_closed_and_face_outward() {
    let folder = Folder::new();
    for name in ["sweep", "loft", "text"] {
        folder.run(&format!("export example:{name} -o a.rib"), 0);
        let [own, through_rib] = [&format!("example:{name}"), "a.rib"].map(|file| {
            folder.stats(&format!("{file} --strict"))["volume"].as_f64().expect("it is open")
        });
        assert!(own > 1.0 && (through_rib / own - 1.0).abs() < 1e-4, "{name}: {own} {through_rib}");
    }
}

#[test]
fn completions_and_a_desktop_entry_are_written() {
    let folder = Folder::new();
    assert!(folder.run("completions bash", 0).0.contains("--tolerance"));
    folder.run("desktop-entry share", 0);
    assert!(folder.read("share/applications/vkrex.desktop").contains(env!("CARGO_BIN_EXE_vkrex")));
    assert!(folder.read("share/icons/hicolor/scalable/apps/vkrex.svg").contains("<svg"));
}
