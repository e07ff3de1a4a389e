#include "frame.glsl"

layout(location = 0) in vec3 position;
layout(location = 1) in vec2 packed_normal;
layout(location = 2) in vec4 to_world[3];
layout(location = 5) in vec4 tint;
layout(location = 6) in vec2 texture_coordinates;
layout(location = 7) in vec4 look[3];

layout(location = 0) out vec3 out_position;
layout(location = 1) out vec3 out_normal;
layout(location = 2) flat out vec4 out_look[3];
layout(location = 5) out vec4 out_tint;
layout(location = 6) out vec2 out_texture_coordinates;

void main() {
    vec3 normal = vec3(packed_normal, 1.0 - abs(packed_normal.x) - abs(packed_normal.y));
    normal.xy += min(normal.z, 0.0) * mix(vec2(1.0), vec2(-1.0), lessThan(normal.xy, vec2(0.0)));
    // Cofactors turn the normal as the triangle's winding turns, under a mirror too.
    vec3 size = max(abs(to_world[0].xyz), max(abs(to_world[1].xyz), abs(to_world[2].xyz)));
    float shrink = 1.0 / max(size.x, max(size.y, max(size.z, 1e-30)));
    vec3 x = to_world[0].xyz * shrink, y = to_world[1].xyz * shrink, z = to_world[2].xyz * shrink;
    normal = normal * mat3(cross(y, z), cross(z, x), cross(x, y));
    out_normal = normal * inversesqrt(max(dot(normal, normal), 1e-36));
    out_position = vec4(position, 1.0) * mat3x4(to_world[0], to_world[1], to_world[2]);
    out_look = look;
    if (PICK) out_look[0] = unpackUnorm4x8(gl_InstanceIndex + 1);
    out_tint = DRESSED && look[2].z >= 0.0 ? tint : vec4(1.0);
    out_texture_coordinates = DRESSED && look[2].z > 0.0 ? texture_coordinates : vec2(0.0);
    gl_PointSize = 2.0;
    gl_Position = frame.to_clip * vec4(out_position, 1.0);
}
