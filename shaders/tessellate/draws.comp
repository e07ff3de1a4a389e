// Writes each instance's indirect draw.

#include "common.glsl"

layout(local_size_x = GROUP_SIZE) in;

uint triangles_before(uint slot) {
    return slot < job.end_slot ? plans[max(slot, job.first_slot)].w : totals.triangles;
}

void main() {
    uint index = invocation();
    if (index >= job.instances) return;
    uint first = triangles_before(instances[index].first_slot);
    uint count = triangles_before(instances[index].end_slot) - first;
    draws[index] = Draw(3u * count, min(count, 1u), 3u * first, 0, index);
}
