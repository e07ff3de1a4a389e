// What the vertex shaders of surfaces share.
#include "frame.glsl"

// The number of the instances in the layers before this one.
layout(push_constant, scalar) uniform Push { uint instances_before; };

vec3 world_normal(vec2 octahedral, vec4 to_world[3]) {
    vec3 normal = vec3(octahedral, 1.0 - abs(octahedral.x) - abs(octahedral.y));
    normal.xy += min(normal.z, 0.0) * mix(vec2(1.0), vec2(-1.0), lessThan(normal.xy, vec2(0.0)));
    // Cofactors turn the normal as the triangle's winding turns, under a mirror too.
    vec3 size = max(abs(to_world[0].xyz), max(abs(to_world[1].xyz), abs(to_world[2].xyz)));
    float shrink = 1.0 / max(size.x, max(size.y, max(size.z, 1e-30)));
    vec3 x = to_world[0].xyz * shrink, y = to_world[1].xyz * shrink, z = to_world[2].xyz * shrink;
    return unit(normal * mat3(cross(y, z), cross(z, x), cross(x, y)));
}

// Outside the picture if the look's glow says that it is hidden.
vec4 clip_position(vec3 position, float glow) {
    return glow < 0.0 ? vec4(2.0, 2.0, 2.0, 1.0) : frame.to_clip * vec4(position, 1.0);
}

vec4 pick_colour(uint instance) {
    return unpackUnorm4x8(instances_before + instance + 1u);
}
