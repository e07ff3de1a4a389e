//! The multisampled images, and the pipelines that draw to them.

use std::mem::offset_of;
use std::sync::Arc;

use super::Style;
use super::shaders::*;
use crate::gpu::{
    Attachments, Binding, Bindings, Buffer, Depth, Device, Graphics, Image, Memory, Pass, Pipeline,
    Recorder, Result, VertexStream, vk,
};
use crate::tessellate::shaders::{Instance, Vertex};
use vk::{Format, VertexInputRate as Rate};

/// RenderMan writes its values as they are, so nothing here converts to sRGB.
const COLOUR: Format = Format::R8G8B8A8_UNORM;
/// Every device offers it.
const SAMPLES: vk::SampleCountFlags = vk::SampleCountFlags::TYPE_4;

/// Everything in a picture but its surfaces.
#[derive(PartialEq)]
pub(super) struct Drawing {
    pub size: [u32; 2],
    pub frame: Frame,
    pub lines: Vec<LinePoint>,
    pub wire: bool,
    pub style: Style,
}

struct Images {
    colour: Image,
    depth: Image,
    picture: Image,
}

impl Images {
    fn new(device: &Arc<Device>, size: [u32; 2]) -> Result<Self> {
        use vk::ImageUsageFlags as Usage;
        let kept = Usage::COLOR_ATTACHMENT | Usage::SAMPLED | Usage::TRANSFER_SRC;
        Ok(Self {
            colour: Image::new(device, size, COLOUR, SAMPLES, Usage::COLOR_ATTACHMENT)?,
            depth: Image::new(
                device,
                size,
                depth_format(device),
                SAMPLES,
                Usage::DEPTH_STENCIL_ATTACHMENT,
            )?,
            picture: Image::new(device, size, COLOUR, vk::SampleCountFlags::TYPE_1, kept)?,
        })
    }
}

fn depth_format(device: &Device) -> Format {
    device.depth_format(&[Format::D32_SFLOAT, Format::X8_D24_UNORM_PACK32])
}

pub(super) struct Canvas {
    bindings: Bindings,
    solid: Pipeline,
    wire: Pipeline,
    line: Pipeline,
    images: Images,
    frame: Buffer<Frame>,
    lines: Buffer<LinePoint>,
    device: Arc<Device>,
}

impl Canvas {
    pub fn new(device: &Arc<Device>) -> Result<Self> {
        let mut bindings =
            Bindings::new(device, vk::ShaderStageFlags::ALL_GRAPHICS, &[Binding::UNIFORM_BUFFER])?;
        let frame = Buffer::new(device, 1, vk::BufferUsageFlags::UNIFORM_BUFFER, Memory::Upload)?;
        bindings.set(&[(0, frame.resource())]);
        let (vec3, vec4) = (Format::R32G32B32_SFLOAT, Format::R32G32B32A32_SFLOAT);
        let vertex = [
            (vec3, offset_of!(Vertex, position)),
            (Format::R16G16_SNORM, offset_of!(Vertex, normal)),
        ];
        let instance = [0, 16, 32].map(|row| (vec4, offset_of!(Instance, to_world) + row));
        let look = [
            (vec4, offset_of!(Look, diffuse)),
            (vec4, offset_of!(Look, ambient)),
            (vec3, offset_of!(Look, specular)),
        ];
        let point = [
            (vec3, offset_of!(LinePoint, position)),
            (Format::R8G8B8A8_UNORM, offset_of!(LinePoint, colour)),
        ];
        let solid = Graphics {
            vertex: SURFACE_VERT,
            fragment: SURFACE_FRAG,
            streams: &[
                VertexStream {
                    stride: size_of::<Vertex>(),
                    rate: Rate::VERTEX,
                    attributes: &vertex,
                },
                VertexStream {
                    stride: size_of::<Instance>(),
                    rate: Rate::INSTANCE,
                    attributes: &instance,
                },
                VertexStream { stride: size_of::<Look>(), rate: Rate::INSTANCE, attributes: &look },
            ],
            topology: vk::PrimitiveTopology::TRIANGLE_LIST,
            polygons: vk::PolygonMode::FILL,
            depth: Depth::TestAndWrite,
            blend: false,
            colour_format: COLOUR,
            depth_format: depth_format(device),
            samples: SAMPLES,
        };
        let line = Graphics {
            vertex: LINE_VERT,
            fragment: LINE_FRAG,
            streams: &[VertexStream {
                stride: size_of::<LinePoint>(),
                rate: Rate::VERTEX,
                attributes: &point,
            }],
            topology: vk::PrimitiveTopology::LINE_LIST,
            depth: Depth::Test,
            blend: true,
            ..solid
        };
        Ok(Self {
            solid: Pipeline::graphics(&bindings, &solid)?,
            wire: Pipeline::graphics(
                &bindings,
                &Graphics { polygons: vk::PolygonMode::LINE, ..solid },
            )?,
            line: Pipeline::graphics(&bindings, &line)?,
            bindings,
            images: Images::new(device, [1, 1])?,
            frame,
            lines: Buffer::with_data(device, &[], vk::BufferUsageFlags::VERTEX_BUFFER)?,
            device: device.clone(),
        })
    }

    pub fn picture(&self) -> &Image {
        &self.images.picture
    }

    pub fn prepare(&mut self, drawing: &Drawing) -> Result<()> {
        if self.picture().size != drawing.size {
            self.images = Images::new(&self.device, drawing.size)?;
        }
        let count = drawing.lines.len();
        if self.lines.len() < count {
            self.lines = Buffer::new(
                &self.device,
                2 * count,
                vk::BufferUsageFlags::VERTEX_BUFFER,
                Memory::Upload,
            )?;
        }
        self.lines.mapped_mut()[..count].copy_from_slice(&drawing.lines);
        self.frame.mapped_mut()[0] = drawing.frame;
        Ok(())
    }

    pub fn record(
        &self,
        recorder: &mut Recorder,
        drawing: &Drawing,
        surfaces: impl FnOnce(&mut Pass),
    ) {
        let Images { colour, depth, picture } = &self.images;
        let [red, green, blue] = drawing.style.background.map(|channel| channel as f32);
        let images = Attachments {
            colour,
            resolve: Some(picture),
            depth: Some(depth),
            clear: Some([red, green, blue, 0.0]),
        };
        recorder.render(&images, |pass| {
            pass.line_width(drawing.style.line_width);
            pass.bind(if drawing.wire { &self.wire } else { &self.solid }, &self.bindings, &[]);
            surfaces(pass);
            if !drawing.lines.is_empty() {
                pass.bind(&self.line, &self.bindings, &[]);
                pass.vertices(0, &self.lines);
                pass.draw(0..drawing.lines.len() as u32);
            }
        });
    }
}
