//! Groups, copies, hiding and locking.

use ultraviolet::DVec3;

use super::*;

struct Bench(Scene);

impl Bench {
    /// Balls at x = 0, 4 and 8. The first two are the cluster.
    fn new() -> Self {
        let ball = |x: f64| {
            let placement = Placement { position: [x, 1.0, 0.0], ..Placement::default() };
            Object {
                placement,
                clustered: x < 5.0,
                ..Object::new("ball", Recipe::Primitive(Primitive::Sphere))
            }
        };
        let mut scene = Scene::framed([0.0, 4.0, 8.0].map(ball).into(), Up::Y);
        (scene.view.current, scene.view.cluster_mode) = (Some(scene.objects[0].0), true);
        Self(scene)
    }

    fn on(&mut self, index: usize) -> &mut Self {
        (self.0.view.current, self.0.view.cluster_mode) = (Some(self.0.objects[index].0), false);
        self
    }

    #[track_caller]
    fn apply(&mut self, make: impl FnOnce(&Scene) -> Attempt) -> &mut Self {
        let edit = make(&self.0).unwrap();
        History::default().apply(&mut self.0, edit);
        self
    }

    fn place(&mut self, change: impl FnOnce(&mut Placement)) -> &mut Self {
        let mut placement = self.0.current().unwrap().1.placement;
        change(&mut placement);
        self.apply(|scene| Ok(scene.place(placement)))
    }

    /// The x and z of everything that is shown.
    #[track_caller]
    fn assert_at(&self, expected: &[[f64; 2]]) {
        let rounded = |at: DVec3| [at.x, at.z].map(|c| (c * 1e9).round() / 1e9);
        assert_eq!(
            Vec::from_iter(self.0.shown().iter().map(|each| rounded(each.matrix.cols[3].xyz()))),
            expected
        );
    }
}

#[test]
fn a_group_turns_about_its_pivot_and_regrouping_moves_nothing() {
    let mut bench = Bench::new();
    bench.apply(Scene::group).assert_at(&[[0., 0.], [4., 0.], [8., 0.]]);
    assert_eq!(bench.0.current().unwrap().1.placement.position, [2.0, 0.0, 0.0]);
    bench.place(|own| own.rotation[1] = 90.0).assert_at(&[[2., 2.], [2., -2.], [8., 0.]]);
    bench.apply(|scene| Ok(scene.move_pivot([2.0, 0.0, 2.0]))).place(|own| own.rotation[1] = 0.0);
    let (expected, group) = ([[2., 2.], [6., 2.], [8., 0.]], bench.0.view.current);
    bench.assert_at(&expected);
    bench
        .place(|own| own.scale = [2.0; 3])
        .on(2)
        .apply(|scene| scene.move_into(group))
        .assert_at(&[[2., 2.], [10., 2.], [8., 0.]]);
    bench.on(3).apply(Scene::group).on(3).apply(Scene::ungroup).assert_at(&[
        [2., 2.],
        [10., 2.],
        [8., 0.],
    ]);
    assert_eq!(bench.0.objects[0].1.placement.scale, [2.0; 3]);
}

#[test]
fn copies_follow_their_source_and_go_with_it() {
    let mut bench = Bench::new();
    bench.on(2).apply(|scene| scene.repeat(|_| Pattern::Mirror { axis: 0 }));
    bench
        .on(2)
        .apply(|scene| scene.repeat(|_| Pattern::Radial { count: 3, axis: 1, angle: 180.0 }));
    bench
        .on(3)
        .apply(|scene| scene.repeat(|_| Pattern::Linear { count: 2, step: [0.0, 0.0, 5.0] }));
    let (revision, ids) = (bench.0.revision(), Vec::from_iter(bench.0.entries().map(|(id, _)| id)));
    bench.on(2).place(|own| own.position[0] = 9.0).assert_at(&[
        [0., 0.],
        [4., 0.],
        [9., 0.],
        [-9., 0.],
        [0., -9.],
        [-9., 0.],
        [-9., 5.],
    ]);
    assert_eq!(bench.0.touched_since(revision), Some(&ids[2..]));
    bench.on(5).apply(|scene| Ok(scene.paint([1.0, 0.0, 0.0])));
    assert!(bench.0.shown()[2..].iter().all(|each| each.object.material.colour == [1.0, 0.0, 0.0]));
    bench.on(2).apply(Scene::delete).assert_at(&[[0., 0.], [4., 0.]]);
}

#[test]
fn a_copied_group_has_members_of_its_own_and_no_group_holds_itself() {
    let mut bench = Bench::new();
    let group = bench.apply(Scene::group).0.view.current;
    bench.apply(|scene| scene.repeat(|_| Pattern::Instance));
    assert!([3, 4].into_iter().all(|index| bench.on(index).0.move_into(group).is_err()));
    bench
        .on(4)
        .place(|own| own.position = [2.0, 0.0, 7.0])
        .on(3)
        .apply(Scene::copy)
        .place(|own| own.position[2] = -7.0);
    bench.on(0).place(|own| own.position[0] = -3.0);
    bench.assert_at(&[[-1., 0.], [4., 0.], [8., 0.], [-1., 7.], [4., 7.], [0., -7.], [4., -7.]]);
}

#[test]
fn hidden_objects_are_not_shown_and_locked_ones_do_not_change() {
    let mut bench = Bench::new();
    bench.apply(Scene::group).on(1).apply(|scene| Ok(scene.isolate())).assert_at(&[[4., 0.]]);
    bench.apply(|scene| {
        Ok(scene.change_all(|object| (object.hidden, object.locked) = (false, object.is_group())))
    });
    bench
        .place(|own| own.position[0] = 50.0)
        .apply(|scene| Ok(scene.paint([0.0; 3])))
        .assert_at(&[[0., 0.], [4., 0.], [8., 0.]]);
    assert_eq!(
        (bench.0.delete().err(), bench.0.current_colour()),
        (Some("The current object is locked."), Some(Material::default().colour))
    );
}

#[test]
fn copies_that_expand_past_all_bounds_are_refused() {
    let mut bench = Bench::new();
    bench.on(2);
    (0..3).for_each(|_| {
        _ = bench
            .apply(|scene| scene.repeat(|_| Pattern::Linear { count: 100_000, step: [1.0; 3] }))
    });
    assert!(bench.0.check_size().unwrap_err().contains("more than 2000000 objects"));
}
