// Adds up the vertices, written triangles and lines of each block, and finds its pieces their
// places in their buckets.
#include "allocate.glsl"

layout(local_size_x = GROUP_SIZE) in;

void main() {
    if (invocation() >= job.blocks) return;
    uvec2 range = batch_of(load_block(invocation()));
    uvec3 total = uvec3(0u);
    uint visible = 0u, all_triangles = 0u;
    for (uint index = range.x; index < range.y; index++) {
        Plan plan = load_plan(index);
        uvec4 size = size_of(plan);
        total += size.xyz;
        visible += field(plan.kind, KIND_LEADS, 1);
        all_triangles += size.y + (size.w > 0u && is_patterned(plan, size.w) ? grid_triangles(plan) : 0u);
        if (size.w > 0u) starts[index].w = atomicAdd(totals.buckets[bucket_of(plan)], size.w);
    }
    sums[invocation()] = uvec4(total, 0u);
    if (total.x == 0u) return;
    atomicAdd(totals.visible, visible);
    atomicAdd(totals.triangles, all_triangles);
}
