// Finds the largest scale, up to 1, at which the mesh fits its buffers. At scale s it has at most
// inner s^2 + rim s + corners vertices, and 2 inner s^2 + rim s + corners triangles.

#include "allocate.glsl"

layout(local_size_x = SCAN_SIZE) in;

shared vec4 partial[SCAN_SIZE];

// The largest s up to 1 with a s^2 + b s + c inside the room.
float fit(float a, float b, float c, uint room) {
    float spare = max(0.999 * float(room) - c, 0.0);
    return a + b <= spare ? 1.0 : 2.0 * spare / max(b + sqrt(b * b + 4.0 * a * spare), 1.0);
}

vec4 joined(vec4 a, vec4 b) {
    return vec4(a.xyz + b.xyz, max(a.w, b.w));
}

void main() {
    uvec2 run = run_of_blocks();
    vec4 demand = vec4(0.0);
    for (uint block = run.x; block < run.y; block++) demand = joined(demand, uintBitsToFloat(sums[block]));
    partial[gl_LocalInvocationIndex] = demand;
    barrier();
    if (gl_LocalInvocationIndex != 0u) return;
    for (uint i = 1u; i < SCAN_SIZE; i++) demand = joined(demand, partial[i]);
    float scale = min(fit(demand.x, demand.y, demand.z, job.vertex_room),
                      fit(2.0 * demand.x, demand.y, demand.z, job.triangle_room));
    scale = min(scale, 1.0 / max(demand.w, 1.0));
    totals.scale = scale;
    totals.capped |= uint(demand.w >= 1.0);
    totals.regather = groups_for(scale < 1.0 ? job.blocks : 0u);
}
