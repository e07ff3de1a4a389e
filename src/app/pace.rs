//! Coarsens the mesh while the view moves and frames are slow.

use std::time::{Duration, Instant};

use crate::scene::Camera;

/// The view is at rest after this long.
const REST: Duration = Duration::from_millis(250);
const MOST_DOUBLINGS: u8 = 6;
/// With fewer triangles a frame's time goes into pixels, which coarsening does not save.
const FEW_TRIANGLES: u32 = 40_000;

#[derive(Default)]
pub struct Pace {
    camera: Option<Camera>,
    moved: Option<Instant>,
    /// How often the error is doubled while the view moves.
    doublings: u8,
    /// How often it was in the last frame.
    used: u8,
}

impl Pace {
    /// Learns from the last frame that tessellated. A budget of 0 is none.
    pub fn learn(&mut self, time: Duration, triangles: u32, budget: u32) {
        // The number of triangles, and with it the time, goes with one over the error.
        let excess = (time.as_secs_f64() * 1e3 / f64::from(budget.max(1))).log2();
        let change = match excess {
            0.0.. if triangles > FEW_TRIANGLES => {
                excess.ceil().min((f64::from(triangles) / f64::from(FEW_TRIANGLES)).log2().ceil())
            }
            _ if excess < -1.5 || triangles < FEW_TRIANGLES / 4 => -1.0,
            _ => 0.0,
        };
        let doublings = ((f64::from(self.used) + change) as u8).min(MOST_DOUBLINGS);
        self.doublings = if budget == 0 { 0 } else { doublings };
    }

    pub fn is_moving(&self) -> bool {
        self.moved.is_some()
    }

    /// A drag that changes the scene counts as a move of the view.
    pub fn stir(&mut self, now: Instant) {
        self.moved = Some(now);
    }

    /// The doublings for this frame. `held` says that a drag may move the view again at any moment.
    pub fn follow(&mut self, camera: Camera, held: bool, now: Instant) -> u8 {
        if self.camera.replace(camera).is_some_and(|old| old != camera) {
            self.stir(now);
        }
        self.moved.take_if(|moved| now - *moved > if held { 4 * REST } else { REST });
        self.used = self.moved.map_or(0, |_| self.doublings);
        self.used
    }
}

#[cfg(test)]
#[test]
fn slow_frames_coarsen_a_moving_view_and_never_one_at_rest() {
    let (mut pace, mut camera, start) = (Pace::default(), Camera::default(), Instant::now());
    pace.learn(Duration::from_millis(350), 1_000_000, 50);
    assert_eq!(pace.follow(camera, false, start), 0);
    camera.orbit(1.0, 0.0);
    assert_eq!([start, start + 2 * REST].map(|now| pace.follow(camera, false, now)), [3, 0]);
    for (triangles, budget) in [(1_000_000, 0), (20_000, 50)] {
        pace.learn(Duration::from_millis(350), triangles, budget);
        camera.orbit(1.0, 0.0);
        assert_eq!(pace.follow(camera, false, start), 0);
    }
}
