// Culls each slot, chooses its steps in u and v, and raises its four edges' counts to match.
//
// A triangle that fits in a du by dv box of the parameter plane is within
// (Muu du^2 + 2 Muv du dv + Mvv dv^2) / 8 of the surface (Filip, Magedson and Markot 1986), and
// none of its sides is longer than Mu du + Mv dv.

#include "common.glsl"

layout(local_size_x = GROUP_SIZE) in;

// Covers rounding in the bounds, and the bias in connect.comp.
const float MARGIN = 0.995;
const float MOST = float(MAX_STEPS);

float world_bound(uint address, vec3 stretch) {
    vec4 bound = floats(address);
    return min(length(bound.xyz * stretch), bound.w * max(stretch.x, max(stretch.y, stretch.z)));
}

// The least m with p / n^2 + 2 b / (n m) + q / m^2 <= 1.
float partner(float n, float p, float b, float q) {
    float slack = max(1.0 - p / (n * n), 1e-6);
    float twist = b / n;
    return max(ceil((twist + sqrt(twist * twist + q * slack)) / slack), 1.0);
}

// Few steps with uu / nu^2 + 2 uv / (nu nv) + vv / nv^2 <= 1.
vec2 steps_for_error(float uu, float uv, float vv) {
    float p = min(uu, vv), q = max(uu, vv);
    // The twist's share keeps a twisted patch from becoming one row of needles.
    float ratio = sqrt((p + 0.1 * uv + 1e-9) / (q + 0.1 * uv + 1e-9));
    float ideal = sqrt(p + (2.0 * uv + q * ratio) * ratio);
    vec2 fewer = vec2(max(floor(ideal), 1.0), 0.0), more = vec2(fewer.x + 1.0, 0.0);
    fewer.y = partner(fewer.x, p, uv, q);
    more.y = partner(more.x, p, uv, q);
    bool enough = p < 0.99 * fewer.x * fewer.x;
    vec2 steps = enough && fewer.x * fewer.y <= more.x * more.y ? fewer : more;
    return uu < vv ? steps : steps.yx;
}

// Few steps with u / nu + v / nv <= 1.
vec2 steps_for_length(float u, float v) {
    float n = max(ceil(2.0 * min(u, v)), 1.0);
    vec2 steps = vec2(n, ceil(max(u, v) / (1.0 - min(u, v) / n)));
    return u < v ? steps : steps.yx;
}

vec4 side_planes(vec4 clip) {
    return clip.w + vec4(clip.xy, -clip.xy);
}

vec2 depth_planes(vec4 clip) {
    return vec2(clip.z, clip.w - clip.z);
}

void main() {
    uint index = job.first_slot + invocation();
    if (index >= job.end_slot) return;
    Slot slot = load_slot(index);
    uint address = slot.address & ~GENERAL_BIT;
    vec4 centre = floats(address + PATCH_CENTRE), extent = floats(address + PATCH_EXTENT);

    mat4 to_clip = job.to_clip * transpose(mat4(
        instances[slot.instance].to_world[0],
        instances[slot.instance].to_world[1],
        instances[slot.instance].to_world[2],
        vec4(0.0, 0.0, 0.0, 1.0)));
    vec4 middle = to_clip * vec4(centre.xyz, 1.0);
    vec4 x = to_clip[0] * extent.x, y = to_clip[1] * extent.y, z = to_clip[2] * extent.z;
    vec4 sides = side_planes(middle) + abs(side_planes(x)) + abs(side_planes(y)) + abs(side_planes(z));
    vec2 depths = depth_planes(middle) + abs(depth_planes(x)) + abs(depth_planes(y)) + abs(depth_planes(z));
    if (job.cull != 0u && (any(lessThan(sides, vec4(0.0))) || any(lessThan(depths, vec2(0.0))))) {
        plans[index].x = 0u;
        return;
    }

    // A point in the picture has w >= |x| and w >= |y|, which helps for a patch beside the eye.
    vec4 least = abs(middle) - abs(x) - abs(y) - abs(z);
    float w = max(max(least.w, job.nearest_w), max(least.x, least.y));
    float tolerance = job.tolerance * (job.in_pixels != 0u ? w : 1.0);
    tolerance = MARGIN * max(tolerance - instances[slot.instance].slop, 0.5 * tolerance);
    // Scaling first keeps squares inside f32 for very large and very small scenes.
    vec3 stretch = min(instances[slot.instance].stretch / tolerance, 1e12);

    bool by_length = job.rule == RULE_LENGTH;
    float u = world_bound(address + (by_length ? PATCH_DU : PATCH_DUU), stretch);
    float v = world_bound(address + (by_length ? PATCH_DV : PATCH_DVV), stretch);
    float uv = world_bound(address + PATCH_DUV, stretch);
    vec3 bounds = min(vec3(u, uv, v), 1e12);
    vec2 wanted = by_length ? steps_for_length(bounds.x, bounds.z)
                            : steps_for_error(bounds.x / 8.0, bounds.y / 8.0, bounds.z / 8.0);
    if (job.rule == RULE_DOMAIN) wanted = ceil(job.density * vec2(centre.w, extent.w) * 0.99999);

    // A warped side must face inner vertices, and needs more segments where it is stretched.
    vec4 warps = floats(address + PATCH_WARPS);
    wanted = clamp(wanted, warps == vec4(1.0) ? 1.0 : 2.0, MOST);
    vec4 stretched = mix(max(warps, 1.0 / warps), vec4(1.0), equal(warps, vec4(1.0)));
    uvec4 demands = uvec4(min(ceil(wanted.xyxy * stretched), MOST));
    uvec4 edges = words(address + PATCH_EDGES) + instances[slot.instance].first_edge;
    [[unroll]] for (int side = 0; side < 4; side++) atomicMax(edge_steps[edges[side]], demands[side]);
    plans[index].x = make_plan(slot.address & GENERAL_BIT, uvec2(wanted), uvec4(0u)).steps;
}
