//! A scene as RIB that a person can read and edit.

use std::fmt::{self, Display};
use std::io::{self, Write};
use std::path::Path;

use ultraviolet::DVec3;

use crate::formats::{self, Result, atomic};
use crate::nurbs::{Direction, Surface};
use crate::scene::{Camera, Light, LightKind, Lighting, Object, Scene};

const NEWLIGHT: &str = include_str!("../../../assets/newlight.sl");

/// Numbers with the fewest digits that read back exactly.
struct List<'a>(&'a [f64]);

impl Display for List<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for (index, number) in self.0.iter().map(|number| number + 0.0).enumerate() {
            f.write_str(if index == 0 { "" } else { " " })?;
            // Some parsers overflow on a long run of digits.
            if number == 0.0 || (1e-4..1e9).contains(&number.abs()) {
                write!(f, "{number}")?;
            } else {
                write!(f, "{number:e}")?;
            }
        }
        Ok(())
    }
}

/// A string that stays one string, on one line, whatever it holds.
struct Text<'a>(&'a str);

impl Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("\"")?;
        for byte in self.0.bytes() {
            match byte {
                b'"' | b'\\' => write!(f, "\\{}", char::from(byte))?,
                b' '..=b'~' => write!(f, "{}", char::from(byte))?,
                _ => write!(f, "\\{byte:03o}")?,
            }
        }
        f.write_str("\"")
    }
}

/// Also saves `newlight.sl` beside the file, if the scene uses it and there is none.
pub fn save(path: &Path, scene: &Scene) -> Result<()> {
    atomic::save(path, |out| write(out, scene, &formats::stem(path)))?;
    let shader = path.with_file_name("newlight.sl");
    let used =
        scene.lighting().lights.iter().any(|light| light.on && shader_of(light) == "newlight");
    if used && !shader.exists() {
        atomic::save(&shader, |out| out.write_all(NEWLIGHT.as_bytes()))?;
    }
    Ok(())
}

fn write(out: &mut impl Write, scene: &Scene, stem: &str) -> io::Result<()> {
    let lighting = scene.lighting();
    writeln!(
        out,
        "##RenderMan RIB\n# Written by vkrex {}\nversion 3.03\n",
        env!("CARGO_PKG_VERSION")
    )?;
    writeln!(out, "Display {} \"file\" \"rgba\"", Text(&format!("{stem}.tif")))?;
    writeln!(out, "PixelSamples 3 3\nShadingInterpolation \"smooth\"")?;
    writeln!(out, "Exposure {}", List(&[lighting.gain, lighting.gamma]))?;
    camera(out, &scene.view.camera, scene)?;
    writeln!(out, "\nWorldBegin")?;
    lights(out, lighting)?;
    for (_, each) in scene.objects() {
        object(out, each)?;
    }
    writeln!(out, "WorldEnd")
}

fn camera(out: &mut impl Write, camera: &Camera, scene: &Scene) -> io::Result<()> {
    writeln!(out, "\n# Camera. The scale by -1 makes the world right-handed.")?;
    writeln!(out, "Format {} {} 1", camera.size[0], camera.size[1])?;
    let [near, far] = camera.depth_range(scene.bounds());
    // RenderMan sees nothing behind the eye, so an orthographic one steps back.
    let (unit, back) =
        if camera.orthographic { (camera.half_span(), camera.distance - near) } else { (1.0, 0.0) };
    if camera.orthographic {
        writeln!(out, "Projection \"orthographic\"")?;
    } else {
        writeln!(out, "Projection \"perspective\" \"fov\" [{}]", List(&[camera.field_of_view]))?;
    }
    if camera.orthographic || camera.shift != [0.0; 2] {
        let ([x, y], half) = (camera.shift, camera.proportions());
        writeln!(
            out,
            "ScreenWindow {}",
            List(&[x - half.x, x + half.x, y - half.y, y + half.y].map(|side| side * unit))
        )?;
    }
    writeln!(out, "Clipping {}", List(&[near + back, far + back]))?;
    writeln!(out, "Translate 0 0 {}\nScale 1 1 -1", List(&[camera.distance + back]))?;
    for (angle, axis) in camera.turns() {
        turn(out, "", angle, axis)?;
    }
    writeln!(out, "Translate {}", List(&camera.target.map(|c| -c)))
}

fn turn(out: &mut impl Write, indent: &str, angle: f64, axis: DVec3) -> io::Result<()> {
    if angle == 0.0 {
        Ok(())
    } else {
        writeln!(out, "{indent}Rotate {}", List(&[angle, axis.x, axis.y, axis.z]))
    }
}

fn shader_of(light: &Light) -> &'static str {
    match light.kind {
        LightKind::Directional => "distantlight",
        LightKind::Positional if !light.falls_off => "newlight",
        LightKind::Positional if light.cone.is_some() => "spotlight",
        LightKind::Positional => "pointlight",
    }
}

fn lights(out: &mut impl Write, lighting: &Lighting) -> io::Result<()> {
    writeln!(out, "  LightSource \"ambientlight\" 0 \"lightcolor\" [{}]", List(&lighting.ambient))?;
    for (number, light) in (1..).zip(&lighting.lights).filter(|(_, light)| light.on) {
        let shader = shader_of(light);
        write!(
            out,
            "  LightSource \"{shader}\" {number} \"intensity\" [{}]",
            List(&[light.intensity])
        )?;
        write!(
            out,
            " \"lightcolor\" [{}] \"from\" [{}]",
            List(&light.colour),
            List(&light.position)
        )?;
        match (shader, light.cone) {
            ("distantlight", _) => write!(out, " \"to\" [0 0 0]")?,
            ("spotlight", Some(cone)) => write!(
                out,
                " \"to\" [{}] \"coneangle\" [{}] \"conedeltaangle\" [{}] \"beamdistribution\" [{}]",
                List(&cone.target),
                List(&[cone.angle]),
                List(&[cone.softness]),
                List(&[cone.distribution])
            )?,
            _ => {}
        }
        writeln!(out)?;
    }
    Ok(())
}

fn object(out: &mut impl Write, object: &Object) -> io::Result<()> {
    let (placement, material) = (&object.placement, &object.material);
    writeln!(
        out,
        "\n  AttributeBegin\n    Attribute \"identifier\" \"name\" [{}]",
        Text(&object.name)
    )?;
    writeln!(out, "    Translate {}", List(&placement.position))?;
    for (angle, axis) in
        placement.rotation.into_iter().zip([DVec3::unit_x(), DVec3::unit_y(), DVec3::unit_z()])
    {
        turn(out, "    ", angle, axis)?;
    }
    writeln!(out, "    Scale {}\n    Color [{}]", List(&placement.scale), List(&material.colour))?;
    write!(out, "    Surface \"plastic\"")?;
    let numbers = [material.ambient, material.diffuse, material.specular, material.roughness];
    for (name, number) in ["Ka", "Kd", "Ks", "roughness"].into_iter().zip(numbers) {
        write!(out, " \"{name}\" [{}]", List(&[number]))?;
    }
    writeln!(out, " \"specularcolor\" [{}]", List(&material.specular_colour))?;
    object.shape.faces().iter().try_for_each(|face| nu_patch(out, face))?;
    writeln!(out, "  AttributeEnd")
}

fn nu_patch(out: &mut impl Write, surface: &Surface) -> io::Result<()> {
    write!(out, "    NuPatch")?;
    for knots in [Direction::U, Direction::V].map(|direction| surface.knots(direction)) {
        write!(
            out,
            " {} {} [{}] {}",
            knots.point_count(),
            knots.order(),
            List(knots.knots()),
            List(&knots.domain())
        )?;
    }
    let points = surface.control_points();
    let (name, width) =
        if points.iter().all(|point| point[3] == 1.0) { ("P", 3) } else { ("Pw", 4) };
    write!(out, " \"{name}\" [")?;
    for row in points.chunks(surface.knots(Direction::U).point_count()) {
        write!(out, "\n    ")?;
        row.iter().try_for_each(|point| write!(out, "  {}", List(&point[..width])))?;
    }
    writeln!(out, "]")
}
