use super::*;
use crate::scene::testing::{everything, texture};
use crate::scene::{
    Camera, Display, History, Light, LightKind, Lighting, Material, Object, Placement, Primitive,
    Recipe, Up,
};

fn renderer() -> Renderer {
    Renderer::new(&Device::headless(None).unwrap(), None).unwrap()
}

/// One object, seen from along z, with one white light from there too.
fn facing(recipe: Recipe) -> Scene {
    lit(recipe, 1, 1.0)
}

fn lit(recipe: Recipe, lights: usize, intensity: f64) -> Scene {
    let object = Object {
        material: Material { specular: 0.0, ..Material::plastic([1.0, 0.5, 0.0]) },
        ..Object::new("a", recipe)
    };
    let lighting = Lighting::new(
        vec![Light::directional([0.0, 0.0, 4.0], [1.0; 3], intensity); lights],
        [0.2; 3],
        Up::Y,
    );
    let mut scene = Scene::new(
        vec![object],
        lighting,
        Camera {
            longitude: 0.0,
            latitude: 0.0,
            distance: 5.0,
            size: [101, 81],
            ..Camera::default()
        },
    );
    (scene.view.display, scene.view.current) = (Display::default(), Some(scene.objects()[0].0));
    scene
}

fn edit(scene: &mut Scene, make: impl FnOnce(&Scene) -> crate::scene::Edit) {
    let edit = make(scene);
    History::default().apply(scene, edit);
}

#[track_caller]
fn assert_centre(renderer: &mut Renderer, scene: &Scene, expected: [f64; 3]) {
    let found = renderer.picture(scene, &Style::default()).unwrap().get_pixel(50, 40).0;
    assert!(
        found.iter().zip(expected).all(|(&a, b)| (f64::from(a) - 255.0 * b).abs() < 3.0),
        "{found:?}"
    );
}

#[test]
fn shading_is_plastic_from_either_side_and_follows_edits() {
    let (mut renderer, mut scene) = (renderer(), facing(Recipe::Primitive(Primitive::Sphere)));
    assert_centre(&mut renderer, &scene, [0.7, 0.35, 0.0]);
    edit(&mut scene, |scene| {
        scene.place(Placement { scale: [-1.0, 1.0, 1.0], ..Placement::default() })
    });
    assert_centre(&mut renderer, &scene, [0.7, 0.35, 0.0]);
    edit(&mut scene, |scene| scene.polish(0.25));
    assert_centre(&mut renderer, &scene, [0.95, 0.6, 0.25]);
    edit(&mut scene, |scene| {
        scene.change_light(0, |light| {
            (light.kind, light.falls_off, light.intensity) = (LightKind::Positional, true, 4.5)
        })
    });
    assert_centre(&mut renderer, &scene, [0.575, 0.35, 0.125]);
    // From inside, with the light between the eye and the far wall.
    edit(&mut scene, |scene| {
        scene.place(Placement {
            position: [0.0, 0.0, 9.0],
            scale: [8.0; 3],
            ..Placement::default()
        })
    });
    assert_centre(&mut renderer, &scene, [0.575, 0.35, 0.125]);
}

#[test]
fn every_light_counts_however_many_there_are() {
    let mut renderer = renderer();
    for count in [0_u8, 8, 9, 32] {
        let scene = lit(Recipe::Primitive(Primitive::Sphere), count.into(), 0.05);
        let red = 0.2 + 0.025 * f64::from(count);
        assert_centre(&mut renderer, &scene, [red, 0.5 * red, 0.0]);
    }
}

#[test]
fn a_texture_is_mipmapped() {
    let (mut renderer, mut scene) = (renderer(), facing(Recipe::Primitive(Primitive::Box)));
    edit(&mut scene, |scene| scene.paint([1.0; 3]));
    edit(&mut scene, |scene| scene.set_texture(Some(texture())));
    let picture = renderer.picture(&scene, &Style::default()).unwrap();
    assert!((35..65).all(|x| {
        picture.get_pixel(x, 40).0.iter().zip([89, 0, 89]).all(|(&a, b)| a.abs_diff(b) < 4)
    }));
    (scene.view.camera.distance, scene.view.camera.target) =
        (0.02, [1.0 / 256.0, 1.0 / 256.0, 1.0]);
    assert_centre(&mut renderer, &scene, [0.0, 0.0, 0.7]);
}

#[test]
fn each_display_mode_covers_less_than_the_one_before() {
    let (mut renderer, mut scene) = (renderer(), facing(Recipe::Primitive(Primitive::Box)));
    let covered = DisplayMode::ALL.map(|mode| {
        scene.view.display.mode = mode;
        renderer
            .picture(&scene, &Style::default())
            .unwrap()
            .pixels()
            .filter(|pixel| pixel.0[0] > 0)
            .count()
    });
    assert!(covered.is_sorted_by(|a, b| a > b) && covered[3] >= 8, "{covered:?}");
}

#[test]
fn edges_are_dark_and_unbroken_on_the_faces() {
    let (mut renderer, mut scene) = (renderer(), facing(Recipe::Primitive(Primitive::Box)));
    scene.view.camera.longitude = 45.0;
    let [plain, edged] = [false, true].map(|edges| {
        scene.view.display.edges = edges;
        renderer.picture(&scene, &Style::default()).unwrap()
    });
    for y in 20..60 {
        assert!(edged.get_pixel(50, y)[0] < plain.get_pixel(50, y)[0] / 4 * 3, "{y}");
    }
    assert_eq!(edged.get_pixel(40, 40), plain.get_pixel(40, 40));
}

#[test]
fn an_unchanged_scene_is_neither_tessellated_nor_drawn_again() {
    let (mut renderer, mut scene) = (renderer(), everything());
    let mut stale_after = |scene: &Scene| {
        renderer.update(scene, &Style::default(), Vec::new()).unwrap();
        let stale = renderer.is_stale();
        renderer.picture(scene, &Style::default()).unwrap();
        stale
    };
    assert_eq!([stale_after(&scene), stale_after(&scene)], [(true, true), (false, false)]);
    edit(&mut scene, |scene| scene.paint([0.0; 3]));
    assert_eq!(stale_after(&scene), (false, true));
    scene.view.sampling_view = Some(sampling_view_of(&scene));
    stale_after(&scene);
    scene.view.camera.orbit(5.0, 0.0);
    assert_eq!(stale_after(&scene), (false, true));
    scene.view.sampling_view = None;
    assert_eq!(stale_after(&scene), (true, true));
}

#[test]
fn picking_finds_objects_and_lights_but_not_hidden_ones() {
    let (mut renderer, mut scene) = (renderer(), everything());
    scene.view.display.lights = true;
    scene.view.camera.distance *= 1.5;
    let mut pick = |scene: &Scene, point: [f64; 3]| {
        renderer.update(scene, &Style::default(), Vec::new()).unwrap();
        renderer.pick(scene.view.camera.pixel_of(point.into()).unwrap()).unwrap()
    };
    let ids: Vec<_> = scene.entries().map(|(id, _)| id).collect();
    let object = |index: usize| Some(Picked::Object(ids[index]));
    let [first, second] = [0, 1].map(|index| scene.objects()[index].1.placement.position);
    assert_eq!(
        [pick(&scene, first), pick(&scene, second), pick(&scene, [-4.0, 0.0, 0.0])],
        [object(0), object(1), None]
    );
    assert_eq!(pick(&scene, scene.lighting().lights[1].position), Some(Picked::Light(1)));
    scene.view.display.cluster_only = true;
    assert_eq!([pick(&scene, first), pick(&scene, second)], [object(0), None]);
}
