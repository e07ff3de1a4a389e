// A point for each block of patches that is too small to see.
#include "place.glsl"

layout(location = 0) in vec3 position;
layout(location = 1) in uint instance;
layout(location = 2) in vec4 normal_and_size;
layout(binding = 2, scalar) readonly buffer Looks { vec4 looks[]; };

layout(location = 0) out vec3 out_position;
layout(location = 1) out vec3 out_normal;
layout(location = 2) flat out vec4 out_look[3];
layout(location = 5) out vec4 out_tint;
layout(location = 6) out vec2 out_texture_coordinates;

void main() {
    vec4 numbers = looks[3u * instance + 2u];
    // Patches that face every way, as a whole object's do, show the side that faces the eye.
    vec3 to_eye = unit(frame.eye.xyz - position * frame.eye.w), mean = normal_and_size.xyz;
    out_normal = faceforward(mean, -to_eye, mean) + to_eye * max(1.0 - length(mean), 0.0);
    out_position = position;
    out_look = vec4[](PICK ? pick_colour(instance) : looks[3u * instance], looks[3u * instance + 1u], numbers);
    out_tint = vec4(1.0);
    out_texture_coordinates = vec2(0.0);
    gl_PointSize = normal_and_size.w;
    gl_Position = clip_position(position, numbers.w);
}
