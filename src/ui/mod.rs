//! The panels, one file each. They read the scene and return [`Action`]s.

mod code_list;
mod commands;
mod curve_editor;
mod file_dialog;
mod gizmo;
pub mod landmarks;
mod lights;
mod menu;
mod number;
mod objects;
mod palette;
mod prompts;
mod properties;
mod sampling;
mod status;
pub mod theme;
mod viewport;
mod widgets;

use std::path::{Path, PathBuf};
use std::time::Duration;

use imgui::Ui;
use ultraviolet::DVec2;

use crate::export::Format;
use crate::nurbs::Sampling;
use crate::scene::{Edit, Material, Outline, Scene, View};
use commands::Command;
use file_dialog::FileDialog;
use gizmo::Tool;

/// What the user asked for.
pub enum Action {
    Edit(Edit),
    View(Box<View>),
    Undo,
    Redo,
    /// Makes what is at a pixel current, or else toggles its place in the cluster.
    Pick {
        pixel: DVec2,
        cluster: bool,
    },
    New,
    /// Replaces the scene.
    Open(PathBuf),
    /// Adds a file's objects.
    Import(PathBuf),
    /// Saves the session, and then does the other thing.
    Save(PathBuf, Option<Box<Action>>),
    Export(PathBuf, Format, Sampling),
    SavePicture(PathBuf),
    LoadCode(PathBuf),
    LoadTexture(PathBuf),
    SetHome(PathBuf),
    SetVsync(bool),
    Backup,
    /// Opens, or else deletes, the work that a crash left.
    Recover(PathBuf, bool),
    CancelJob,
    Quit,
}

/// The figures of the last picture.
#[derive(Clone, Default, PartialEq)]
pub struct Figures {
    pub patches: usize,
    pub triangles: u32,
    pub coarsened: bool,
    pub tessellation: Duration,
    pub frame: Duration,
    pub device: String,
}

/// Everything that the panels show.
pub struct Model<'a> {
    pub scene: &'a Scene,
    /// The session's file.
    pub path: Option<&'a Path>,
    pub unsaved: bool,
    pub can_undo: bool,
    pub can_redo: bool,
    pub vsync: bool,
    pub home: &'a Path,
    pub figures: &'a Figures,
    /// What is running in the background, and the share done if that is known.
    pub job: Option<(&'a str, Option<f32>)>,
}

/// What panels share, and keep between frames.
#[derive(Default)]
struct State {
    tool: Tool,
    /// Whether the last change of placement was a turn.
    rotating: bool,
    /// Whether a step is 10 units.
    large_steps: bool,
    panels_hidden: bool,
    /// Whether the current object shows in a colour that stands out.
    located: bool,
    /// When the current light began to blink.
    blinking_since: Option<f64>,
    material: Option<Material>,
    silhouette: Option<Outline>,
    dialog: Option<FileDialog>,
    last_folder: Option<PathBuf>,
    /// The number field that is being typed in.
    typing: Option<number::Typing>,
    notices: prompts::Notices,
    /// What the mouse does where it is.
    hint: &'static str,
    welcome: bool,
}

/// What a panel is given for one frame.
struct Context<'a> {
    ui: &'a Ui,
    model: &'a Model<'a>,
    scene: &'a Scene,
    /// A copy of the scene's, to change.
    view: View,
    state: &'a mut State,
    actions: Vec<Action>,
    /// The font's height, in which every length is given.
    em: f32,
}

impl Context<'_> {
    fn edit(&mut self, edit: Edit) {
        self.actions.push(Action::Edit(edit));
    }

    fn step(&self) -> f64 {
        if self.state.large_steps { 10.0 } else { 1.0 }
    }

    /// Asks about unsaved work first, if the action would lose it.
    fn request(&mut self, action: Action) {
        if self.model.unsaved
            && matches!(
                action,
                Action::New | Action::Open(_) | Action::Recover(_, true) | Action::Quit
            )
        {
            self.state.notices.unsaved = Some(action);
        } else {
            self.actions.push(action);
        }
    }
}

#[derive(Default)]
pub struct Interface {
    state: State,
    objects: objects::ObjectList,
    curve_editor: curve_editor::CurveEditor,
    viewport: viewport::Viewport,
    requests: Vec<Action>,
    /// The current object and light of the last frame.
    current: (Option<crate::scene::ObjectId>, Option<usize>),
}

impl Interface {
    /// For an action from outside the panels.
    pub fn request(&mut self, action: Action) {
        self.requests.push(action);
    }

    /// Shows how to begin.
    pub fn welcome(&mut self) {
        self.state.welcome = true;
    }

    /// A line in the status bar.
    pub fn say(&mut self, text: impl Into<String>) {
        self.state.notices.say(text);
    }

    /// A list that stays until it is closed.
    pub fn warn(&mut self, warnings: Vec<String>) {
        self.state.notices.warnings.extend(warnings);
    }

    /// A message that must be acknowledged.
    pub fn fail(&mut self, error: String) {
        self.state.notices.errors.push(error);
    }

    /// Whether the last pick found anything.
    pub fn picked(&mut self, hit: bool) {
        self.viewport.picked(hit);
    }

    pub fn offer_recovery(&mut self, files: Vec<PathBuf>) {
        self.state.notices.recoveries = files;
    }

    /// Whether the current light or object shows in a colour that stands out just now.
    pub fn locates(&self) -> bool {
        self.state.located
    }

    /// Whether it changes with no input.
    pub fn is_animating(&self) -> bool {
        self.state.blinking_since.is_some()
    }

    pub fn frame(&mut self, ui: &Ui, model: &Model) -> Vec<Action> {
        let (scene, state) = (model.scene, &mut self.state);
        if std::mem::replace(&mut self.current, (scene.view.current, scene.view.light))
            != self.current
        {
            (state.located, state.blinking_since, state.typing) = (false, None, None);
        }
        state.hint = "";
        let mut cx = Context {
            ui,
            model,
            scene,
            view: scene.view.clone(),
            state,
            actions: Vec::new(),
            em: ui.current_font_size(),
        };
        self.requests.drain(..).for_each(|action| cx.request(action));
        let mut free = widgets::Area {
            top: menu::show(&mut cx),
            bottom: ui.io().display_size[1] - status::height(&cx),
        };
        if !cx.state.panels_hidden {
            free.shrink(0.5 * cx.em);
            let below_palette =
                widgets::Area { bottom: palette::show(&mut cx, free) - 0.5 * cx.em, ..free };
            let top = properties::show(&mut cx, below_palette) + 0.5 * cx.em;
            code_list::show(&mut cx, free, widgets::Area { top, ..below_palette });
            let top = lights::show(&mut cx, free) + 0.5 * cx.em;
            self.objects.show(&mut cx, widgets::Area { top, ..free });
            self.curve_editor.show(&mut cx, free);
        }
        lights::blink(&mut cx);
        self.viewport.show(&mut cx);
        if !prompts::is_modal(&cx) && !ui.io().want_text_input {
            Command::run_shortcuts(&mut cx);
        }
        prompts::show(&mut cx, free);
        status::show(&mut cx);
        let Context { view, mut actions, .. } = cx;
        if view != scene.view {
            actions.insert(0, Action::View(Box::new(view)));
        }
        actions
    }
}
