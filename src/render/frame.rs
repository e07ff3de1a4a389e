//! A scene's camera and lights, as the shaders take them.

use ultraviolet::DVec3;

use super::shaders::{self, Frame};
use crate::scene::{Light, LightKind, MAX_LIGHTS, Scene};
use crate::tessellate::View;

const _: () = assert!(shaders::MAX_LIGHTS as usize == MAX_LIGHTS);

pub(super) fn single(vector: impl Into<[f64; 3]>) -> [f32; 3] {
    vector.into().map(|c| c as f32)
}

fn with_w(vector: DVec3, w: f32) -> [f32; 4] {
    let [x, y, z] = single(vector);
    [x, y, z, w]
}

fn light(light: &Light, anchor: DVec3) -> shaders::Light {
    let (position, positional) = (DVec3::from(light.position), light.kind == LightKind::Positional);
    let all_round = shaders::Light {
        position: if positional {
            with_w(position - anchor, 1.0)
        } else {
            with_w(position / position.mag().max(1e-300), 0.0)
        },
        colour: single(DVec3::from(light.colour) * light.intensity),
        falloff: f32::from(positional && light.falls_off),
        edge: [-2.0, -1.0],
        ..Default::default()
    };
    light.cone.filter(|_| positional && light.falls_off).map_or(all_round, |cone| {
        let (axis, outer) = (DVec3::from(cone.target) - position, cone.angle.cos() as f32);
        shaders::Light {
            axis: single(axis / axis.mag().max(1e-300)),
            distribution: cone.distribution as f32,
            edge: [outer, ((cone.angle - cone.softness).cos() as f32).max(outer + 1e-6)],
            ..all_round
        }
    })
}

pub(super) fn uniforms(scene: &Scene, view: &View, anchor: DVec3) -> Frame {
    let (camera, lighting) = (&scene.view.camera, scene.lighting());
    let mut frame = Frame {
        to_clip: view.anchored(anchor),
        eye: if camera.orthographic {
            with_w(camera.axes()[2], 0.0)
        } else {
            with_w(camera.eye() - anchor, 1.0)
        },
        ambient: single(lighting.ambient),
        gain: lighting.gain as f32,
        inverse_gamma: lighting.gamma.recip() as f32,
        glow: if scene.view.display.wire { 0.6 } else { 0.0 },
        ..Frame::default()
    };
    for (slot, on) in frame.lights.iter_mut().zip(lighting.lights.iter().filter(|light| light.on)) {
        *slot = light(on, anchor);
        frame.light_count += 1;
    }
    frame
}
