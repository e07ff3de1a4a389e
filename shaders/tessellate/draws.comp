// Writes each instance's indirect draws, and the indirect dispatches of the evaluating passes.

#include "common.glsl"

layout(local_size_x = GROUP_SIZE) in;

// The triangles and lines before a slot.
uvec2 before(uint slot) {
    uvec2 all = uvec2(PATTERN_WIDTHS * PATTERN_TRIANGLES + totals.written_triangles, totals.lines);
    return slot < job.end_slot ? starts[max(slot, job.first_slot)].yz : all;
}

void main() {
    uint index = invocation();
    if (index < CLASSES) totals.groups[index] = groups_for(totals.pieces[index] * LANES);
    if (index >= job.instances) return;
    uvec2 first = before(instances[index].first_slot), count = before(instances[index].end_slot) - first;
    draws[index] = Draw(2u * count.y, min(count.y, 1u), 2u * first.y, 0, index);
    draws[job.instances + index] = Draw(3u * count.x, min(count.x, 1u), 3u * first.x, 0, index);
}
