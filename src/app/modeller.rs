//! One frame: the panels read the document, their actions change it, and the renderer follows.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use ultraviolet::DVec2;

use super::backup::Backup;
use super::document::Document;
use super::files::Sequel;
use super::jobs::Job;
use super::screen::Screen;
use super::settings::{self, Settings};
use super::{Adjust, Start};
use crate::export::Engine;
use crate::formats::{self, EXAMPLES};
use crate::render::Style;
use crate::tessellate::Prepared;
use crate::ui::{Action, Interface, Model, theme};

pub struct Outcome {
    /// Whether the next frame will differ.
    pub changed: bool,
    /// How soon a frame is needed without input.
    pub wait: Option<Duration>,
}

pub struct Modeller {
    pub(super) document: Document,
    pub(super) interface: Interface,
    pub(super) engine: Engine,
    pub(super) folder: PathBuf,
    pub(super) settings: Settings,
    /// None if its folder cannot be written.
    pub(super) backup: Option<Backup>,
    pub(super) job: Option<Job<Sequel>>,
    /// The actions on files that wait for the job to end.
    pub(super) queue: VecDeque<Action>,
    /// Shapes that a job has readied for the renderer.
    pub(super) prepared: Vec<Prepared>,
    pub(super) adjust: Option<Adjust>,
    pub(super) quit: bool,
    /// The file dialog's Home until the user chooses one.
    start_folder: PathBuf,
}

impl Modeller {
    pub fn new(start: Start) -> Result<Self> {
        let (folder, mut interface) = (settings::folder()?, Interface::default());
        let stored = Settings::load(&folder).transpose().unwrap_or_else(|error| {
            interface.warn(vec![format!("{error:#}")]);
            Some(Settings::default())
        });
        let mut settings = stored.unwrap_or_default();
        settings.vsync &= start.vsync;
        let started = std::fs::create_dir_all(&folder)
            .map_err(Into::into)
            .and_then(|()| Backup::start(&folder));
        let backup = started
            .inspect_err(|error| {
                interface.warn(vec![format!(
                    "{}: there will be no backups: {error:#}",
                    folder.display()
                )])
            })
            .ok();
        let backup = backup.map(|(backup, recovered)| {
            interface.offer_recovery(recovered);
            backup
        });
        let mut files = start.files.into_iter();
        let first = files.next().unwrap_or_else(|| {
            interface.welcome();
            EXAMPLES[0].path()
        });
        let queue = [Action::Open(first)].into_iter().chain(files.map(Action::Import)).collect();
        let (document, start_folder, adjust) =
            (Document::default(), std::env::current_dir().unwrap_or_default(), Some(start.adjust));
        let mut this = Self {
            document,
            interface,
            engine: start.engine,
            folder,
            settings,
            backup,
            job: None,
            queue,
            prepared: Vec::new(),
            adjust,
            quit: false,
            start_folder,
        };
        // The first file is read while the window opens.
        this.run_queue();
        Ok(this)
    }

    pub fn engine(&self) -> &Engine {
        &self.engine
    }

    pub fn has_quit(&self) -> bool {
        self.quit
    }

    pub fn is_busy(&self) -> bool {
        self.job.is_some() || self.interface.is_animating()
    }

    pub fn request(&mut self, action: Action) {
        self.interface.request(action);
    }

    pub fn drop_file(&mut self, path: PathBuf) {
        self.request(match formats::extension(&path).as_str() {
            "ses" | "sesb" => Action::Open(path),
            "rcf" => Action::LoadCode(path),
            "png" | "jpg" | "jpeg" => Action::LoadTexture(path),
            _ => Action::Import(path),
        });
    }

    /// Returns how soon it wants to be called again.
    pub fn keep_backup(&mut self) -> Option<Duration> {
        let (backup, document) = (self.backup.as_mut().filter(|_| !self.quit)?, &self.document);
        self.interface.warn(backup.failures());
        backup.follow(&document.scene, document.history.state(), document.is_unsaved())
    }

    pub(super) fn back_up_now(&mut self, replaced: Option<PathBuf>) {
        if let Some(backup) = &mut self.backup {
            backup.write_now(
                &self.document.scene,
                self.document.history.state(),
                self.document.is_unsaved(),
                replaced,
            );
        }
    }

    fn pick(&mut self, screen: &mut Screen, pixel: DVec2, cluster: bool) -> Result<()> {
        let (hit, scene) = (screen.renderer.pick(pixel)?, &mut self.document.scene);
        self.interface.picked(hit.is_some());
        match hit.map(|index| (scene.objects().get(index).map(|(id, _)| *id), index)) {
            Some((Some(id), _)) if cluster => {
                let edit = scene.change_one(Some(id), |object| object.clustered ^= true);
                self.document.apply(edit);
            }
            Some((Some(id), _)) => (scene.view.current, scene.view.light) = (Some(id), None),
            Some((None, index)) => {
                scene.view.light = Some(index - scene.objects().len())
                    .filter(|&light| light < scene.lighting().lights.len())
            }
            None => {}
        }
        Ok(())
    }

    fn perform(&mut self, action: Action, screen: &mut Screen) -> Result<()> {
        let document = &mut self.document;
        match action {
            Action::Edit(edit) => document.apply(edit),
            Action::View(view) => document.scene.view = *view,
            Action::Undo => document.history.undo(&mut document.scene),
            Action::Redo => document.history.redo(&mut document.scene),
            Action::Pick { pixel, cluster } => self.pick(screen, pixel, cluster)?,
            Action::Backup => self.back_up_now(None),
            Action::SetHome(path) => {
                self.settings.home = Some(path);
                self.settings.save(&self.folder)?;
            }
            Action::SetVsync(on) => {
                self.settings.vsync = on;
                self.settings.save(&self.folder)?;
            }
            Action::SavePicture(path) => {
                formats::png::save(
                    &path,
                    &screen
                        .renderer
                        .picture(&document.scene, &style(&self.interface, screen.scale))?,
                )?;
                self.interface.say(format!("Saved {}.", path.display()));
            }
            Action::CancelJob => {
                if let Some(job) = self.job.take() {
                    job.cancel();
                }
                self.queue.clear();
                self.interface.say("Cancelled.");
            }
            on_files => self.queue.push_back(on_files),
        }
        Ok(())
    }

    pub(super) fn report(&mut self, result: Result<()>) {
        if let Err(error) = result {
            eprintln!("error: {error:#}");
            self.interface.fail(format!("{error:#}"));
        }
    }

    pub fn frame(&mut self, screen: &mut Screen) -> Result<Outcome> {
        let (size, had_job) = (screen.begin()?, self.job.is_some());
        self.run_queue();
        let mut outcome = Outcome {
            changed: had_job != self.job.is_some(),
            wait: self.job.as_ref().map(|_| Duration::ZERO),
        };
        let Some(size) = size else { return Ok(outcome) };
        self.document.scene.view.camera.size = size;

        let document = &self.document;
        let model = Model {
            scene: &document.scene,
            path: document.path.as_deref(),
            unsaved: document.is_unsaved(),
            can_undo: document.history.can_undo(),
            can_redo: document.history.can_redo(),
            vsync: self.settings.vsync,
            home: self.settings.home.as_deref().unwrap_or(&self.start_folder),
            figures: &screen.figures,
            job: self.job.as_ref().map(|job| (job.label.as_str(), job.share())),
        };
        let ui = screen.imgui.new_frame();
        let actions = self.interface.frame(ui, &model);
        let (dragging, key_held) = (
            ui.is_any_mouse_down(),
            imgui::Key::VARIANTS[..imgui::Key::LeftCtrl as usize - imgui::Key::Tab as usize]
                .iter()
                .any(|&key| ui.is_key_down(key)),
        );
        outcome.changed |= !actions.is_empty();
        for action in actions {
            let result = self.perform(action, screen);
            self.report(result);
        }
        if !dragging {
            self.document.history.close_step();
        }
        self.run_queue();

        let scene = &mut self.document.scene;
        scene.view.camera.size = size;
        let updated = screen.renderer.update(
            scene,
            &style(&self.interface, screen.scale),
            std::mem::take(&mut self.prepared),
        );
        self.report(updated.map_err(Into::into));
        screen.set_title(self.document.title());
        outcome.changed |= screen.present(self.settings.vsync)?;
        outcome.wait = (dragging || key_held || self.is_busy()).then_some(Duration::ZERO);
        Ok(outcome)
    }
}

fn style(interface: &Interface, scale: f32) -> Style {
    Style {
        background: theme::BACKGROUND,
        line_width: scale,
        locate: interface.locates(),
        viewpoint: None,
    }
}

impl Drop for Modeller {
    /// After a failure or a panic, the last edits are not yet in the backup.
    fn drop(&mut self) {
        if !self.quit && self.document.is_unsaved() {
            self.back_up_now(None);
        }
    }
}
