//! Surfaces and curves, with what is attached to them.

use std::borrow::Cow;

use ultraviolet::{DMat4, DVec3, DVec4};

use super::trim::{Region, Trim};
use super::{Attribute, Curve, Direction, Error, Grid, KnotVector, Map, Surface};

/// A surface, perhaps trimmed, with its attribute maps.
#[derive(Clone, Debug, PartialEq)]
pub struct Face {
    surface: Surface,
    /// Absent from most faces, and kept apart so that they stay small.
    extras: Option<Box<Extras>>,
}

#[derive(Clone, Debug, Default, PartialEq)]
struct Extras {
    /// With the cells that it leaves on the face's own grid.
    trim: Option<(Trim, Region)>,
    maps: [Option<Map>; 3],
}

impl From<Surface> for Face {
    fn from(surface: Surface) -> Self {
        Self { surface, extras: None }
    }
}

impl Face {
    fn assemble(
        surface: Surface,
        trim: Option<Trim>,
        maps: [Option<Map>; 3],
    ) -> Result<Self, Error> {
        if trim.is_none() && maps.iter().all(Option::is_none) {
            return Ok(surface.into());
        }
        let mut face = Self { surface, extras: Some(Box::new(Extras { trim: None, maps })) };
        let region =
            trim.as_ref().map(|trim| Region::of(&face.surface, trim, &face.grid())).transpose()?;
        face.extras.get_or_insert_default().trim = trim.zip(region);
        Ok(face)
    }

    fn maps(&self) -> [Option<Map>; 3] {
        Attribute::ALL.map(|attribute| self.map(attribute).cloned())
    }

    /// Replaces the trim. It fails if a loop is open or crosses.
    pub fn with_trim(self, trim: Trim) -> Result<Self, Error> {
        let maps = self.maps();
        Self::assemble(self.surface, Some(trim), maps)
    }

    /// Replaces one map, which must cover the surface's domain.
    pub fn with_map(self, attribute: Attribute, map: Map) -> Result<Self, Error> {
        let covers = |direction| {
            let ([min, max], [from, to]) =
                (self.surface.knots(direction).domain(), map.knots(direction).domain());
            from <= min && max <= to
        };
        if !covers(Direction::U) || !covers(Direction::V) {
            return Err(Error::MapDomain);
        }
        let (trim, mut maps) = (self.trim().cloned(), self.maps());
        maps[attribute as usize] = Some(map);
        Self::assemble(self.surface, trim, maps)
    }

    /// The whole surface.
    pub fn surface(&self) -> &Surface {
        &self.surface
    }

    /// The trim, if it has one.
    pub fn trim(&self) -> Option<&Trim> {
        self.extras.as_ref()?.trim.as_ref().map(|(trim, _)| trim)
    }

    /// One of its maps, if it has it.
    pub fn map(&self, attribute: Attribute) -> Option<&Map> {
        self.extras.as_ref()?.maps[attribute as usize].as_ref()
    }

    pub(crate) fn has_maps(&self) -> bool {
        Attribute::ALL.iter().any(|&attribute| self.map(attribute).is_some())
    }

    /// The knot lines of the surface and of its maps.
    pub(crate) fn grid(&self) -> Grid {
        let mut grid = self.surface.breaks();
        for map in Attribute::ALL.iter().filter_map(|&attribute| self.map(attribute)) {
            for (lines, direction) in grid.iter_mut().zip([Direction::U, Direction::V]) {
                let inside = lines[0]..lines[lines.len() - 1];
                lines.extend(
                    map.knots(direction).breaks().into_iter().filter(|line| inside.contains(line)),
                );
                lines.sort_by(f64::total_cmp);
                lines.dedup();
            }
        }
        grid
    }

    /// Its grid with each box cut into `slices` parts in u and v, and what its trim leaves of it.
    pub(crate) fn layout(&self, slices: [usize; 2]) -> (Grid, Option<Cow<'_, Region>>) {
        let (grid, trim) =
            (self.grid(), self.extras.as_ref().and_then(|extras| extras.trim.as_ref()));
        if slices != [1, 1] {
            let finer = [0, 1].map(|axis| {
                let parts = |&[a, b]: &[f64; 2]| {
                    (0..slices[axis]).map(move |i| a + (b - a) * i as f64 / slices[axis] as f64)
                };
                let mut lines: Vec<f64> = grid[axis]
                    .array_windows()
                    .flat_map(parts)
                    .chain(grid[axis].last().copied())
                    .collect();
                lines.dedup();
                lines
            });
            if let Ok(region) =
                trim.map(|(trim, _)| Region::of(&self.surface, trim, &finer)).transpose()
            {
                return (finer, region.map(Cow::Owned));
            }
        }
        (grid, trim.map(|(_, region)| Cow::Borrowed(region)))
    }

    /// The same points with inside and outside exchanged.
    pub fn reversed(self) -> Result<Self, Error> {
        let flip = |normal: DVec4| normal * DVec4::new(-1.0, -1.0, -1.0, 1.0);
        self.remade(&DMat4::identity(), true, flip)
    }

    /// The image under `matrix`, with its outside still outside if the matrix mirrors.
    pub(crate) fn transformed(self, matrix: &DMat4) -> Result<Self, Error> {
        if *matrix == DMat4::identity() {
            return Ok(self);
        }
        let turn = |normal: DVec4| {
            (matrix.inversed().transposed() * normal.xyz().into_homogeneous_vector())
                .xyz()
                .into_homogeneous_point()
        };
        self.remade(matrix, matrix.determinant() < 0.0, turn)
    }

    fn remade(
        self,
        matrix: &DMat4,
        reverse: bool,
        normal: impl Fn(DVec4) -> DVec4,
    ) -> Result<Self, Error> {
        let mirror = reverse.then(|| self.surface.knots(Direction::U).mirror_sum());
        let maps = Attribute::ALL.map(|attribute| {
            let change = |value| if attribute == Attribute::Normal { normal(value) } else { value };
            self.map(attribute).map(|map| map.changed(mirror, change))
        });
        let mirrored = |sum: f64| {
            DMat4::from_translation(DVec3::unit_x() * sum)
                * DMat4::from_nonuniform_scale([-1.0, 1.0, 1.0].into())
        };
        let trim = self.trim().map(|trim| {
            mirror.map_or_else(|| Ok(trim.clone()), |sum| trim.transformed(&mirrored(sum)))
        });
        let surface = self.surface.transformed(matrix)?;
        Self::assemble(if reverse { surface.reversed() } else { surface }, trim.transpose()?, maps)
    }
}

/// A curve that is drawn on its own, with its attribute maps.
#[derive(Clone, Debug, PartialEq)]
pub struct Wire {
    curve: Curve,
    /// The curve as a surface of no width, which is how it is tessellated.
    ribbon: Face,
}

impl From<Curve> for Wire {
    fn from(curve: Curve) -> Self {
        let ribbon = Surface::of_values(
            curve.knots().clone(),
            KnotVector::unit(),
            curve.vectors().repeat(2),
        )
        .into();
        Self { curve, ribbon }
    }
}

impl Wire {
    /// Replaces one map, which comes from [`Map::along`] and must cover the curve's domain.
    pub fn with_map(self, attribute: Attribute, map: Map) -> Result<Self, Error> {
        Ok(Self { ribbon: self.ribbon.with_map(attribute, map)?, curve: self.curve })
    }

    /// The curve.
    pub fn curve(&self) -> &Curve {
        &self.curve
    }

    /// One of its maps, if it has it.
    pub fn map(&self, attribute: Attribute) -> Option<&Map> {
        self.ribbon.map(attribute)
    }

    pub(crate) fn transformed(self, matrix: &DMat4) -> Result<Self, Error> {
        let moved = Self::from(self.curve.transformed(matrix)?);
        let mut maps = Attribute::ALL
            .into_iter()
            .filter_map(|attribute| Some((attribute, self.map(attribute)?.clone())));
        maps.try_fold(moved, |wire, (attribute, map)| wire.with_map(attribute, map))
    }

    pub(crate) fn ribbon(&self) -> &Face {
        &self.ribbon
    }
}
