// Gives each slot its place in the output, and lists its pieces. The order of the list does not
// show in the mesh.
#include "allocate.glsl"

layout(local_size_x = GROUP_SIZE) in;

void main() {
    if (invocation() >= job.blocks) return;
    Block block = load_block(invocation());
    uvec2 range = batch_of(block);
    uvec3 next = sums[invocation()].xyz + uvec3(0u, PATTERN_WIDTHS * PATTERN_TRIANGLES, 0u);
    for (uint index = range.x; index < range.y; index++) {
        Plan plan = load_plan(index);
        uvec4 size = size_of(plan);
        if (size.w == 0u) continue;
        uint first = totals.buckets[bucket_of(plan)] + starts[index].w, address = cell_address(block, index);
        starts[index] = uvec4(next, size.w);
        next += size.xyz;
        for (uint i = 0u; i < size.w; i++) pieces[first + i] = uvec4(index, i, block.instance, address);
    }
}
