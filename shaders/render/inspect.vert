#include "place.glsl"

layout(location = 0) in vec3 position;
layout(location = 1) in vec2 packed_normal;
layout(location = 2) in vec4 to_world[3];
// The tessellator's Origin.
layout(location = 5) in uvec2 origin;
layout(location = 6) in vec2 uv;
layout(location = 7) in vec4 look[3];

layout(location = 0) out vec3 out_position;
layout(location = 1) out vec3 out_normal;
layout(location = 2) flat out vec4 out_to_world[3];
layout(location = 5) flat out uvec4 out_origin;
layout(location = 6) out vec2 out_uv;

void main() {
    out_position = position;
    out_normal = world_normal(packed_normal, to_world);
    out_to_world = to_world;
    out_origin = uvec4(origin, gl_InstanceIndex, floatBitsToUint(outlined(look[1].w)));
    out_uv = uv;
    gl_Position = clip_position(vec4(position, 1.0) * mat3x4(to_world[0], to_world[1], to_world[2]), look[2].w);
}
