use super::*;
use crate::scene::testing::{everything, modelled, texture};
use crate::scene::walk::Dice;
use crate::scene::{DisplayMode, History};

fn bytes(scene: &Scene, binary: bool) -> Vec<u8> {
    let mut out = Vec::new();
    write(&mut out, scene, binary).unwrap();
    out
}

fn open(bytes: &[u8]) -> std::result::Result<Scene, String> {
    read(Path::new("a.ses"), bytes).map(|import| import.scene).map_err(|error| error.to_string())
}

fn full_scene() -> Scene {
    let mut scene = everything();
    let edit = scene.set_texture(Some(texture()));
    History::default().apply(&mut scene, edit);
    scene.view.sampling_view = Some(scene.view.camera.viewpoint(scene.bounds()));
    (scene.view.display.mode, scene.view.light, scene.view.cluster_mode) =
        (DisplayMode::OutlinePatch, Some(3), true);
    scene
}

#[test]
fn a_round_trip_through_either_form_changes_no_byte_and_loses_nothing() {
    let scene = full_scene();
    for through_binary in [false, true] {
        let again = open(&bytes(&scene, through_binary)).unwrap();
        assert!([false, true].iter().all(|&binary| bytes(&again, binary) == bytes(&scene, binary)));
        assert!(
            again
                .objects()
                .iter()
                .map(|(_, object)| object)
                .eq(scene.objects().iter().map(|(_, object)| object))
        );
        assert!(again.lighting() == scene.lighting() && again.segments() == scene.segments());
        assert_eq!(again.current().unwrap().1.name, "cylinder");
        assert_eq!(crate::scene::View { current: scene.view.current, ..again.view }, scene.view);
    }
}

#[test]
fn the_stored_sessions_of_version_1_open_whole() {
    let (text, binary) = (
        include_bytes!("../../../tests/data/version1.ses"),
        include_bytes!("../../../tests/data/version1.sesb"),
    );
    for scene in [&text[..], &binary[..]].map(|stored| open(stored).unwrap()) {
        assert_eq!(scene.objects().len(), 16);
        assert!(bytes(&scene, false) == text && bytes(&scene, true) == binary);
    }
}

#[test]
fn the_stored_sessions_of_version_2_open_whole() {
    let text = include_bytes!("../../../tests/data/version2.ses").to_vec();
    let binary = include_bytes!("../../../tests/data/version2.sesb").to_vec();
    for scene in [&text[..], &binary[..]].map(|stored| open(stored).unwrap()) {
        assert_eq!((scene.objects().len(), scene.shown().len()), (16, 18));
        assert!(bytes(&scene, false) == text && bytes(&scene, true) == binary);
    }
    let text = String::from_utf8(text).unwrap();
    let fault = |from: &str, to: &str| open(text.replacen(from, to, 1).as_bytes()).unwrap_err();
    assert!(fault("\"group\": 0", "\"group\": 1").contains("hold themselves"));
    assert!(fault("\"source\": 1", "\"source\": 12").contains("hold themselves"));
    assert_eq!(fault("\"group\": 0", "\"group\": 3"), "a.ses: standing 0: there is no such group");
}

#[test]
fn a_font_is_stored_once_with_its_texts() {
    use crate::scene::{Font, Object, Recipe, Text, Up};
    let font = Some(Font::new("mono".into(), dejavu::sans_mono::regular().into()).unwrap().into());
    let texts = ["a", "b"].map(|text| {
        Object::new(
            text,
            Recipe::Text(Text { text: text.into(), font: font.clone(), ..Text::default() }),
        )
    });
    let stored = bytes(&Scene::framed(texts.to_vec(), Up::Y), true);
    assert!(stored.len() < 2 * dejavu::sans_mono::regular().len());
    assert!(
        open(&stored)
            .unwrap()
            .entries()
            .map(|(_, object)| object.shape())
            .eq(texts.iter().map(Object::shape))
    );
}

#[test]
fn thousands_of_random_edits_are_stored_whole_and_undone() {
    let (mut scene, mut history, mut dice) = (modelled(), History::default(), Dice::new(2));
    let start = scene.clone();
    for step in 0..3000 {
        let edit = dice.edit(&mut scene);
        history.apply(&mut scene, edit);
        if dice.below(4) > 0 {
            history.close_step();
        }
        if step % 20 == 0 {
            let (stored, shapes) = (bytes(&scene, step % 40 == 0), |scene: &Scene| {
                Vec::from_iter(
                    scene.shown().iter().map(|each| (each.object.shape().clone(), each.matrix)),
                )
            });
            let again = open(&stored).unwrap_or_else(|error| panic!("step {step}: {error}"));
            assert!(
                bytes(&again, step % 40 == 0) == stored && shapes(&again) == shapes(&scene),
                "step {step}"
            );
        }
    }
    let end = scene.clone();
    while history.can_undo() {
        history.undo(&mut scene);
    }
    assert!(scene.objects() == start.objects() && scene.lighting() == start.lighting());
    while history.can_redo() {
        history.redo(&mut scene);
    }
    assert!(scene.objects() == end.objects() && scene.lighting() == end.lighting());
}

#[test]
fn foreign_newer_and_damaged_sessions_are_told_apart() {
    let (text, binary) =
        (String::from_utf8(bytes(&everything(), false)).unwrap(), bytes(&everything(), true));
    let fault = |from: &str, to: &str| open(text.replacen(from, to, 1).as_bytes()).unwrap_err();
    assert!(open(b"70 objects\nsphere 1 2 3").unwrap_err().contains("not a vkrex session"));
    assert!(
        fault("\"version\": 1", "\"version\": 7")
            .contains("format version 7, and this vkrex reads up to version 2")
    );
    assert!(fault("\"distance\"", "\"distanse\"").starts_with("a.ses:7: unknown field `distanse`"));
    assert_eq!(
        fault("\"recipe\": 2", "\"recipe\": 99"),
        "a.ses: object 2: there is no such recipe"
    );
    assert_eq!(
        fault("\"order\": 2", "\"order\": 1"),
        "a.ses: recipe 12: face 0: order 1 is outside 2 to 32"
    );
    for at in (0..binary.len()).step_by(13) {
        let mut changed = binary.clone();
        changed[at] ^= 0x10;
        assert!(open(&changed).is_err() && open(&binary[..at]).is_err());
    }
    assert!((0..text.len() - 2).step_by(97).all(|end| open(&text.as_bytes()[..end]).is_err()));
}
