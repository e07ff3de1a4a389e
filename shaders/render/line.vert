#include "frame.glsl"

layout(location = 0) in vec3 position;
layout(location = 1) in vec4 colour;

layout(location = 0) out vec4 out_colour;

void main() {
    out_colour = colour;
    gl_Position = frame.to_clip * vec4(position, 1.0);
}
