use std::sync::Arc;

use proptest::prelude::*;
use ultraviolet::{DMat4, DVec2, DVec3};

use super::*;
use crate::nurbs::Shape;
use crate::nurbs::testing::{seeded, sphere};

fn ball(name: &str) -> Object {
    Object::new(name, Arc::new(Shape::new(vec![sphere(1.0)])))
}

fn camera() -> impl Strategy<Value = Camera> {
    let angles = (-180.0..180.0, -90.0..=90.0, -180.0..180.0);
    (angles, any::<[bool; 2]>(), [-0.5..0.5, -0.5..0.5], [50..900_u32, 50..900]).prop_map(
        |((longitude, latitude, roll), [z_up, orthographic], shift, size)| {
            let (up, target) = (if z_up { Up::Z } else { Up::Y }, [1.0, -2.0, 3.0]);
            Camera {
                longitude,
                latitude,
                roll,
                up,
                orthographic,
                shift,
                size,
                target,
                ..Camera::default()
            }
        },
    )
}

fn pixel(camera: Camera, point: DVec3) -> DVec2 {
    let clip = camera.to_clip(Aabb::EMPTY).transform_point3(point);
    assert!((0.0..=1.0).contains(&clip.z));
    (clip.xy() + DVec2::one()) * DVec2::from(camera.size.map(f64::from)) / 2.0
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_placement_is_recovered_from_its_matrix(
        rotation in prop::array::uniform3(prop_oneof![Just(90.0), Just(0.0), -180.0..180.0]),
        scale in prop::array::uniform3(prop_oneof![-5.0..-0.1, 0.1..5.0]),
    ) {
        let matrix = Placement { position: [1.0, 2.0, 3.0], rotation, scale }.matrix();
        let rebuilt = Placement::from_matrix(&matrix).unwrap().matrix();
        prop_assert!((0..4).all(|i| (rebuilt.cols[i] - matrix.cols[i]).mag() < 1e-9));
    }

    #[test]
    fn a_camera_is_recovered_from_its_pose(camera in camera()) {
        let [right, _, back] = camera.axes();
        let (posed, point) = (camera.posed(camera.eye(), right, back, camera.distance), DVec3::one());
        prop_assert!((pixel(posed, point) - pixel(camera, point)).mag() < 1e-6);
    }

    #[test]
    fn zooming_and_panning_follow_the_pointer(mut camera in camera()) {
        let pointer = DVec2::new(30.0, 20.0);
        let point = camera.point_under(pointer);
        camera.zoom(0.7, point);
        prop_assert!((pixel(camera, point) - pointer).mag() < 1e-6);
        camera.pan(pointer);
        prop_assert!((pixel(camera, point) - pointer * 2.0).mag() < 1e-6);
    }

    #[test]
    fn framing_shows_every_corner(camera in camera()) {
        let bounds = Aabb::of([DVec3::new(-4.0, 1.0, 2.0), DVec3::new(9.0, 2.0, 5.0)]);
        for at in bounds.corners().map(|corner| pixel(camera.framing(bounds), corner)) {
            prop_assert!((0..2).all(|i| at[i] > 0.0 && at[i] < f64::from(camera.size[i])));
        }
    }
}

#[test]
fn a_shear_is_no_placement() {
    let mut shear = DMat4::identity();
    shear.cols[1].x = 0.1;
    assert_eq!(Placement::from_matrix(&shear), None);
    assert_eq!(Placement::from_matrix(&DMat4::from_scale(0.0)), None);
}

#[test]
fn a_drag_is_one_step_and_undo_restores_the_order() {
    let mut scene = Scene::framed(vec![ball("a"), ball("b"), ball("c")], Up::Y);
    let (start, mut history) = (scene.objects().to_vec(), History::default());
    for name in ["x", "xy", "xyz"] {
        history.apply(&mut scene, Edit::objects([(start[0].0, ball(name))]));
    }
    history.close_step();
    history.apply(&mut scene, Edit { objects: [(start[1].0, None)].into(), ..Edit::default() });
    let end = scene.objects().to_vec();
    history.undo(&mut scene);
    history.undo(&mut scene);
    assert!(scene.objects() == start && !history.can_undo());
    history.redo(&mut scene);
    history.redo(&mut scene);
    assert!(scene.objects() == end && !history.can_redo());
}

#[test]
fn the_diagonal_ignores_how_a_sphere_is_turned() {
    let placement = Placement { rotation: [30.0, 40.0, 0.0], ..Placement::default() };
    let scene = Scene::framed(vec![Object { placement, ..ball("a") }], Up::Y);
    assert!((scene.diagonal() / 12_f64.sqrt() - 1.0).abs() < 0.01);
}
