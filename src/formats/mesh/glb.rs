//! Binary glTF 2.0. Objects that differ only by a turn, a move or a colour share their vertices.

use std::io::{self, Write};
use std::path::Path;

use rustc_hash::FxHashMap;
use serde_json::{Value, json};
use ultraviolet::DMat4;

use super::{MeshWriter, Spool, Welder, single};
use crate::nurbs::{Aabb, Mesh};
use crate::scene::{Material, Shown};

const FLOAT: u32 = 5126;
const UNSIGNED: u32 = 5125;
const VERTEX_BUFFER: u32 = 34962;
const INDEX_BUFFER: u32 = 34963;

/// For one object: the instance that it shows, and the rigid matrix that places that.
pub type Node = (usize, DMat4);

pub struct Writer<'a, W> {
    out: W,
    shown: &'a [Shown<'a>],
    nodes: Vec<Node>,
    spool: Spool,
    length: usize,
    views: Vec<Value>,
    accessors: Vec<Value>,
    /// By instance, without their materials.
    primitives: FxHashMap<usize, Vec<Value>>,
}

fn material(own: &Material) -> Value {
    let [red, green, blue] = own.colour.map(|channel| channel.clamp(0.0, 1.0));
    let roughness = (2.0 / (own.exponent() + 2.0)).powf(0.25);
    let finish = json!({"baseColorFactor": [red, green, blue, 1.0], "metallicFactor": 0.0, "roughnessFactor": roughness});
    json!({"pbrMetallicRoughness": finish, "doubleSided": true})
}

/// Adds a value to a list unless it is there, and returns its index.
fn intern(value: Value, list: &mut Vec<Value>, known: &mut FxHashMap<String, usize>) -> usize {
    *known.entry(value.to_string()).or_insert_with(|| {
        list.push(value);
        list.len() - 1
    })
}

impl<'a, W: Write> Writer<'a, W> {
    pub fn new(out: W, shown: &'a [Shown<'a>], nodes: Vec<Node>, path: &Path) -> io::Result<Self> {
        let (spool, (views, accessors, primitives)) = (Spool::beside(path)?, Default::default());
        Ok(Self { out, shown, nodes, spool, length: 0, views, accessors, primitives })
    }

    /// Returns the accessor's index. `width` is 1 for indices.
    fn store(&mut self, words: impl Iterator<Item = u32>, width: usize) -> io::Result<usize> {
        let bytes: Vec<u8> = words.flat_map(u32::to_le_bytes).collect();
        let (kind, component, target) = if width == 1 {
            ("SCALAR", UNSIGNED, INDEX_BUFFER)
        } else {
            ("VEC3", FLOAT, VERTEX_BUFFER)
        };
        self.spool.0.write_all(&bytes)?;
        self.accessors.push(json!({"bufferView": self.views.len(), "componentType": component, "count": bytes.len() / 4 / width, "type": kind}));
        self.views.push(json!({"buffer": 0, "byteOffset": self.length, "byteLength": bytes.len(), "target": target}));
        self.length += bytes.len();
        Ok(self.accessors.len() - 1)
    }

    fn document(&mut self) -> Value {
        let ([mut materials, mut meshes, mut nodes], mut known) =
            (<[Vec<Value>; 3]>::default(), FxHashMap::default());
        for (Shown { object, .. }, (instance, matrix)) in self.shown.iter().zip(&self.nodes) {
            let mut node = json!({"name": object.name});
            if let Some(mut primitives) = self.primitives.get(instance).cloned() {
                let own = intern(material(&object.material), &mut materials, &mut known);
                primitives.iter_mut().for_each(|primitive| primitive["material"] = own.into());
                node["mesh"] =
                    intern(json!({"primitives": primitives}), &mut meshes, &mut known).into();
            }
            if *matrix != DMat4::identity() {
                node["matrix"] = json!(matrix.as_array());
            }
            nodes.push(node);
        }
        let roots = if nodes.is_empty() {
            json!({})
        } else {
            json!({"nodes": Vec::from_iter(0..nodes.len())})
        };
        let mut document = json!({"asset": {"version": "2.0", "generator": "vkrex"}, "scene": 0, "scenes": [roots]});
        let buffers = Vec::from_iter((self.length > 0).then(|| json!({"byteLength": self.length})));
        let (views, accessors) =
            (std::mem::take(&mut self.views), std::mem::take(&mut self.accessors));
        let lists = [
            ("nodes", nodes),
            ("meshes", meshes),
            ("materials", materials),
            ("accessors", accessors),
            ("bufferViews", views),
            ("buffers", buffers),
        ];
        // glTF allows no empty list.
        for (name, list) in lists.into_iter().filter(|(_, list)| !list.is_empty()) {
            document[name] = list.into();
        }
        document
    }
}

impl<W: Write> MeshWriter for Writer<'_, W> {
    fn add(&mut self, instance: usize, mesh: &Mesh) -> io::Result<()> {
        let (numbers, fresh) = Welder::default().add(instance, mesh)?;
        if fresh.is_empty() {
            return Ok(());
        }
        let position =
            self.store(fresh.iter().flat_map(|&i| single(mesh, i)).map(f32::to_bits), 3)?;
        let Aabb { min, max } =
            Aabb::of(fresh.iter().map(|&i| single(mesh, i).map(f64::from).into()));
        (self.accessors[position]["min"], self.accessors[position]["max"]) =
            (json!(min.as_array()), json!(max.as_array()));
        let normal =
            self.store(fresh.iter().flat_map(|&i| mesh.normals[i]).map(f32::to_bits), 3)?;
        let mut attributes = json!({"POSITION": position, "NORMAL": normal});
        if !mesh.colours.is_empty() {
            let colours = fresh.iter().flat_map(|&i| &mesh.colours[i][..3]);
            attributes["COLOR_0"] = self.store(colours.map(|channel| channel.to_bits()), 3)?.into();
        }
        for (indices, mode) in [(mesh.triangles.as_flattened(), 4), (mesh.lines.as_flattened(), 1)]
        {
            if !indices.is_empty() {
                let indices = self.store(indices.iter().map(|&i| numbers[i as usize]), 1)?;
                let primitive = json!({"attributes": attributes, "indices": indices, "mode": mode});
                self.primitives.entry(instance).or_default().push(primitive);
            }
        }
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> io::Result<()> {
        let mut text = self.document().to_string().into_bytes();
        text.resize(text.len().next_multiple_of(4), b' ');
        let word = |length: usize| {
            u32::try_from(length)
                .map(u32::to_le_bytes)
                .map_err(|_| io::Error::other("glTF cannot hold more than 4 GiB"))
        };
        let whole = 20 + text.len() + if self.length > 0 { 8 + self.length } else { 0 };
        self.out.write_all(
            [*b"glTF", word(2)?, word(whole)?, word(text.len())?, *b"JSON"].as_flattened(),
        )?;
        self.out.write_all(&text)?;
        if self.length > 0 {
            self.out.write_all([word(self.length)?, *b"BIN\0"].as_flattened())?;
        }
        self.spool.pour(&mut self.out)
    }
}
