// Replaces each block's size by the sum of those before it, and writes the indirect dispatches.

#include "allocate.glsl"

layout(local_size_x = SCAN_SIZE) in;

shared uvec4 partial[SCAN_SIZE];

uvec3 groups_for(uint piece_count) {
    uint groups = divide_up(piece_count * LANES, GROUP_SIZE);
    uint rows = max(divide_up(groups, 65535u), 1u);
    return uvec3(divide_up(groups, rows), rows, 1u);
}

void main() {
    uvec2 run = run_of_blocks();
    uvec4 own = uvec4(0u);
    for (uint block = run.x; block < run.y; block++) own += sums[block];
    partial[gl_LocalInvocationIndex] = own;
    barrier();
    uvec4 before = uvec4(0u);
    for (uint i = 0u; i < gl_LocalInvocationIndex; i++) before += partial[i];
    for (uint block = run.x; block < run.y; block++) {
        uvec4 size = sums[block];
        sums[block] = before;
        before += size;
    }
    if (gl_LocalInvocationIndex != SCAN_SIZE - 1u) return;
    totals.vertices = before.x;
    totals.triangles = before.y;
    totals.pieces = before.zw;
    totals.groups[0] = groups_for(before.z);
    totals.groups[1] = groups_for(before.w);
}
