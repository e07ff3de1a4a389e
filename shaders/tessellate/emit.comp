// Gives each slot its place in the output, and lists its pieces.

#include "allocate.glsl"

layout(local_size_x = GROUP_SIZE) in;

void main() {
    uint block = invocation();
    if (block >= block_count()) return;
    uvec2 range = slots_of(block);
    float scale = totals.scale;
    uvec4 next = sums[block] + uvec4(0u, 0u, 0u, totals.pieces.x);
    for (uint index = range.x; index < range.y; index++) {
        Plan plan = coarsened(load_plan(index), scale);
        plan.first_triangle = next.y;
        plans[index].w = next.y;
        uvec4 size = size_of(plan);
        uint address = load_slot(index).address & ~GENERAL_BIT;
        uint first = size.z > 0u ? next.z : next.w, count = size.z + size.w;
        for (uint i = 0u; i < count; i++) {
            pieces[2u * (first + i)] = packed(plan);
            pieces[2u * (first + i) + 1u] = uvec4(address, next.x, i, count);
        }
        next += size;
    }
}
