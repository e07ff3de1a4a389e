// Replaces each block's size by the sum of those before it.

#include "allocate.glsl"

layout(local_size_x = SCAN_SIZE) in;

shared uvec4 partial[SCAN_SIZE];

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
    totals.written_triangles = before.y;
    totals.lines = before.z;
    totals.draws = job.instances;
}
