//! The public API, as a program outside the crate uses it.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use ultraviolet::DVec3;
use vkrex::ash::vk;
use vkrex::nurbs::{Quadric, Shape, Winding, triangulate};
use vkrex::view::{View, look_at, multiply, orthographic, perspective};
use vkrex::{DeviceMesh, Error, Mesh, Properties, Sampling, Tessellator};

fn area(points: &[[f64; 3]], triangles: impl Iterator<Item = [usize; 3]>) -> DVec3 {
    triangles
        .map(|triangle| triangle.map(|index| DVec3::from(points[index])))
        .map(|[a, b, c]| (b - a).cross(c - a) / 2.0)
        .sum()
}

fn textured(tessellator: &mut Tessellator, quadric: Quadric) -> Mesh {
    tessellator
        .mesh(
            &Arc::new(Shape::new([quadric.textured().unwrap()])),
            &Properties::new(Sampling::ObjectParametricError(1e-3)),
        )
        .unwrap()
}

#[test]
fn quadrics_have_glus_places_normals_and_texture_coordinates() {
    let mut tessellator = Tessellator::new().unwrap();
    // From y toward -x, as GLU's s runs.
    let turn = |[x, y, _]: [f64; 3]| (-x).atan2(y) / TAU;
    let mut check = |quadric, expected: &dyn Fn([f64; 3]) -> ([f64; 3], [f64; 2])| {
        let mesh = textured(&mut tessellator, quadric);
        for (index, &at) in
            mesh.positions.iter().enumerate().filter(|(_, at)| at[0].hypot(at[1]) > 0.1)
        {
            let (normal, texture) = expected(at);
            assert!(
                (DVec3::from(normal).normalized() - mesh.normals[index].map(f64::from).into())
                    .mag()
                    < 1e-3,
                "{quadric:?} at {at:?}"
            );
            let wrapped = |c: usize| {
                (f64::from(mesh.texture_coordinates[index][c]) - texture[c] + 0.5).rem_euclid(1.0)
                    - 0.5
            };
            assert!(wrapped(0).hypot(wrapped(1)) < 1e-4, "{quadric:?} at {at:?}");
        }
        mesh
    };
    check(Quadric::Sphere { radius: 2.0 }, &|at| (at, [turn(at), 0.5 + (at[2] / 2.0).asin() / PI]));
    check(Quadric::Cylinder { base: 2.0, top: 1.0, height: 4.0 }, &|at @ [x, y, z]| {
        ([x, y, x.hypot(y) / 4.0], [turn(at), z / 4.0])
    });
    let on_disk = |[x, y, _]: [f64; 3]| ([0.0, 0.0, 1.0], [0.5 + x / 4.0, 0.5 + y / 4.0]);
    check(Quadric::Disk { inner: 0.0, outer: 2.0 }, &on_disk);
    let quarter =
        check(Quadric::PartialDisk { inner: 1.0, outer: 2.0, start: 90.0, sweep: 90.0 }, &on_disk);
    assert!(quarter.positions.iter().all(|&[x, y, _]| x >= 0.0 && y <= 0.0));
    assert!(
        (area(&quarter.positions, quarter.triangles.iter().map(|t| t.map(|i| i as usize))).z
            - 0.75 * PI)
            .abs()
            < 5e-3
    );
    assert!(Quadric::Disk { inner: 2.0, outer: 1.0 }.surface().is_err());
}

#[test]
fn polygons_with_holes_and_crossings_follow_each_winding_rule() {
    let square = |x: f64, side: f64| {
        vec![[x, 5.0, 0.0], [x, 5.0, side], [x + side, 5.0, side], [x + side, 5.0, 0.0]]
    };
    let filled = |contours: &[Vec<[f64; 3]>], rule| {
        let result = triangulate(contours, rule, None).unwrap();
        assert!(result.points.iter().all(|point| point[1] == 5.0));
        area(&result.points, result.triangles.iter().copied()).y
    };
    let rules =
        [Winding::Odd, Winding::NonZero, Winding::Positive, Winding::Negative, Winding::AtLeastTwo];
    assert_eq!(
        rules.map(|rule| filled(&[square(0.0, 4.0), square(3.0, 2.0)], rule)),
        [16.0, 18.0, 18.0, 0.0, 2.0]
    );
    let bow = vec![[0., 5., 0.], [0., 5., 4.], [3., 5., 1.], [3., 5., 3.]];
    assert_eq!(
        rules.map(|rule| filled(std::slice::from_ref(&bow), rule)),
        [5.0, 5.0, 4.0, 1.0, 0.0]
    );
    assert!(
        triangulate(&[vec![[0.0; 3], [1.0; 3], [2.0; 3]]], Winding::Odd, None)
            .unwrap()
            .triangles
            .is_empty()
    );
}

#[test]
fn projecting_unprojecting_and_the_pick_matrix_agree() {
    for projection in
        [perspective(90.0, 2.0, 1.0, 9.0), orthographic(-10.0, 10.0, -5.0, 5.0, 1.0, 9.0)]
    {
        let view = View {
            model_view: look_at([5.0, 0.0, 0.0], [0.0; 3], [0.0, 0.0, 1.0]),
            projection,
            size: [200, 100],
        };
        let window = view.project([0.0, 5.0, 2.5]).unwrap();
        assert!(
            (window[0] - 150.0).abs() + (window[1] - 75.0).abs() < 1e-9
                && view.project([4.0, 0.0, 0.0]).unwrap()[2].abs() < 1e-12
        );
        assert!(
            (DVec3::from(view.unproject(window).unwrap()) - DVec3::new(0.0, 5.0, 2.5)).mag() < 1e-9
        );
        let near = View {
            projection: multiply(view.pick_matrix([149.0, 75.0], [4.0, 4.0]), projection),
            ..view
        };
        assert!(
            (DVec3::from(near.project([0.0, 5.0, 2.5]).unwrap())
                - DVec3::new(150.0, 50.0, window[2]))
            .mag()
                < 1e-9
        );
    }
}

#[test]
fn wrong_properties_are_typed_errors() {
    let (mut tessellator, ball) = (
        Tessellator::new().unwrap(),
        Arc::new(Shape::new([Quadric::Sphere { radius: 1.0 }.surface().unwrap()])),
    );
    let mut fault = |sampling, view| {
        let mut properties = Properties::new(sampling);
        properties.view = view;
        tessellator.mesh(&ball, &properties).unwrap_err()
    };
    assert!(matches!(fault(Sampling::ObjectPathLength(f64::NAN), None), Error::Tolerance));
    assert!(matches!(fault(Sampling::PathLength(50.0), None), Error::NoView));
    assert!(matches!(
        fault(
            Sampling::PathLength(50.0),
            Some(View {
                model_view: [[0.0; 4]; 4],
                projection: vkrex::view::IDENTITY,
                size: [9, 9]
            })
        ),
        Error::InvalidView
    ));
    assert!(matches!(fault(Sampling::ObjectParametricError(1e-13), None), Error::TooFine(_)));
    assert!(matches!(Tessellator::on_device("none such"), Err(Error::Device(_))));
}

/// Copies the start of one of the mesh's buffers, with Vulkan calls of the test's own.
fn download(mesh: &DeviceMesh, from: vk::Buffer, words: u32) -> Result<Vec<u32>, vk::Result> {
    let (device, size) = (mesh.device, 4 * u64::from(words));
    // SAFETY: every object is made and destroyed here, and the queue is idle before and after.
    unsafe {
        let buffer = device.create_buffer(
            &vk::BufferCreateInfo::default().size(size).usage(vk::BufferUsageFlags::TRANSFER_DST),
            None,
        )?;
        let (needs, kinds) = (
            device.get_buffer_memory_requirements(buffer),
            mesh.instance.get_physical_device_memory_properties(mesh.physical_device),
        );
        let mappable = |&i: &u32| {
            needs.memory_type_bits >> i & 1 == 1
                && kinds.memory_types[i as usize]
                    .property_flags
                    .contains(vk::MemoryPropertyFlags::HOST_COHERENT)
        };
        let memory = device.allocate_memory(
            &vk::MemoryAllocateInfo::default()
                .allocation_size(needs.size)
                .memory_type_index((0..32).find(mappable).unwrap()),
            None,
        )?;
        device.bind_buffer_memory(buffer, memory, 0)?;
        let pool = device.create_command_pool(
            &vk::CommandPoolCreateInfo::default().queue_family_index(mesh.queue_family),
            None,
        )?;
        let commands = device.allocate_command_buffers(
            &vk::CommandBufferAllocateInfo::default().command_pool(pool).command_buffer_count(1),
        )?;
        device.begin_command_buffer(commands[0], &Default::default())?;
        device.cmd_copy_buffer(commands[0], from, buffer, &[vk::BufferCopy::default().size(size)]);
        device.end_command_buffer(commands[0])?;
        device.queue_submit(
            mesh.queue,
            &[vk::SubmitInfo::default().command_buffers(&commands)],
            vk::Fence::null(),
        )?;
        device.queue_wait_idle(mesh.queue)?;
        let copy = std::slice::from_raw_parts(
            device.map_memory(memory, 0, size, Default::default())?.cast(),
            words as usize,
        )
        .to_vec();
        device.destroy_command_pool(pool, None);
        device.destroy_buffer(buffer, None);
        device.free_memory(memory, None);
        Ok(copy)
    }
}

#[test]
fn the_device_buffers_hold_the_mesh() {
    let (mut tessellator, properties) =
        (Tessellator::new().unwrap(), Properties::new(Sampling::DomainDistance(20.0, 20.0)));
    let ring = Arc::new(Shape::new([Quadric::Disk { inner: 3.0, outer: 5.0 }.surface().unwrap()]));
    let mesh = tessellator.device_mesh(&ring, &properties).unwrap();
    let position = |vertex: &[u32]| {
        [0, 1, 2].map(|c| {
            f64::from(f32::from_bits(vertex[c])) * mesh.to_shape[c][c] + mesh.to_shape[3][c]
        })
    };
    let points: Vec<_> = download(&mesh, mesh.vertices, 4 * mesh.vertex_count)
        .unwrap()
        .chunks(4)
        .map(position)
        .collect();
    let draws = download(&mesh, mesh.draws, 5 * mesh.draw_count).unwrap();
    let indices = download(
        &mesh,
        mesh.triangles,
        draws.chunks(5).map(|draw| draw[2] + draw[0]).max().unwrap(),
    )
    .unwrap();
    let drawn = |draw: &[u32]| {
        indices[draw[2] as usize..][..draw[0] as usize]
            .chunks(3)
            .map(|t| [0, 1, 2].map(|i| (t[i] + draw[3]) as usize))
            .collect::<Vec<_>>()
    };
    let triangles: Vec<_> = draws.chunks(5).skip(1).flat_map(drawn).collect();
    assert!((area(&points, triangles.iter().copied()).z / (16.0 * PI) - 1.0).abs() < 2e-3);
    assert_eq!(triangles.len(), tessellator.mesh(&ring, &properties).unwrap().triangles.len());
}
