//! The panels, one file each. They read the scene and return [`Action`]s.

mod code_list;
mod commands;
mod curve_editor;
mod file_dialog;
mod gizmo;
mod instruments;
pub mod landmarks;
mod lights;
mod menu;
mod number;
mod objects;
mod palette;
mod points;
mod prompts;
mod properties;
mod recipe;
mod rendering;
mod sampling;
mod search;
mod status;
mod surface_editor;
pub mod theme;
mod viewport;
mod widgets;

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::time::Duration;

use imgui::Ui;
use ultraviolet::DVec2;

use crate::export::Format;
use crate::nurbs::Sampling;
use crate::render::{Counts, Times};
use crate::scene::{Attempt, Edit, Material, Outline, Recipe, Scene, View};
use crate::tessellate::{Deviation, Kernel};
use commands::Command;
use file_dialog::FileDialog;
use gizmo::Tool;
pub use rendering::Rendering;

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
        /// Whether a click on the current object goes on to its group.
        widen: bool,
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
    LoadFont(PathBuf),
    /// Also whenever the file changes from now on.
    LoadKernel(PathBuf),
    SetKernel(Kernel),
    /// Compares the mesh with the surfaces.
    Measure,
    /// With a RenderMan renderer.
    Render,
    Set(Settings),
    Backup,
    /// Opens, or else deletes, the work that a crash left.
    Recover(PathBuf, bool),
    CancelJob,
    Quit,
}

/// What is kept between starts, in `settings.json`.
#[derive(Clone, serde::Serialize, serde::Deserialize)]
#[serde(default)]
pub struct Settings {
    /// The file dialog's Home.
    pub home: Option<PathBuf>,
    pub vsync: bool,
    /// The milliseconds that a frame may take while the view moves, or 0 for any.
    pub budget: u32,
    /// In place of one on the PATH.
    pub renderer: Option<PathBuf>,
}

impl Default for Settings {
    fn default() -> Self {
        Self { home: None, vsync: true, budget: 50, renderer: None }
    }
}

/// The figures of the last picture.
#[derive(Default)]
pub struct Figures {
    pub counts: Counts,
    /// How often its error was doubled to keep a moving view within the budget.
    pub coarsening: u8,
    pub tessellation: Duration,
    pub frame: Duration,
    /// Of the last frames that drew the scene, oldest first.
    pub history: VecDeque<Times>,
    pub kernel: String,
    /// What was last measured, and with which sampling.
    pub measured: Option<(Sampling, Deviation)>,
    pub device: String,
}

impl Figures {
    pub const HISTORY: usize = 60;
}

/// Everything that the panels show.
pub struct Model<'a> {
    pub scene: &'a Scene,
    /// The session's file.
    pub path: Option<&'a Path>,
    pub unsaved: bool,
    pub can_undo: bool,
    pub can_redo: bool,
    pub settings: &'a Settings,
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
    snap: gizmo::Snap,
    /// Whether moving a group moves only its pivot.
    pivoting: bool,
    points: points::Points,
    /// Whether the curve editor shows a face's trim loops.
    trimming: bool,
    comb: bool,
    /// Whether the Tessellation panel is open.
    instruments: bool,
    search: Option<search::Search>,
    rendering: Option<Rendering>,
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

    fn attempt(&mut self, attempt: Attempt) {
        match attempt {
            Ok(edit) => self.edit(edit),
            Err(why) => self.state.notices.say(why),
        }
    }

    /// Changes the current object's recipe, or says why not.
    fn reshape(&mut self, change: impl FnOnce(&Recipe) -> Result<Recipe, crate::nurbs::Error>) {
        match self.scene.current().map(|(_, object)| change(&object.body.recipe)) {
            Some(Ok(recipe)) => self.edit(self.scene.reshape(recipe)),
            Some(Err(error)) => self.state.notices.say(format!("Not changed: {error}.")),
            None => {}
        }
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
        let errors = &mut self.state.notices.errors;
        errors.extend((!errors.contains(&error)).then_some(error));
    }

    pub fn show_rendering(&mut self, rendering: Rendering) {
        self.state.rendering = Some(rendering);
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
            state.points.forget();
            self.viewport.gizmo.let_go();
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
        instruments::show(&mut cx, free);
        rendering::show(&mut cx);
        lights::blink(&mut cx);
        self.viewport.show(&mut cx);
        if !prompts::is_modal(&cx) && !ui.io().want_text_input && !self.viewport.gizmo.is_dragging()
        {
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
