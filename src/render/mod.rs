//! A scene to an image. A window and a PNG get the same picture from the same code.
//!
//! The picture is kept, and is drawn again only when something in it changed; the mesh likewise.

mod canvas;
#[cfg(feature = "window")]
mod composite;
mod frame;
mod guides;
mod stage;

pub mod shaders {
    #![cfg_attr(not(feature = "window"), allow(unused))]
    include!(concat!(env!("OUT_DIR"), "/render.rs"));
}

use std::sync::Arc;

#[cfg(feature = "window")]
pub use composite::Compositor;

use crate::gpu::{Buffer, Commands, Device, Memory, Recorder};
use crate::nurbs::{Aabb, Sampling};
use crate::scene::{Camera, Colour, Scene};
use crate::tessellate::shaders::Totals;
use crate::tessellate::{Kernel, Placed, Prepared, Result, View};
use canvas::{Canvas, Drawing};
use stage::Stage;

/// The matrix and size that a camera gives the tessellator.
pub fn view_of(camera: &Camera, bounds: Aabb) -> View {
    let nearest_w = if camera.orthographic { 1.0 } else { camera.depth_range(bounds)[0] };
    View { to_clip: camera.to_clip(bounds), size: camera.size, nearest_w }
}

pub fn instances_of(scene: &Scene) -> Vec<Placed> {
    scene
        .objects()
        .iter()
        .map(|(_, object)| (object.shape.clone(), object.placement.matrix()))
        .collect()
}

/// How a picture is dressed, apart from what the scene says.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Style {
    pub background: Colour,
    /// In pixels.
    pub line_width: f32,
}

/// What a mesh depends on: the stage's version, the rule, and the view if the rule needs one.
type MeshKey = (u64, Sampling, Option<View>);

pub struct Renderer {
    stage: Stage,
    canvas: Canvas,
    meshed: Option<MeshKey>,
    /// What the picture shows, and the stage's versions then.
    drawn: Option<(Drawing, [u64; 2])>,
    stale_mesh: Option<(Sampling, View)>,
    stale_picture: bool,
    device: Arc<Device>,
}

impl Renderer {
    pub fn new(device: &Arc<Device>, kernel: Option<Kernel>) -> Result<Self> {
        Ok(Self {
            stage: Stage::new(device, kernel)?,
            canvas: Canvas::new(device)?,
            meshed: None,
            drawn: None,
            stale_mesh: None,
            stale_picture: false,
            device: device.clone(),
        })
    }

    /// Brings the device up to date with the scene. `prepared` may hold shapes that it lacks.
    pub fn update(&mut self, scene: &Scene, style: Style, prepared: Vec<Prepared>) -> Result<()> {
        self.stage.follow(scene, prepared)?;
        let (sampling, view) =
            (scene.view.sampling, view_of(&scene.view.camera, self.stage.bounds));
        let needs_view = sampling.cull || sampling.method.in_pixels();
        let key = Some((self.stage.geometry_version, sampling, needs_view.then_some(view)));
        if self.meshed != key {
            self.meshed = key;
            self.stale_mesh = Some((sampling, view));
        }
        let anchor = self.stage.tessellator.anchor();
        let drawing = Drawing {
            size: view.size,
            frame: frame::uniforms(scene, &view, anchor),
            lines: guides::lines(scene, anchor),
            wire: scene.view.display.wire,
            style,
        };
        let drawn = (drawing, [self.stage.geometry_version, self.stage.look_version]);
        if self.stale_mesh.is_some() || self.drawn.as_ref() != Some(&drawn) {
            self.canvas.prepare(&drawn.0)?;
            self.drawn = Some(drawn);
            self.stale_picture = true;
        }
        Ok(())
    }

    /// Records whatever [`Self::update`] found out of date. True if it tessellates, which leaves
    /// the tessellator's time stamps.
    pub fn record(&mut self, recorder: &mut Recorder) -> bool {
        let stale_mesh = self.stale_mesh.take();
        if let Some((sampling, view)) = &stale_mesh {
            self.stage.tessellator.record(recorder, sampling, view);
        }
        if let (true, Some((drawing, _))) = (std::mem::take(&mut self.stale_picture), &self.drawn) {
            self.canvas.record(recorder, drawing, |pass| self.stage.draw(pass));
        }
        stale_mesh.is_some()
    }

    /// It waits for the device.
    pub fn totals(&self) -> Totals {
        self.stage.tessellator.totals()
    }

    pub fn patch_count(&self) -> u32 {
        self.stage.tessellator.patch_count()
    }

    /// Draws the scene, and reads the picture back.
    pub fn picture(&mut self, scene: &Scene, style: Style) -> Result<image::RgbImage> {
        self.update(scene, style, Vec::new())?;
        let [width, height] = scene.view.camera.size.map(|side| side as usize);
        let pixels =
            Buffer::new(&self.device, width * height, Default::default(), Memory::Download)?;
        Commands::new(&self.device)?.run(|recorder| {
            self.record(recorder);
            recorder.copy_image(self.canvas.picture(), &pixels);
        })?;
        let pixels = pixels.mapped();
        Ok(image::RgbImage::from_fn(width as u32, height as u32, |x, y| {
            let [red, green, blue, _] = pixels[y as usize * width + x as usize];
            [red, green, blue].into()
        }))
    }
}
