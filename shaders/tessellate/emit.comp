// Gives each slot its place in the output, and lists its pieces. The order of the list does not
// show in the mesh.

#include "allocate.glsl"

layout(local_size_x = GROUP_SIZE) in;

void main() {
    uint block = invocation();
    if (block >= block_count()) return;
    uvec2 range = slots_of(block);
    uvec3 next = sums[block].xyz + uvec3(0u, PATTERN_WIDTHS * PATTERN_TRIANGLES, 0u);
    for (uint index = range.x; index < range.y; index++) {
        Plan plan = load_plan(index);
        uvec4 size = size_of(plan);
        starts[index] = uvec4(next, size.w);
        next += size.xyz;
        if (size.w == 0u) continue;
        uint class_ = field(plan.kind, KIND_CLASS, 2);
        uint first = piece_list(class_) + atomicAdd(totals.pieces[class_], size.w);
        uvec2 slot = slots[index];
        for (uint i = 0u; i < size.w; i++) pieces[first + i] = uvec4(index, i, slot);
    }
}
