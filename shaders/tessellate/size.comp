// Adds up the vertices, written triangles and lines of each block, and finds its pieces their
// places in their buckets.
#include "allocate.glsl"

layout(local_size_x = GROUP_SIZE) in;

void main() {
    if (invocation() >= job.blocks) return;
    uvec2 range = batch_of(load_block(invocation()));
    uvec3 total = uvec3(0u);
    uint visible = 0u, all_triangles = 0u, steps = plans[range.x].x;
    bool run = option(JOB_PATTERNS) && max(steps & 0xffffu, steps >> 16) <= RUN_STEPS;
    for (uint index = range.x; index < range.y; index++) {
        Plan plan = load_plan(index);
        uvec4 size = size_of(plan);
        total += size.xyz;
        run = run && plan.steps == steps && flag(plan.kind, KIND_REGULAR) && size.y > 0u;
        visible += field(plan.kind, KIND_LEADS, 1);
        all_triangles += size.y + (size.w > 0u && is_patterned(plan, size.w) ? grid_triangles(plan) : 0u);
        if (size.w > 0u) starts[index].w = atomicAdd(totals.buckets[bucket_of(plan)], size.w);
    }
    run = run && total.y >= LEAST_PATTERNED;
    sums[invocation()] = uvec4(total.x, run ? 0u : total.y, total.z, 0u);
    if (total.x == 0u) return;
    starts[range.x].y = run ? IN_RUN : 0u;
    atomicAdd(totals.visible, visible);
    atomicAdd(totals.triangles, all_triangles);
}
