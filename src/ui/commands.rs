//! Everything that a menu or a key can ask for, with its label and its shortcut.

use imgui::Key;

use super::file_dialog::{FileDialog, Purpose};
use super::gizmo::Tool;
use super::{Action, Context};
use crate::nurbs::Quadric;
use crate::scene::{Edit, Outline, Primitive, Recipe};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Command {
    New,
    Save,
    Dialog(Purpose),
    Quit,
    Undo,
    Redo,
    Copy,
    Delete,
    ClusterAll(bool),
    Primitive(Primitive),
    Quadric(Quadric),
    Revolution,
    Extrusion,
    Separates,
    Curve,
    ShowLights,
    DeleteAll,
    ViewCluster,
    CopyMaterial,
    PasteMaterial,
    CopySilhouette,
    PasteSilhouette,
    FrameAll,
    FaceOrigin,
    Tool(Tool),
}

/// Each with whether Ctrl and Shift are held, and how it is written.
pub(super) const SHORTCUTS: &[(Command, Key, [bool; 2], &str)] = &[
    (Command::New, Key::N, [true, false], "Ctrl+N"),
    (Command::Dialog(Purpose::LoadSession), Key::O, [true, false], "Ctrl+O"),
    (Command::Save, Key::S, [true, false], "Ctrl+S"),
    (Command::Dialog(Purpose::SaveSession), Key::S, [true, true], "Ctrl+Shift+S"),
    (Command::Dialog(Purpose::Import), Key::I, [true, false], "Ctrl+I"),
    (Command::Quit, Key::Q, [true, false], "Ctrl+Q"),
    (Command::Undo, Key::Z, [true, false], "Ctrl+Z"),
    (Command::Redo, Key::Z, [true, true], "Ctrl+Shift+Z"),
    (Command::Copy, Key::Insert, [false; 2], "Insert"),
    (Command::Delete, Key::Delete, [false; 2], "Delete"),
    (Command::ClusterAll(false), Key::F11, [false; 2], "F11"),
    (Command::ClusterAll(true), Key::F12, [false; 2], "F12"),
    (Command::FrameAll, Key::Home, [false; 2], "Home"),
    (Command::FaceOrigin, Key::Home, [false, true], "Shift+Home"),
    (Command::Tool(Tool::Select), Key::Escape, [false; 2], "Esc"),
    (Command::Tool(Tool::Move), Key::F1, [false; 2], "F1"),
    (Command::Tool(Tool::Rotate), Key::F2, [false; 2], "F2"),
    (Command::Tool(Tool::Scale), Key::F3, [false; 2], "F3"),
    (Command::Tool(Tool::ScaleEvenly), Key::F4, [false; 2], "F4"),
    (Command::Tool(Tool::Place), Key::F6, [false; 2], "F6"),
];

impl Command {
    pub fn label(self) -> &'static str {
        match self {
            Self::New => "New",
            Self::Save => "Save session",
            Self::Dialog(purpose) => purpose.menu_label(),
            Self::Quit => "Quit",
            Self::Undo => "Undo",
            Self::Redo => "Redo",
            Self::Copy => "Copy object or cluster",
            Self::Delete => "Delete object or cluster",
            Self::ClusterAll(true) => "Put all in the cluster",
            Self::ClusterAll(false) => "Empty the cluster",
            Self::Primitive(primitive) => ["Box", "Sphere", "Cylinder", "Cone"][primitive as usize],
            Self::Quadric(Quadric::Torus { .. }) => "Torus",
            Self::Quadric(Quadric::Cylinder { .. }) => "Tube",
            Self::Quadric(Quadric::PartialDisk { .. }) => "Partial disk",
            Self::Quadric(_) => "Disk",
            Self::Revolution => "Revolution",
            Self::Extrusion => "Extrusion as a unit",
            Self::Separates => "Extrusion as separates",
            Self::Curve => "Free curve",
            Self::ShowLights => "Show light sources",
            Self::DeleteAll => "Delete all objects",
            Self::ViewCluster => "View current cluster",
            Self::CopyMaterial => "Copy colour properties",
            Self::PasteMaterial => "Paste colour properties",
            Self::CopySilhouette => "Copy silhouette",
            Self::PasteSilhouette => "Paste silhouette",
            Self::FrameAll => "Frame everything",
            Self::FaceOrigin => "Look at the origin",
            Self::Tool(tool) => tool.label(),
        }
    }

    pub fn shortcut(self) -> &'static str {
        SHORTCUTS.iter().find(|(command, ..)| *command == self).map_or("", |(.., text)| text)
    }

    pub fn is_enabled(self, cx: &Context) -> bool {
        let current = cx.scene.current().map(|(_, object)| object);
        let has_outline = current.is_some_and(|object| object.body.recipe.outline().is_some());
        match self {
            Self::Undo => cx.model.can_undo,
            Self::Redo => cx.model.can_redo,
            Self::Copy | Self::Delete | Self::CopyMaterial | Self::Dialog(Purpose::LoadTexture) => {
                current.is_some()
            }
            Self::DeleteAll | Self::ClusterAll(_) => !cx.scene.objects().is_empty(),
            Self::PasteMaterial => current.is_some() && cx.state.material.is_some(),
            Self::CopySilhouette => has_outline,
            Self::PasteSilhouette => has_outline && cx.state.silhouette.is_some(),
            _ => true,
        }
    }

    pub fn is_checked(self, cx: &Context) -> bool {
        self == Self::ShowLights && cx.view.display.lights
            || self == Self::ViewCluster && cx.view.display.cluster_only
    }

    pub fn run_shortcuts(cx: &mut Context) {
        let (ui, io) = (cx.ui, cx.ui.io());
        for &(command, key, held, _) in SHORTCUTS {
            let pressed = if matches!(command, Self::Undo | Self::Redo) {
                ui.is_key_pressed(key)
            } else {
                ui.is_key_pressed_no_repeat(key)
            };
            if pressed
                && held == [io.key_ctrl || io.key_super, io.key_shift]
                && command.is_enabled(cx)
            {
                command.run(cx);
            }
        }
    }

    pub fn run(self, cx: &mut Context) {
        let (scene, current) = (cx.scene, cx.scene.current().map(|(_, object)| object));
        let create = |cx: &mut Context, recipes| {
            // It would be out of sight otherwise.
            cx.view.display.cluster_only = false;
            cx.actions.extend([Action::Edit(scene.create(recipes)), Action::Backup]);
        };
        let attempt = |cx: &mut Context, edit: Result<Edit, &str>| match edit {
            Ok(edit) => cx.edit(edit),
            Err(why) => cx.state.notices.say(why),
        };
        match self {
            Self::New => cx.request(Action::New),
            Self::Save => FileDialog::save_then(cx, None),
            Self::Dialog(purpose) => FileDialog::open(cx, purpose, None),
            Self::Quit => cx.request(Action::Quit),
            Self::Undo => cx.request(Action::Undo),
            Self::Redo => cx.request(Action::Redo),
            Self::Copy => attempt(cx, scene.copy()),
            Self::Delete => attempt(cx, scene.delete()),
            Self::ClusterAll(clustered) => {
                cx.edit(scene.change_all(|object| object.clustered = clustered))
            }
            Self::Primitive(primitive) => create(cx, vec![Recipe::Primitive(primitive)]),
            Self::Quadric(quadric) => create(cx, vec![Recipe::Quadric(quadric)]),
            Self::Revolution => create(cx, vec![Recipe::Revolution(Outline::default())]),
            Self::Extrusion => create(cx, vec![Recipe::Extrusion(Outline::default(), None)]),
            Self::Separates => create(cx, scene.separates()),
            Self::Curve => create(cx, vec![Recipe::Curve(Outline::default())]),
            Self::ShowLights => cx.view.display.lights ^= true,
            Self::DeleteAll => cx.edit(scene.delete_all()),
            Self::ViewCluster => cx.view.display.cluster_only ^= true,
            Self::CopyMaterial => cx.state.material = current.map(|object| object.material),
            Self::PasteMaterial => cx.actions.extend(
                cx.state.material.map(|material| Action::Edit(scene.paste_material(material))),
            ),
            Self::CopySilhouette => {
                cx.state.silhouette =
                    current.and_then(|object| object.body.recipe.outline()).cloned()
            }
            Self::PasteSilhouette => cx.actions.extend(
                cx.state
                    .silhouette
                    .as_ref()
                    .map(|outline| Action::Edit(scene.set_outline(outline))),
            ),
            Self::FrameAll => cx.view.camera = cx.view.camera.framing(scene.bounds()),
            Self::FaceOrigin => cx.view.camera = cx.view.camera.facing_origin(),
            Self::Tool(tool) => (cx.state.tool, cx.state.rotating) = (tool, tool == Tool::Rotate),
        }
    }
}
