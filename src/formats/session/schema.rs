//! The records of a session, apart from its geometry. As there, a released record never changes.

use std::sync::Arc;

use base64::prelude::{BASE64_STANDARD, Engine};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::geometry::{Recipe, numbered};
use crate::nurbs::{self, Method, Viewpoint};
use crate::scene::{self, Body, DisplayMode, LightKind, MAX_LIGHTS, Scene, Up};

type Result<T> = std::result::Result<T, String>;

/// A record with the very fields of one of the scene's types.
macro_rules! mirror {
    ($name:ident of $own:path { $($field:ident: $kind:ty),* }) => {
        #[derive(Serialize, Deserialize)]
        #[serde(deny_unknown_fields)]
        struct $name { $($field: $kind),* }

        impl $name {
            fn of(own: &$own) -> Self {
                Self { $($field: own.$field.to_owned()),* }
            }

            fn build(self) -> $own {
                $own { $($field: self.$field),* }
            }
        }
    };
}

mirror!(Segment of scene::Segment { name: String, code: String });
mirror!(Placement of scene::Placement { position: [f64; 3], rotation: [f64; 3], scale: [f64; 3] });
mirror!(Cone of scene::Cone { target: [f64; 3], angle: f64, softness: f64, distribution: f64 });
mirror!(Material of scene::Material { colour: [f64; 3], ambient: f64, diffuse: f64, specular: f64, roughness: f64, specular_colour: [f64; 3] });

/// `recipe` and `texture` are indices into the session's lists.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Object {
    name: String,
    recipe: usize,
    placement: Placement,
    material: Material,
    texture: Option<usize>,
    segment: u32,
    clustered: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Light {
    on: bool,
    positional: bool,
    position: [f64; 3],
    colour: [f64; 3],
    intensity: f64,
    falls_off: bool,
    cone: Option<Cone>,
    segment: u32,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Texture {
    name: String,
    /// The image file, in base 64.
    file: String,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Camera {
    target: [f64; 3],
    distance: f64,
    longitude: f64,
    latitude: f64,
    roll: f64,
    z_up: bool,
    field_of_view: f64,
    orthographic: bool,
    shift: [f64; 2],
    size: [u32; 2],
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct FrozenView {
    to_clip: [f64; 16],
    size: [u32; 2],
    nearest_w: f64,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct View {
    camera: Camera,
    sampling: String,
    tolerance: f64,
    steps: [f64; 2],
    culling: bool,
    sampling_view: Option<FrozenView>,
    display: String,
    flat: bool,
    edges: bool,
    grid: bool,
    world_axes: bool,
    object_axes: bool,
    show_lights: bool,
    cluster_only: bool,
    code_list: bool,
    current_object: Option<usize>,
    current_light: Option<usize>,
    cluster_mode: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Session {
    format: String,
    version: u32,
    view: View,
    ambient: [f64; 3],
    gain: f64,
    gamma: f64,
    lights: Vec<Light>,
    segments: Vec<Segment>,
    objects: Vec<Object>,
    recipes: Vec<Recipe>,
    textures: Vec<Texture>,
}

/// Lists each shared thing once, in the order of first use.
struct Table<T>(Vec<T>, FxHashMap<usize, usize>);

impl<T> Table<T> {
    fn index<U>(&mut self, shared: &Arc<U>, record: impl FnOnce() -> T) -> usize {
        *self.1.entry(Arc::as_ptr(shared).addr()).or_insert_with(|| {
            self.0.push(record());
            self.0.len() - 1
        })
    }
}

fn require(valid: bool, cause: &str) -> Result<()> {
    if valid { Ok(()) } else { Err(cause.into()) }
}

fn finite<'a>(numbers: impl IntoIterator<Item = &'a [f64]>) -> Result<()> {
    require(
        numbers.into_iter().flatten().all(|number| number.abs() < 1e30),
        "a number is not finite, or is beyond 1e30",
    )
}

fn named<T: Copy>(all: &[T], name: fn(T) -> &'static str, text: &str) -> Result<T> {
    all.iter()
        .copied()
        .find(|&each| name(each) == text)
        .ok_or_else(|| format!("{text:?} is not a known setting"))
}

impl View {
    fn of(scene: &Scene) -> Self {
        let scene::View { camera, sampling, sampling_view, display, current, light, cluster_mode } =
            scene.view;
        let scene::Camera {
            target,
            distance,
            longitude,
            latitude,
            roll,
            up,
            field_of_view,
            orthographic,
            shift,
            size,
        } = camera;
        Self {
            camera: Camera {
                target,
                distance,
                longitude,
                latitude,
                roll,
                z_up: up == Up::Z,
                field_of_view,
                orthographic,
                shift,
                size,
            },
            sampling: sampling.method.name().into(),
            tolerance: sampling.tolerance,
            steps: sampling.steps,
            culling: sampling.cull,
            sampling_view: sampling_view.map(|view| FrozenView {
                to_clip: *view.to_clip.as_array(),
                size: view.size,
                nearest_w: view.nearest_w,
            }),
            display: display.mode.name().into(),
            flat: display.flat,
            edges: display.edges,
            grid: display.grid,
            world_axes: display.world_axes,
            object_axes: display.object_axes,
            show_lights: display.lights,
            cluster_only: display.cluster_only,
            code_list: display.code_list,
            current_object: current.and_then(|id| scene.index_of(id)),
            current_light: light,
            cluster_mode,
        }
    }

    fn build(self, scene: &Scene) -> Result<scene::View> {
        let Camera {
            target,
            distance,
            longitude,
            latitude,
            roll,
            z_up,
            field_of_view,
            orthographic,
            shift,
            size,
        } = self.camera;
        let frozen = self.sampling_view.as_ref();
        finite([
            &target[..],
            &shift,
            &[distance, longitude, latitude, roll, self.tolerance],
            &self.steps,
        ])?;
        finite(
            frozen
                .into_iter()
                .flat_map(|view| [&view.to_clip[..], std::slice::from_ref(&view.nearest_w)]),
        )?;
        require(
            distance > 0.0 && !size.contains(&0),
            "the camera's distance and size must be positive",
        )?;
        require(
            field_of_view > 0.0 && field_of_view < 180.0,
            "the field of view must be between 0 and 180",
        )?;
        require(
            self.tolerance > 0.0 && self.steps.iter().all(|&step| step > 0.0),
            "the tolerance and steps must be positive",
        )?;
        require(
            self.current_object.is_none_or(|index| index < scene.objects().len()),
            "there is no such current object",
        )?;
        require(
            self.current_light.is_none_or(|index| index < scene.lighting().lights.len()),
            "there is no such current light",
        )?;
        let (up, method) =
            (if z_up { Up::Z } else { Up::Y }, named(&Method::ALL, Method::name, &self.sampling)?);
        Ok(scene::View {
            camera: scene::Camera {
                target,
                distance,
                longitude,
                latitude,
                roll,
                up,
                field_of_view,
                orthographic,
                shift,
                size,
            },
            sampling: nurbs::Sampling {
                method,
                tolerance: self.tolerance,
                steps: self.steps,
                cull: self.culling,
                outlines: false,
            },
            sampling_view: frozen.map(|view| Viewpoint {
                to_clip: view.to_clip.into(),
                size: view.size,
                nearest_w: view.nearest_w,
            }),
            display: scene::Display {
                mode: named(&DisplayMode::ALL, DisplayMode::name, &self.display)?,
                flat: self.flat,
                edges: self.edges,
                grid: self.grid,
                world_axes: self.world_axes,
                object_axes: self.object_axes,
                lights: self.show_lights,
                cluster_only: self.cluster_only,
                code_list: self.code_list,
            },
            current: self.current_object.map(|index| scene.objects()[index].0),
            light: self.current_light,
            cluster_mode: self.cluster_mode,
        })
    }
}

impl Light {
    fn of(light: &scene::Light) -> Self {
        let scene::Light { on, kind, position, colour, intensity, falls_off, cone, segment } =
            *light;
        Self {
            on,
            positional: kind == LightKind::Positional,
            position,
            colour,
            intensity,
            falls_off,
            cone: cone.as_ref().map(Cone::of),
            segment,
        }
    }

    fn build(self) -> Result<scene::Light> {
        let Self { on, positional, position, colour, intensity, falls_off, cone, segment } = self;
        finite([&position[..], &colour, &[intensity]])?;
        cone.iter().try_for_each(|cone| {
            finite([&cone.target[..], &[cone.angle, cone.softness, cone.distribution]])
        })?;
        let kind = if positional { LightKind::Positional } else { LightKind::Directional };
        Ok(scene::Light {
            on,
            kind,
            position,
            colour,
            intensity,
            falls_off,
            cone: cone.map(Cone::build),
            segment,
        })
    }
}

impl Session {
    pub fn of(scene: &Scene) -> Self {
        let (mut recipes, mut textures) =
            (Table(Vec::new(), FxHashMap::default()), Table(Vec::new(), FxHashMap::default()));
        let object = |(_, object): &(_, scene::Object)| Object {
            name: object.name.clone(),
            recipe: match &object.body.recipe {
                recipe @ scene::Recipe::Imported(shape) => {
                    recipes.index(shape, || Recipe::of(recipe))
                }
                recipe @ scene::Recipe::Primitive(_) => {
                    recipes.index(&Body::new(recipe.clone(), false), || Recipe::of(recipe))
                }
                recipe => recipes.index(&object.body, || Recipe::of(recipe)),
            },
            placement: Placement::of(&object.placement),
            material: Material::of(&object.material),
            texture: object.texture.as_ref().map(|own| {
                textures.index(own, || Texture {
                    name: own.name.clone(),
                    file: BASE64_STANDARD.encode(&own.file),
                })
            }),
            segment: object.segment,
            clustered: object.clustered,
        };
        let (objects, lighting) = (scene.objects().iter().map(object).collect(), scene.lighting());
        Self {
            format: super::SIGNATURE.into(),
            version: super::VERSION,
            view: View::of(scene),
            ambient: lighting.ambient,
            gain: lighting.gain,
            gamma: lighting.gamma,
            lights: lighting.lights.iter().map(Light::of).collect(),
            segments: scene.segments().iter().map(Segment::of).collect(),
            objects,
            recipes: recipes.0,
            textures: textures.0,
        }
    }

    pub fn into_scene(self) -> Result<Scene> {
        let texture = |texture: Texture| {
            let file = BASE64_STANDARD.decode(texture.file).map_err(|error| error.to_string())?;
            scene::Texture::decode(texture.name, file)
                .map(Arc::new)
                .map_err(|error| error.to_string())
        };
        let textures = numbered("texture", self.textures.into_iter().map(texture).collect())?;
        let body = |recipe: Recipe| recipe.build().map(|recipe| Body::new(recipe, false));
        let bodies = numbered("recipe", self.recipes.into_par_iter().map(body).collect())?;
        let mut textured_bodies = FxHashMap::default();
        let object = |object: Object| {
            let (Placement { position, rotation, scale }, material) =
                (&object.placement, object.material.build());
            let numbers =
                [material.ambient, material.diffuse, material.specular, material.roughness];
            finite([
                &position[..],
                rotation,
                scale,
                &material.colour,
                &material.specular_colour,
                &numbers,
            ])?;
            let mut body = bodies.get(object.recipe).cloned().ok_or("there is no such recipe")?;
            let texture = object
                .texture
                .map(|index| textures.get(index).cloned().ok_or("there is no such texture"))
                .transpose()?;
            if texture.is_some() {
                body = textured_bodies
                    .entry(object.recipe)
                    .or_insert_with(|| Body::new(body.recipe.clone(), true))
                    .clone();
            }
            let Object { name, segment, clustered, .. } = object;
            Result::Ok(scene::Object {
                name,
                body,
                placement: object.placement.build(),
                material,
                texture,
                segment,
                clustered,
            })
        };
        let objects = numbered("object", self.objects.into_iter().map(object).collect())?;

        require(
            self.lights.len() <= MAX_LIGHTS,
            &format!("a scene holds at most {MAX_LIGHTS} lights"),
        )?;
        finite([&self.ambient[..], &[self.gain, self.gamma]])
            .and(require(self.gamma > 0.0, "the gamma must be positive"))?;
        let lights = numbered("light", self.lights.into_iter().map(Light::build).collect())?;
        let lighting = scene::Lighting {
            gain: self.gain,
            gamma: self.gamma,
            ..scene::Lighting::new(lights, self.ambient, Up::Y)
        };
        let segments = self.segments.into_iter().map(Segment::build).collect();
        let mut scene =
            Scene::new(objects, lighting, scene::Camera::default()).with_segments(segments);
        scene.view = self.view.build(&scene).map_err(|cause| format!("view: {cause}"))?;
        Ok(scene)
    }
}
