use std::collections::HashSet;
use std::f64::consts::PI;

use serde_json::{Value, json};
use ultraviolet::{DMat4, DVec3};

use crate::support::Folder;

const BALLS: &str = "ObjectBegin 1 Sphere 1 -1 1 360 ObjectEnd
Attribute \"identifier\" \"name\" \"a\\nv #\" Color 1 0 0 ObjectInstance 1
Attribute \"identifier\" \"name\" \"b\" Color 0 0 1 Translate 5 0 0 Rotate 30 1 0 0 ObjectInstance 1";

fn exported(name: &str) -> Vec<u8> {
    let folder = Folder::new();
    folder.write("a.rib", BALLS);
    folder.run(&format!("export a.rib -o {name}"), 0);
    std::fs::read(folder.path(name)).unwrap()
}

fn word(bytes: &[u8], index: usize) -> usize {
    u32::from_le_bytes(bytes[4 * index..][..4].try_into().unwrap()) as usize
}

fn vector(bytes: &[u8]) -> DVec3 {
    [0, 1, 2].map(|i| f64::from(f32::from_bits(word(bytes, i) as u32))).into()
}

/// Closed by its indices alone, and with this many unit spheres' volume.
#[track_caller]
fn assert_balls(points: &[DVec3], triangles: &[[usize; 3]], count: f64) {
    let sides: HashSet<_> =
        triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]).collect();
    assert!(sides.iter().all(|&(a, b)| sides.contains(&(b, a))));
    let volume: f64 =
        triangles.iter().map(|&[a, b, c]| points[a].cross(points[b]).dot(points[c]) / 6.0).sum();
    assert!((volume / (count * 4.0 * PI / 3.0) - 1.0).abs() < 3e-3, "{volume}");
}

#[test]
fn obj_is_closed_by_its_indices() {
    let text = String::from_utf8(exported("a.obj")).unwrap();
    let rows = |prefix: &'static str| {
        text.lines()
            .filter_map(move |line| line.strip_prefix(prefix))
            .map(|rest| rest.split(' ').collect::<Vec<_>>())
    };
    let points: Vec<DVec3> =
        rows("v ").map(|row| [0, 1, 2].map(|i| row[i].parse().unwrap()).into()).collect();
    let triangles: Vec<_> = rows("f ")
        .map(|row| {
            [0, 1, 2].map(|i| row[i].split("//").next().unwrap().parse::<usize>().unwrap() - 1)
        })
        .collect();
    assert_balls(&points, &triangles, 2.0);
    assert_eq!(rows("o ").collect::<Vec<_>>(), [["a_v__"], ["b"]]);
}

#[test]
fn ply_has_normals_and_colours() {
    let bytes = exported("a.ply");
    let (header, body) =
        bytes.split_at(bytes.windows(11).position(|end| end == b"end_header\n").unwrap() + 11);
    let count: usize = str::from_utf8(header)
        .unwrap()
        .lines()
        .find_map(|line| line.strip_prefix("element vertex "))
        .unwrap()
        .parse()
        .unwrap();
    let (vertices, faces) = body.split_at(27 * count);
    let triangles: Vec<_> =
        faces.chunks(13).map(|face| [0, 1, 2].map(|i| word(&face[1..], i))).collect();
    assert_balls(&vertices.chunks(27).map(vector).collect::<Vec<_>>(), &triangles, 2.0);
    assert!((vector(vertices) - vector(&vertices[12..])).mag() < 1e-2);
    assert_eq!([&vertices[24..27], &vertices[vertices.len() - 3..]], [[255, 0, 0], [0, 0, 255]]);
}

#[test]
fn glb_has_names_colours_and_instances() {
    let bytes = exported("a.glb");
    assert_eq!((&bytes[..4], word(&bytes, 2)), (&b"glTF"[..], bytes.len()));
    let (text, binary) = bytes[20..].split_at(word(&bytes, 3));
    let gltf: Value = serde_json::from_slice(text).unwrap();
    let item = |list: &str, index: &Value| &gltf[list][index.as_u64().unwrap() as usize];
    let data = |accessor: &Value| {
        let view = item("bufferViews", &item("accessors", accessor)["bufferView"]);
        &binary[8 + view["byteOffset"].as_u64().unwrap() as usize..]
            [..view["byteLength"].as_u64().unwrap() as usize]
    };
    let [first, second] =
        [0, 1].map(|node| &item("meshes", &gltf["nodes"][node]["mesh"])["primitives"][0]);
    assert_eq!(
        (&first["attributes"], &gltf["nodes"][0]["name"]),
        (&second["attributes"], &json!("a\nv #"))
    );
    assert_eq!(
        item("materials", &second["material"])["pbrMetallicRoughness"]["baseColorFactor"],
        json!([0., 0., 1., 1.])
    );
    let matrix = DMat4::from(
        serde_json::from_value::<[f64; 16]>(gltf["nodes"][1]["matrix"].clone()).unwrap(),
    );
    let points: Vec<_> = data(&second["attributes"]["POSITION"])
        .chunks(12)
        .map(|point| matrix.transform_point3(vector(point)))
        .collect();
    assert!(points.iter().all(|&point| ((point - DVec3::unit_x() * 5.0).mag() - 1.0).abs() < 1e-5));
    assert_balls(
        &points,
        &data(&second["indices"])
            .chunks(12)
            .map(|three| [0, 1, 2].map(|i| word(three, i)))
            .collect::<Vec<_>>(),
        1.0,
    );
}
