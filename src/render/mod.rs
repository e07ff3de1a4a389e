//! A scene to an image. A window and a PNG get the same picture from the same code.
//!
//! The picture is kept, and is drawn again only when something in it changed; the mesh likewise.

mod canvas;
#[cfg(feature = "window")]
mod composite;
mod frame;
mod guides;
mod stage;
#[cfg(test)]
mod tests;
mod textures;

pub mod shaders {
    include!(concat!(env!("OUT_DIR"), "/render.rs"));
}

use std::sync::Arc;

use ultraviolet::{DMat4, DVec2, DVec3};

#[cfg(feature = "window")]
pub use composite::Compositor;

use crate::gpu::{Device, Recorder};
use crate::nurbs::{Sampling, Viewpoint};
use crate::scene::{Colour, DisplayMode, Scene};
use crate::tessellate::{Kernel, Placed, Prepared, Result, Tessellator};
use canvas::{Canvas, Drawing};
use stage::Stage;

/// The side of the square around a pixel in which a pick finds something.
const PICK_SIDE: u32 = 9;

pub fn instances_of(scene: &Scene) -> Vec<Placed> {
    scene
        .objects()
        .iter()
        .map(|(_, object)| (object.shape().clone(), object.placement.matrix()))
        .collect()
}

/// What a scene's pixel tolerances and culling refer to.
pub fn sampling_view_of(scene: &Scene) -> Viewpoint {
    scene.view.sampling_view.unwrap_or_else(|| scene.view.camera.viewpoint(scene.bounds()))
}

/// How a picture is dressed, apart from what the scene says.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Style {
    pub background: Colour,
    /// In pixels.
    pub line_width: f32,
    /// Whether the current light or object shows in a colour that stands out.
    pub locate: bool,
    /// In place of the scene's camera.
    pub viewpoint: Option<Viewpoint>,
}

/// What a mesh depends on: the stage's version, the rule, and the view if the rule needs one.
type MeshKey = (u64, Sampling, Option<Viewpoint>);

pub struct Renderer {
    stage: Stage,
    canvas: Canvas,
    picker: Option<Canvas>,
    meshed: Option<MeshKey>,
    /// What the picture shows, from where, and the stage's versions then.
    drawn: Option<(Drawing, Viewpoint, [u64; 2])>,
    stale_mesh: Option<(Sampling, Viewpoint)>,
    stale_picture: bool,
    device: Arc<Device>,
}

impl Renderer {
    pub fn new(device: &Arc<Device>, kernel: Option<Kernel>) -> Result<Self> {
        Ok(Self {
            stage: Stage::new(device, kernel)?,
            canvas: Canvas::new(device, false)?,
            picker: None,
            meshed: None,
            drawn: None,
            stale_mesh: None,
            stale_picture: false,
            device: device.clone(),
        })
    }

    /// Brings the device up to date with the scene. `prepared` may hold shapes that it lacks. If
    /// the scene is too much for the device, the picture is still valid, and empty.
    pub fn update(&mut self, scene: &Scene, style: &Style, prepared: Vec<Prepared>) -> Result<()> {
        let followed = self.stage.follow(scene, style, prepared);
        let display = scene.view.display;
        let edges = display.edges && display.mode == DisplayMode::Fill;
        let sampling = Sampling {
            outlines: edges || display.mode == DisplayMode::OutlinePatch,
            ..scene.view.sampling
        };
        self.stage.tessellator.provide_for(&sampling)?;
        let view =
            style.viewpoint.unwrap_or_else(|| scene.view.camera.viewpoint(self.stage.bounds));
        let sampling_view = scene.view.sampling_view.unwrap_or(view);
        let key = Some((
            self.stage.geometry_version,
            sampling,
            (sampling.cull || sampling.method.in_pixels()).then_some(sampling_view),
        ));
        if self.meshed != key {
            self.meshed = key;
            self.stale_mesh = Some((sampling, sampling_view));
        }
        let anchor = self.stage.tessellator.anchor();
        let drawing = Drawing {
            size: view.size,
            frame: frame::uniforms(scene, &view, anchor, scene.view.light.filter(|_| style.locate)),
            guides: guides::lines(scene, anchor),
            mode: display.mode,
            flat: display.flat,
            edges,
            background: style.background,
            line_width: style.line_width,
        };
        let drawn = (drawing, view, [self.stage.geometry_version, self.stage.look_version]);
        if self.stale_mesh.is_some() || self.drawn.as_ref() != Some(&drawn) {
            self.drawn = None;
            self.canvas.prepare(&drawn.0, &self.stage)?;
            self.drawn = Some(drawn);
            self.stale_picture = true;
        }
        followed
    }

    /// Whether the next recording tessellates, and whether it draws.
    pub fn is_stale(&self) -> (bool, bool) {
        (self.stale_mesh.is_some(), self.stale_picture)
    }

    fn record_stale(&self, recorder: &mut Recorder) {
        if let Some((sampling, view)) = &self.stale_mesh {
            self.stage.tessellator.record(recorder, sampling, view);
        }
        if let Some((drawing, ..)) = self.drawn.as_ref().filter(|_| self.stale_picture) {
            self.canvas.record(recorder, drawing, &self.stage);
        }
    }

    /// Records whatever [`Self::update`] found out of date. Tessellating leaves time stamps.
    pub fn record(&mut self, recorder: &mut Recorder) {
        self.record_stale(recorder);
        (self.stale_mesh, self.stale_picture) = (None, false);
    }

    pub fn tessellator(&self) -> &Tessellator {
        &self.stage.tessellator
    }

    /// Draws the scene, and reads the picture back.
    pub fn picture(&mut self, scene: &Scene, style: &Style) -> Result<image::RgbImage> {
        self.update(scene, style, Vec::new())?;
        let pixels = self.canvas.read(|recorder| self.record_stale(recorder))?;
        (self.stale_mesh, self.stale_picture) = (None, false);
        let [width, height] = self.canvas.picture().size;
        Ok(image::RgbImage::from_fn(width, height, |x, y| {
            let [red, green, blue, _] = pixels[y as usize * width as usize + x as usize];
            [red, green, blue].into()
        }))
    }

    /// The instance that is nearest to a pixel of the picture, if any is close. Past the objects'
    /// indices come the lights'.
    pub fn pick(&mut self, pixel: DVec2) -> Result<Option<usize>> {
        let Some((drawing, view, _)) = &self.drawn else { return Ok(None) };
        let size = DVec2::from(view.size.map(f64::from));
        let zoom = DMat4::from_nonuniform_scale(DVec3::new(
            size.x / f64::from(PICK_SIDE),
            size.y / f64::from(PICK_SIDE),
            1.0,
        ));
        let around = Viewpoint {
            to_clip: zoom
                * DMat4::from_translation((DVec2::one() - pixel * 2.0 / size).into())
                * view.to_clip,
            ..*view
        };
        let frame = shaders::Frame {
            to_clip: around.anchored(self.stage.tessellator.anchor()),
            ..drawing.frame
        };
        let drawing = Drawing {
            size: [PICK_SIDE; 2],
            frame,
            guides: Vec::new(),
            mode: DisplayMode::Fill,
            background: [0.0; 3],
            ..*drawing
        };
        let mut picker = self.picker.take().map_or_else(|| Canvas::new(&self.device, true), Ok)?;
        picker.prepare(&drawing, &self.stage)?;
        let pixels = picker.read(|recorder| {
            self.record(recorder);
            picker.record(recorder, &drawing, &self.stage);
        })?;
        self.picker = Some(picker);
        let off_centre = |index: u32| {
            [index % PICK_SIDE, index / PICK_SIDE]
                .map(|i| i.abs_diff(PICK_SIDE / 2).pow(2))
                .iter()
                .sum::<u32>()
        };
        let hits = (0..).zip(pixels).filter_map(|(index, pixel)| {
            Some((off_centre(index), u32::from_le_bytes(pixel).checked_sub(1)?))
        });
        Ok(hits.min().map(|(_, instance)| instance as usize))
    }
}
