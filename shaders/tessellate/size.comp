// Adds up the output of each block.

#include "allocate.glsl"

layout(local_size_x = GROUP_SIZE) in;

void main() {
    uint block = invocation();
    if (block >= block_count()) return;
    uvec2 range = slots_of(block);
    float scale = totals.scale;
    uvec4 size = uvec4(0u);
    for (uint index = range.x; index < range.y; index++) size += size_of(coarsened(load_plan(index), scale));
    sums[block] = size;
}
