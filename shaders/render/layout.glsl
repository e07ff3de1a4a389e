// What the host and the renderer's shaders share. build.rs translates this file to Rust.
// Positions are relative to the tessellator's anchor.

const uint MAX_LIGHTS = 32u;

struct Light {
    // With w 1, where it is; with w 0, the way to it.
    vec4 position;
    vec3 colour;
    // 1 if it weakens with the square of the distance.
    float falloff;
    // The axis of its beam, and the cosines between which the beam fades in.
    vec3 axis;
    float distribution;
    vec2 edge;
    vec2 unused;
};

struct Frame {
    mat4 to_clip;
    // As a light's position.
    vec4 eye;
    vec3 ambient;
    float gain;
    float inverse_gamma;
    uint light_count;
    vec2 unused;
    Light lights[MAX_LIGHTS];
};

// An instance's plastic.
struct Look {
    vec3 colour;
    float exponent;
    vec3 specular;
    // 1 to be outlined.
    float marked;
    float ambient;
    // Negative for a shape of curves alone.
    float diffuse;
    // Its texture's layer from 1, or 0 for none, or -1 if its vertices have no attributes.
    float dress;
    // 1 to show its own colour, whatever the light.
    float glow;
};

struct LinePoint {
    vec3 position;
    // Red, green, blue and opacity, a byte each.
    uint colour;
};

// The push constants of composite.frag.
struct Composite {
    vec3 outline_colour;
    // In pixels.
    int outline_width;
};
