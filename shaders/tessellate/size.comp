// Adds up the vertices, written triangles and lines of each block.

#include "allocate.glsl"

layout(local_size_x = GROUP_SIZE) in;

void main() {
    uint block = invocation();
    if (block >= block_count()) return;
    uvec2 range = slots_of(block);
    uvec3 total = uvec3(0u);
    uint visible = 0u, all_triangles = 0u;
    for (uint index = range.x; index < range.y; index++) {
        Plan plan = load_plan(index);
        uvec4 size = size_of(plan);
        total += size.xyz;
        visible += min(size.w, 1u);
        all_triangles += size.y + (size.w > 0u && is_patterned(plan, size.w) ? grid_triangles(plan) : 0u);
    }
    sums[block] = uvec4(total, 0u);
    atomicAdd(totals.visible, visible);
    atomicAdd(totals.triangles, all_triangles);
}
